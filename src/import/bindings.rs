//! Binds a lesson's widgets to the scene's keys: what kind of control each is, and what using it changes.

use super::io::file;
use super::scene_keys::{from_tree, slot, to_tree};
use crate::error::{Error, Result, refuse};
use crate::scene::*;
use std::ops::RangeInclusive;
use std::path::Path;
use toml::{Table, Value};

/// Dotted keys and their new values. `None` takes the key out.
pub type Edits = Vec<(String, Option<Value>)>;

pub enum Binding {
    Switch {
        label: String,
        on: Edits,
        off: Edits,
    },
    Buttons(Vec<(String, Edits)>),
    /// For a list of numbers it sets them all.
    Slider {
        keys: Vec<String>,
        range: RangeInclusive<f64>,
        is_whole: bool,
        is_logarithmic: bool,
        unit: String,
    },
    /// A field for a number, or for each in a list.
    Numbers {
        keys: Vec<String>,
    },
}

/// A scene, to be read and edited by dotted keys.
pub struct KeyedScene(Value);

/// The defaults that a written scene leaves out.
fn unwritten_default(key: &str) -> Option<Value> {
    let defaults = [
        ("line_width", Value::try_from(1)),
        ("point_size", Value::try_from(1)),
        ("anisotropy", Value::try_from(1)),
        ("samples", Value::try_from(Antialiasing::USUAL_SAMPLES)),
        ("antialiasing", Value::try_from(Antialiasing::default())),
        ("transparency", Value::try_from(Transparency::default())),
        ("filter", Value::try_from(Filter::default())),
        ("wrap", Value::try_from(Wrap::default())),
        ("up_axis", Value::try_from(UpAxis::default())),
        ("grid", Value::try_from(Grid::default())),
        ("heightmap", Value::try_from(Heightmap::default())),
        ("cylinder", Value::try_from(Cylinder::default())),
    ];
    let table =
        Value::Table(defaults.into_iter().filter_map(|(name, value)| Some((name.into(), value.ok()?))).collect());
    // Versus has keys of the same names, and there the default is none.
    let dots = key.match_indices('.').filter(|_| !key.starts_with("window.") && !key.contains(".uniforms."));
    dots.into_iter().find_map(|(dot, _)| lookup(&table, &key[dot + 1..]).cloned())
}

fn lookup<'a>(tree: &'a Value, key: &str) -> Option<&'a Value> {
    let step = |part: &str| part.parse::<usize>().map_or_else(|_| tree.get(part), |at| tree.get(at));
    // A uniform's name may have dots of its own.
    step(key).or_else(|| key.split_once('.').and_then(|(first, rest)| lookup(step(first)?, rest)))
}

/// The keys and labels of a setting's named values.
fn choices(key: &str) -> Option<Vec<(&'static str, &'static str)>> {
    fn all<C: Choice>() -> Vec<(&'static str, &'static str)> {
        C::ALL.iter().map(|choice| (choice.key(), choice.label())).collect()
    }
    let (table, name) = key.rsplit_once('.').filter(|_| !key.contains(".uniforms."))?;
    Some(match name {
        "projection" => all::<Projection>(),
        "mode" => all::<Mode>(),
        "shading" => all::<Shading>(),
        "specular" if !table.ends_with("material") => all::<Specular>(),
        "cull" => all::<Cull>(),
        "front_face" => all::<FrontFace>(),
        "visibility" => all::<Visibility>(),
        "antialiasing" => all::<Antialiasing>(),
        "transparency" => all::<Transparency>(),
        "alpha" => all::<AlphaMode>(),
        "filter" if table.ends_with("shadow") => all::<ShadowFilter>(),
        "filter" => all::<Filter>(),
        "wrap" => all::<Wrap>(),
        "rasterizer" => all::<Rasterizer>(),
        "view" => all::<View>(),
        "first_matrix" => all::<Matrix>(),
        "up_axis" => all::<UpAxis>(),
        "normals" if table != "window" => all::<Normals>(),
        "sampling" => all::<Sampling>(),
        _ => return None,
    })
}

