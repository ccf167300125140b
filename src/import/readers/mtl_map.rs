//! What follows a map's keyword in an MTL file: options, then a name that may hold spaces.

use super::maps::{Maps, NamedImage};
use crate::import::io::Source;
use crate::import::io::text::{self, NumberReader};
use crate::scene::Wrap;
use glam::Vec2;

#[derive(Clone)]
pub struct MapLine {
    name: String,
    /// The image is read at uv · scale + offset.
    pub scale: Vec2,
    pub offset: Vec2,
    pub strength: f32,
    is_clamped: Option<bool>,
    /// Those that would change the picture, and are not applied.
    unused_options: Vec<String>,
}

impl MapLine {
    pub fn parse(mut rest: &str) -> Self {
        let (scale, offset, unused_options) = (Vec2::ONE, Vec2::ZERO, Vec::new());
        let mut map = Self { name: String::new(), scale, offset, strength: 1.0, is_clamped: None, unused_options };
        let mut numbers = NumberReader::default();
        while let (option, after) = text::keyword(rest)
            && option.starts_with('-')
            && !after.is_empty()
        {
            rest = after;
            let mut values = Vec::new();
            while let (word, after) = text::keyword(rest)
                && !after.is_empty()
                && let Ok(value) = numbers.one(word)
                && value.abs() < 1e6
            {
                values.push(value as f32);
                rest = after;
            }
            // The others take one word, such as `-clamp off`.
            let mut word = String::new();
            if values.is_empty() {
                (word, rest) = (text::keyword(rest).0.to_ascii_lowercase(), text::keyword(rest).1);
            }
            match (option.to_ascii_lowercase().as_str(), &values[..]) {
                ("-s", &[u, ref more @ ..]) => map.scale = Vec2::new(u, more.first().copied().unwrap_or(1.0)),
                ("-o", &[u, ref more @ ..]) => map.offset = Vec2::new(u, more.first().copied().unwrap_or(0.0)),
                ("-bm", &[strength, ..]) => map.strength = strength,
                ("-clamp", _) => map.is_clamped = Some(word == "on" || values == [1.0]),
                ("-mm", [0.0] | [0.0, 1.0]) | ("-blendu" | "-blendv" | "-cc" | "-boost" | "-texres", _) => {}
                _ => map.unused_options.push(text::excerpt(option)),
            }
        }
        Self { name: rest.to_owned(), ..map }
    }

    /// `library` is the MTL file that has the line.
    pub fn image(&self, library: &Source, maps: &mut Maps, notes: &mut Vec<String>) -> Option<NamedImage> {
        // A `#` is part of the name if there is such a file, and else starts a comment.
        let (whole, uncommented) = (text::unquote(&self.name), text::unquote(text::without_comment(&self.name)));
        let name =
            if whole != uncommented && library.find(whole, &mut Vec::new()).is_some() { whole } else { uncommented };
        let mut image = maps.referenced(library, name, notes)?;
        notes.extend(
            self.unused_options.iter().map(|option| format!("the option {option} of \"{name}\" is not applied")),
        );
        image.sampler.wrap = self.is_clamped.map(|is_clamped| [if is_clamped { Wrap::Clamp } else { Wrap::Repeat }; 2]);
        Some(image)
    }
}
