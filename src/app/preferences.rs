//! What the window remembers between runs.

use crate::analysis::maps::DEFAULT_GAIN;
use eframe::egui::ThemePreference;
use serde::{Deserialize, Serialize};

const STORAGE_KEY: &str = "preferences";
const MOST_RECENT: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum DifferenceStyle {
    HeatMap,
    Causes,
    Wipe,
    Flip,
}

/// Stored as JSON. Keys that are missing take their defaults and unknown ones are ignored, so a release reads any earlier one's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub shows_gl: bool,
    pub shows_cpu: bool,
    pub shows_difference: bool,
    pub shows_controls: bool,
    pub shows_lesson: bool,
    pub shows_statistics: bool,
    pub is_presenting: bool,
    pub was_welcomed: bool,
    pub difference_style: DifferenceStyle,
    pub difference_gain: f32,
    pub theme: ThemePreference,
    pub recent: Vec<String>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            shows_gl: true,
            shows_cpu: true,
            shows_difference: false,
            shows_controls: true,
            shows_lesson: true,
            shows_statistics: true,
            is_presenting: false,
            was_welcomed: false,
            difference_style: DifferenceStyle::HeatMap,
            difference_gain: DEFAULT_GAIN,
            theme: ThemePreference::System,
            recent: Vec::new(),
        }
    }
}

impl Preferences {
    pub fn load(storage: Option<&dyn eframe::Storage>) -> Self {
        Self::parse(&storage.and_then(|storage| storage.get_string(STORAGE_KEY)).unwrap_or_default())
    }

    /// Damaged text gives the defaults.
    pub fn parse(text: &str) -> Self {
        let stored: Self = serde_json::from_str(text).unwrap_or_default();
        Self { difference_gain: stored.difference_gain.clamp(1.0, 255.0), ..stored }
    }

    pub fn store(&self, storage: &mut dyn eframe::Storage) {
        storage.set_string(STORAGE_KEY, serde_json::to_string(self).unwrap_or_default());
    }

    pub fn remember(&mut self, input: Option<&str>) {
        if let Some(path) = input.filter(|input| std::path::Path::new(input).is_absolute()) {
            self.recent.retain(|other| other != path);
            self.recent.insert(0, path.to_owned());
            self.recent.truncate(MOST_RECENT);
        }
    }
}