fn numbers_in(value: &Value) -> Option<Vec<f64>> {
    let number = |value: &Value| value.as_float().or(value.as_integer().map(|whole| whole as f64));
    let numbers: Option<Vec<f64>> =
        value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().map(number).collect();
    numbers.filter(|numbers| !numbers.is_empty())
}

/// In TOML `a.b = 1` is a table within a table.
fn flattened(prefix: &str, table: &Table) -> Edits {
    let leaves = |(name, value): (&String, &Value)| match value {
        Value::Table(inner) => flattened(&format!("{prefix}{name}."), inner),
        _ => vec![(format!("{prefix}{name}"), Some(value.clone()))],
    };
    table.iter().flat_map(leaves).collect()
}

impl KeyedScene {
    pub fn new(scene: &Scene, window: &Window) -> Result<Self> {
        to_tree(&Scene { window: Some(window.clone()), lesson: None, ..scene.clone() }).map(Self)
    }

    fn get(&self, key: &str) -> Option<Value> {
        lookup(&self.0, key).cloned().or_else(|| unwritten_default(key))
    }

    pub fn numbers(&self, key: &str) -> Vec<f64> {
        self.get(key).as_ref().and_then(numbers_in).unwrap_or_default()
    }

    fn is_whole(&self, key: &str) -> bool {
        self.get(key).is_some_and(|value| value.get(0).unwrap_or(&value).is_integer())
    }

    /// Whether the edits would change nothing.
    pub fn has(&self, edits: &Edits) -> bool {
        let narrowed =
            |value: &Value| Some(numbers_in(value)?.into_iter().map(|number| number as f32).collect::<Vec<_>>());
        edits.iter().all(|(key, wanted)| match (self.get(key), wanted) {
            (Some(Value::String(present)), Some(Value::String(wanted))) => Path::new(&present).ends_with(wanted),
            (Some(present), Some(wanted)) => {
                present == *wanted || narrowed(&present).is_some_and(|numbers| Some(numbers) == narrowed(wanted))
            }
            (present, wanted) => present.is_none() && wanted.is_none(),
        })
    }

    /// Gives each key these numbers, in the form that it has. Too few are repeated.
    pub fn edits_to(&self, keys: &[String], numbers: &[f64]) -> Edits {
        let edit = |key: &String| {
            let as_value = |&number: &f64| {
                if self.is_whole(key) { Value::Integer(number.round() as i64) } else { Value::Float(number) }
            };
            let mut values = numbers.iter().cycle().map(as_value);
            let value = match self.get(key) {
                Some(Value::Array(items)) => Some(Value::Array(values.take(items.len()).collect())),
                _ => values.next(),
            };
            (key.clone(), value)
        };
        keys.iter().map(edit).collect()
    }

    /// The scene and its window, without its lesson. A path in the edits is relative to `folder`.
    pub fn edited(&self, edits: &Edits, folder: &Path) -> Result<Scene> {
        let mut tree = self.0.clone();
        for (key, value) in edits {
            let (parent, name) = key.rsplit_once('.').unwrap_or(("", key));
            if let Some(list) = unwritten_default(parent).filter(|_| lookup(&tree, parent).is_none()) {
                *slot(&mut tree, parent)? = list;
            }
            match value {
                Some(value) => *slot(&mut tree, key)? = value.clone(),
                None => drop(slot(&mut tree, parent)?.as_table_mut().and_then(|table| table.remove(name))),
            }
        }
        let mut scene = from_tree(&tree)?;
        scene.for_each_path_mut(|path| *path = file::absolute_text(&folder.join(&path)));
        Ok(scene)
    }

