//! GLSL in colours.

use crate::glsl::Type;
use eframe::egui::{self, Color32, FontId, text::LayoutJob};

pub const FONT: FontId = FontId::monospace(13.5);

const KEYWORDS: &str = "attribute break case centroid const continue default discard do else false flat for highp if in \
    inout invariant layout lowp mediump noperspective out precision return smooth struct switch true uniform varying while";

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Name,
    Sign,
    Keyword,
    Type,
    Function,
    Number,
    Comment,
}

/// The whole text, in pieces that each keep to one line.
pub fn pieces(mut text: &str) -> Vec<(&str, Kind)> {
    let (mut found, is_of_name) = (Vec::new(), |letter: char| letter.is_alphanumeric() || letter == '_');
    while let Some(first) = text.chars().next() {
        let end_of_word = || {
            text[first.len_utf8()..].find(|letter| !is_of_name(letter)).map_or(text.len(), |end| end + first.len_utf8())
        };
        let (length, kind) = match first {
            '/' if text.starts_with("//") => (text.find('\n').unwrap_or(text.len()), Kind::Comment),
            '/' if text.starts_with("/*") => (text[2..].find("*/").map_or(text.len(), |end| end + 4), Kind::Comment),
            '0'..='9' => (text.find(|letter| !is_of_name(letter) && letter != '.').unwrap_or(text.len()), Kind::Number),
            '#' => (end_of_word(), Kind::Keyword),
            _ if is_of_name(first) => match text.split_at(end_of_word()) {
                (word, _) if KEYWORDS.split(' ').any(|keyword| keyword == word) => (word.len(), Kind::Keyword),
                (word, _) if word.len() > 2 && Type::named(word).is_some() => (word.len(), Kind::Type),
                (word, rest) => (word.len(), if rest.starts_with('(') { Kind::Function } else { Kind::Name }),
            },
            _ => (first.len_utf8(), Kind::Sign),
        };
        found.extend(text[..length].split_inclusive('\n').map(|piece| (piece, kind)));
        text = &text[length..];
    }
    found
}

pub fn color(ui: &egui::Ui, kind: Kind) -> Color32 {
    let [on_dark, on_light] = match kind {
        Kind::Name | Kind::Sign => return ui.visuals().text_color(),
        Kind::Keyword => [[225, 160, 255], [130, 30, 170]],
        Kind::Type => [[110, 215, 205], [0, 110, 110]],
        Kind::Function => [[130, 190, 255], [10, 80, 170]],
        Kind::Number => [[255, 180, 130], [160, 70, 0]],
        Kind::Comment => [[145, 165, 140], [80, 105, 75]],
    };
    let [red, green, blue] = if ui.visuals().dark_mode { on_dark } else { on_light };
    Color32::from_rgb(red, green, blue)
}

pub fn job(ui: &egui::Ui, pieces: &[(&str, Kind)], strength: f32) -> LayoutJob {
    let mut job = LayoutJob::default();
    for &(piece, kind) in pieces {
        job.append(piece, 0.0, egui::TextFormat::simple(FONT, color(ui, kind).gamma_multiply(strength)));
    }
    job
}
