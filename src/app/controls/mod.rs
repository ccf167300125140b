//! The scene's controls, a file for each group.

mod camera;
mod drawing;
mod lights;
mod mapping;
mod material;
mod mistakes;
mod model;
pub mod pixels;
mod shadow;
mod tree;
pub mod versus;

use super::commands::Requests;
use crate::scene::{Choice, ControlGroup, Draw, Object, Role, Scene, World};
use eframe::egui::{self, Ui};

pub struct State {
    /// The selected object's key in the scene file, such as `objects.0.children.1`.
    selected: String,
    pub selected_light: usize,
    /// Whether moving and turning the camera keeps it looking at its target.
    keeps_target: bool,
    adds_as_child: bool,
    /// Those that a newly opened lesson is about.
    pub groups_to_unfold: Vec<ControlGroup>,
    /// The faces in the folder last looked into.
    face_numbers: (String, Vec<u32>),
}

impl Default for State {
    fn default() -> Self {
        Self {
            selected: String::new(),
            selected_light: 0,
            keeps_target: true,
            adds_as_child: false,
            groups_to_unfold: Vec::new(),
            face_numbers: Default::default(),
        }
    }
}

/// What a group of controls works on.
struct Editing<'a> {
    scene: &'a mut Scene,
    world: &'a World,
    state: &'a mut State,
    requests: &'a mut Requests,
}

impl State {
    pub fn select_main_object(&mut self, scene: &Scene) {
        let objects = scene.keyed_objects();
        let main = objects
            .iter()
            .find(|(_, object)| object.role == Some(Role::Blend))
            .or(objects.iter().find(|(_, object)| object.mesh.is_some()));
        (self.selected, self.selected_light) = (main.map(|(key, _)| key.clone()).unwrap_or_default(), 0);
    }

    pub fn selected_number(&self, scene: &Scene) -> Option<usize> {
        scene.keyed_objects().iter().position(|(key, _)| *key == self.selected)
    }

    /// The list that holds the selected object, and its place there.
    fn siblings<'a>(&self, scene: &'a mut Scene) -> Option<(&'a mut Vec<Object>, usize)> {
        let path: Vec<usize> = self.selected.split('.').filter_map(|part| part.parse().ok()).collect();
        let (&last, ancestors) = path.split_last()?;
        let list =
            ancestors.iter().try_fold(&mut scene.objects, |list, &index| Some(&mut list.get_mut(index)?.children))?;
        (last < list.len()).then_some((list, last))
    }

    fn object<'a>(&self, scene: &'a mut Scene) -> Option<&'a mut Object> {
        self.siblings(scene).map(|(list, index)| &mut list[index])
    }

    pub fn add_object(&mut self, scene: &mut Scene, object: Object) {
        if let Some(parent) = self.object(scene).filter(|_| self.adds_as_child) {
            self.selected += &format!(".children.{}", parent.children.len());
            return parent.children.push(object);
        }
        self.selected = format!("objects.{}", scene.objects.len());
        scene.objects.push(object);
    }
}

impl<'a> Editing<'a> {
    fn show(&mut self, ui: &mut Ui, group: ControlGroup) {
        match group {
            ControlGroup::Drawing => drawing::drawing(ui, self),
            ControlGroup::Shading => drawing::shading(ui, self),
            ControlGroup::Camera => camera::show(ui, self),
            ControlGroup::Lights => lights::show(ui, self),
            ControlGroup::Objects => tree::show(ui, self),
            ControlGroup::Material => material::show(ui, self),
            ControlGroup::Mapping => mapping::show(ui, self),
            ControlGroup::Mistakes => mistakes::show(ui, self),
        }
    }

    /// The selected object's first draw, which tells what its model gives where the scene overrides nothing.
    fn draw(&self) -> Option<&'a Draw> {
        let number = self.state.selected_number(self.scene)?;
        self.world.draws.iter().find(|draw| draw.object == number)
    }
}

pub fn panel(ui: &mut Ui, scene: &mut Scene, world: &World, state: &mut State, requests: &mut Requests) {
    let mistake_count = scene.cpu.mistakes.len();
    let mut editing = Editing { scene, world, state, requests };
    let to_unfold = std::mem::take(&mut editing.state.groups_to_unfold);
    egui::ScrollArea::vertical().id_salt("controls").auto_shrink(false).show(ui, |ui| {
        for &group in ControlGroup::ALL {
            let count = if group == ControlGroup::Mistakes && mistake_count > 0 {
                format!(" ({mistake_count} on)")
            } else {
                String::new()
            };
            let header =
                egui::CollapsingHeader::new(egui::RichText::new(group.label().to_owned() + &count).size(16.0).strong());
            let header = header
                .id_salt(group.key())
                .default_open(matches!(group, ControlGroup::Drawing | ControlGroup::Shading));
            let header = header.open((!to_unfold.is_empty()).then(|| to_unfold.contains(&group)));
            header.show_unindented(ui, |ui| editing.show(ui, group)).header_response.on_hover_text(group.help());
            ui.add(egui::Separator::default().spacing(2.0));
        }
    });
}
