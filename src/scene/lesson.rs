//! The `[lesson]` table.

use super::choice::choice;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The text that the window shows under the pictures.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Lesson {
    pub title: String,
    pub text: String,
    #[serde(rename = "try")]
    pub things_to_try: Vec<String>,
    /// The groups of controls to unfold; with none, they stay as they are.
    pub controls: Vec<ControlGroup>,
    /// Each stands where its name is in braces.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub widgets: BTreeMap<String, Widget>,
}

/// A control within a sentence. What it looks like follows from its key's kind, and from which of these it has.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Widget {
    /// Dotted, as for `--set`.
    pub key: Option<String>,
    /// More keys that get the same value.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub also: Vec<String>,
    /// A switch's words, or a slider's unit.
    pub label: Option<String>,
    pub range: Option<[f32; 2]>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub logarithmic: bool,
    /// A button for each: its label, and its value for `key`; or without `key`, a table of keys and values.
    pub options: Option<toml::Table>,
    /// A switch that gives these keys these values, and takes that back when it is turned off.
    pub set: Option<toml::Table>,
}

#[derive(Debug, PartialEq)]
pub enum Piece<'a> {
    Words(&'a str),
    /// By its name.
    Widget(&'a str),
}

impl Lesson {
    /// Braces round anything but a widget's name are only text.
    pub fn pieces<'a>(&self, paragraph: &'a str) -> Vec<Piece<'a>> {
        let (mut pieces, mut start) = (Vec::new(), 0);
        for (open, _) in paragraph.match_indices('{') {
            let name = paragraph[open + 1..].split_once('}').map(|(name, _)| name);
            if let Some(name) = name.filter(|name| open >= start && self.widgets.contains_key(*name)) {
                pieces.extend([Piece::Words(&paragraph[start..open]), Piece::Widget(name)]);
                start = open + name.len() + 2;
            }
        }
        pieces.push(Piece::Words(&paragraph[start..]));
        pieces
    }

    pub fn paragraphs(&self) -> impl Iterator<Item = &String> {
        std::iter::once(&self.text).chain(&self.things_to_try)
    }
}

choice! { ControlGroup {
    Drawing = "drawing", "Drawing", "Mode, culling and visibility.";
    Shading = "shading", "Shading", "Where and how light is computed.";
    Camera = "camera", "Camera", "Projection, field of view and movement.";
    Lights = "lights", "Lights", "Add, aim and colour lights.";
    Objects = "objects", "Objects", "The tree of objects, and the selected one's transform and model.";
    Material = "material", "Material", "The selected object's colours.";
    Mapping = "mapping", "Mapping", "Textures, the other maps, and the environment.";
    Mistakes = "mistakes", "Mistakes", "Make Close2GL go wrong on purpose.";
}}
