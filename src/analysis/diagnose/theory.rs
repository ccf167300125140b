//! A guess at what someone's renderer does wrong, as a change to ours; and a theory, which is several at once.

use crate::cpu::mistakes::{Stage, recipe};
use crate::cpu::shadow_maps;
use crate::cpu::textbook::{DrawState, DriverChoices, Frame, Stages};
use crate::scene::{Draw, LoadedScene, Material, Mistake, Render, Size};
use std::sync::Arc;

/// For each channel, what each of our bytes becomes in theirs.
pub type ToneCurves = [[u8; 256]; 3];

#[derive(Clone)]
pub enum Edit {
    Stages(fn(&mut Stages)),
    Scene(Arc<dyn Fn(&mut LoadedScene) + Send + Sync>),
    /// The uniforms, once they are worked out.
    Frame(Arc<dyn Fn(&mut Frame) + Send + Sync>),
    /// Of the finished pixels that something covers.
    Tone(Arc<ToneCurves>),
    /// This many samples along each side of a pixel.
    Supersample(u32),
    /// It changes nothing that can be predicted, but lets a lossy format's noise pass.
    Noise,
}

/// How much a guess is free to bend to the image. The freer, the more it must explain to be believed.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Freedom {
    /// One of the switches under Mistakes.
    Switch,
    Listed,
    /// A few numbers were measured.
    Fitted,
    /// A whole curve was.
    Curve,
}

#[derive(Clone)]
pub struct Guess {
    pub stage: Stage,
    pub title: String,
    /// What shows in the picture, with any numbers that were measured.
    pub seen: String,
    pub cure: String,
    /// The switch that makes it, or that it is a variant of.
    pub mistake: Option<Mistake>,
    pub freedom: Freedom,
    pub edits: Vec<Edit>,
}

/// A title, what is seen, and the cure.
pub type Words<'a> = [&'a str; 3];

impl Guess {
    pub fn new(stage: Stage, [title, seen, cure]: Words) -> Self {
        let (title, seen, cure) = (title.into(), seen.into(), cure.into());
        Self { stage, title, seen, cure, mistake: None, freedom: Freedom::Listed, edits: Vec::new() }
    }

    pub fn of_switch(mistake: Mistake) -> Self {
        let made = Self::like(mistake, recipe(mistake).symptom).stages(recipe(mistake).make);
        Self { freedom: Freedom::Switch, ..made }
    }

    /// Another way to make one of the named mistakes.
    pub fn like(mistake: Mistake, seen: &str) -> Self {
        let recipe = recipe(mistake);
        Self { mistake: Some(mistake), ..Self::new(recipe.stage, [recipe.label, seen, recipe.cure]) }
    }

    pub fn fitted(stage: Stage, words: Words) -> Self {
        Self { freedom: Freedom::Fitted, ..Self::new(stage, words) }
    }

    pub fn with(mut self, edit: Edit) -> Self {
        self.edits.push(edit);
        self
    }

    pub fn stages(self, edit: fn(&mut Stages)) -> Self {
        self.with(Edit::Stages(edit))
    }

    pub fn scene(self, edit: impl Fn(&mut LoadedScene) + Send + Sync + 'static) -> Self {
        self.with(Edit::Scene(Arc::new(edit)))
    }

    pub fn render(self, edit: impl Fn(&mut Render) + Send + Sync + 'static) -> Self {
        self.scene(move |loaded| edit(&mut loaded.scene.render))
    }

    pub fn draws(self, edit: impl Fn(&mut Draw) + Send + Sync + 'static) -> Self {
        self.scene(move |loaded| Arc::make_mut(&mut loaded.world).draws.iter_mut().for_each(&edit))
    }

    pub fn materials(self, edit: impl Fn(&mut Material) + Send + Sync + 'static) -> Self {
        self.draws(move |draw| edit(&mut draw.material))
    }

    pub fn frame(self, edit: impl Fn(&mut Frame) + Send + Sync + 'static) -> Self {
        self.with(Edit::Frame(Arc::new(edit)))
    }

    pub fn draw_states(self, edit: impl Fn(&mut DrawState) + Send + Sync + 'static) -> Self {
        self.frame(move |frame| frame.draws.iter_mut().for_each(&edit))
    }

    /// Whether it can change which triangle shows where.
    pub fn moves_geometry(&self) -> bool {
        self.stage <= Stage::Depth || self.edits.iter().any(|edit| matches!(edit, Edit::Supersample(_)))
    }
}

#[derive(Clone, Default)]
pub struct Theory {
    pub guesses: Vec<Guess>,
}

impl Theory {
    pub fn plus(&self, guess: Guess) -> Self {
        Self { guesses: self.guesses.iter().cloned().chain([guess]).collect() }
    }

    pub fn without(&self, index: usize) -> Self {
        let mut less = self.clone();
        less.guesses.remove(index);
        less
    }

    fn edits(&self) -> impl Iterator<Item = &Edit> {
        self.guesses.iter().flat_map(|guess| &guess.edits)
    }

    pub fn tone(&self) -> Option<&ToneCurves> {
        self.edits().find_map(|edit| if let Edit::Tone(curves) = edit { Some(&**curves) } else { None })
    }

    pub fn toned(&self, color: [u8; 4]) -> [u8; 4] {
        match self.tone().filter(|_| color[3] != 0) {
            Some(curves) => std::array::from_fn(|channel| {
                curves.get(channel).map_or(255, |curve| curve[usize::from(color[channel])])
            }),
            None => color,
        }
    }

    pub fn samples_per_side(&self) -> u32 {
        self.edits().find_map(|edit| if let Edit::Supersample(count) = edit { Some(*count) } else { None }).unwrap_or(1)
    }

    pub fn is_noisy(&self) -> bool {
        self.edits().any(|edit| matches!(edit, Edit::Noise))
    }

    /// Runs `work` on the pipeline as this theory has it. With supersampling its frame is larger than `size`.
    pub fn with_frame<T>(
        &self,
        right: &LoadedScene,
        size: Size,
        background: Option<[u8; 3]>,
        work: impl FnOnce(&Frame) -> T,
    ) -> T {
        let (mut loaded, mut stages) = (right.clone(), Stages::RIGHT);
        for edit in self.edits() {
            match edit {
                Edit::Stages(edit) => edit(&mut stages),
                Edit::Scene(edit) => edit(&mut loaded),
                _ => {}
            }
        }
        let size = Size { width: size.width * self.samples_per_side(), height: size.height * self.samples_per_side() };
        let mut frame = Frame::new(&loaded, size, stages, DriverChoices::default());
        // Few faults move a shadow, and drawing the maps anew for each guess would take most of the time.
        shadow_maps::add(&mut frame, right);
        frame.background = background.unwrap_or(frame.background);
        for edit in self.edits() {
            if let Edit::Frame(edit) = edit {
                edit(&mut frame);
            }
        }
        crate::cpu::user_shader::attach(&mut frame, None);
        work(&frame)
    }
}