    /// This must be the scene as it was opened: a switch that is turned off returns to it.
    pub fn bind(&self, name: &str, widget: &Widget) -> Result<Binding> {
        let label = widget.label.clone().unwrap_or_else(|| name.replace(['_', '-'], " "));
        let keys: Vec<String> = widget.key.iter().chain(&widget.also).cloned().collect();
        let all_to = |value: Value| keys.iter().map(|key| (key.clone(), Some(value.clone()))).collect::<Edits>();
        let key = match (&widget.set, &widget.options, keys.first()) {
            (Some(set), None, None) => {
                let on = flattened("", set);
                let off = on.iter().map(|(key, _)| (key.clone(), self.get(key))).collect();
                return Ok(Binding::Switch { label, on, off });
            }
            (None, Some(options), key) => {
                let button = |(label, value): (&String, &Value)| match (key, value) {
                    (Some(_), _) => Ok((label.clone(), all_to(value.clone()))),
                    (None, Value::Table(table)) => Ok((label.clone(), flattened("", table))),
                    (None, _) => Err(Error::new("without `key`, each option must be a table of keys and values")),
                };
                return options.iter().map(button).collect::<Result<_>>().map(Binding::Buttons);
            }
            (None, None, Some(key)) => key,
            _ => refuse!("give it either `key`, `options` or `set`; only the first two go together"),
        };
        if let Some(choices) = choices(key) {
            let button = |(value, label): (&str, &str)| (label.to_owned(), all_to(value.into()));
            return Ok(Binding::Buttons(choices.into_iter().map(button).collect()));
        }
        match (self.get(key), widget.range.map(|ends| ends.map(f64::from))) {
            (None, _) => refuse!("this scene has no value for `{key}`; check its spelling, or give it one in the file"),
            (Some(Value::Boolean(_)), _) => {
                Ok(Binding::Switch { label, on: all_to(true.into()), off: all_to(false.into()) })
            }
            (Some(value), _) if numbers_in(&value).is_none() => {
                refuse!("`{key}` is no number or switch, so give `options`")
            }
            (_, None) => Ok(Binding::Numbers { keys }),
            (_, Some([low, high])) if low >= high => refuse!("`range` must run from low to high"),
            (_, Some([low, high])) => Ok(Binding::Slider {
                is_whole: self.is_whole(key),
                keys,
                range: low..=high,
                is_logarithmic: widget.logarithmic,
                unit: widget.label.clone().unwrap_or_default(),
            }),
        }
    }

    /// What each button, each side of a switch and each end of a slider does.
    pub fn extremes(&self, binding: &Binding) -> Vec<Edits> {
        match binding {
            Binding::Switch { on, off, .. } => vec![on.clone(), off.clone()],
            Binding::Buttons(buttons) => buttons.iter().map(|(_, edits)| edits.clone()).collect(),
            Binding::Slider { keys, range, .. } => {
                [*range.start(), *range.end()].map(|end| self.edits_to(keys, &[end])).into()
            }
            Binding::Numbers { keys } => vec![self.edits_to(keys, &self.numbers(&keys[0]))],
        }
    }
}

/// Tries every widget of the scene's lesson, so that a fault in one shows when the file is opened, not in a lecture.
pub(super) fn check(scene: &Scene, notes: &mut Vec<String>) -> std::result::Result<(), Invalid> {
    let Some(lesson) = &scene.lesson else { return Ok(()) };
    let pieces: Vec<Piece> = lesson.paragraphs().flat_map(|paragraph| lesson.pieces(paragraph)).collect();
    let keyed = KeyedScene::new(scene, &scene.window.clone().unwrap_or_default());
    for (name, widget) in &lesson.widgets {
        let try_out = |keyed: &KeyedScene| {
            let extremes = keyed.extremes(&keyed.bind(name, widget)?);
            extremes.iter().try_for_each(|edits| keyed.edited(edits, Path::new("")).map(drop))
        };
        let tried = keyed.as_ref().map_err(Error::clone).and_then(try_out);
        tried.map_err(|error| Invalid { key: format!("lesson.widgets.{name}"), cause: error.to_string() })?;
        if !pieces.contains(&Piece::Widget(name)) {
            notes.push(format!("the widget `{name}` is not shown, since no sentence has {{{name}}} in it"));
        }
    }
    Ok(())
}
