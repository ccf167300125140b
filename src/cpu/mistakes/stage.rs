//! The parts of the pipeline as a picture tells them apart.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stage {
    /// Where things land: the matrices, the division and the viewport.
    Placement,
    /// Which triangles are drawn, and on which pixels.
    Coverage,
    Depth,
    Interpolation,
    Texture,
    Lighting,
    /// From a colour to the bytes in the file.
    Output,
}

impl Stage {
    pub const ALL: [Self; 7] = [
        Self::Placement,
        Self::Coverage,
        Self::Depth,
        Self::Interpolation,
        Self::Texture,
        Self::Lighting,
        Self::Output,
    ];

    pub fn label(self) -> String {
        format!("{self:?}")
    }

    pub fn key(self) -> String {
        self.label().to_lowercase()
    }
}
