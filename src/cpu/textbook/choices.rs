//! What OpenGL leaves to the driver. Two correct drivers that choose differently draw slightly different pixels.

use glam::Vec2;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct DriverChoices {
    /// Vertices snap to a grid of 2ⁿ steps a pixel. OpenGL asks for at least 4; past 12, areas would overflow.
    pub subpixel_bits: u32,
    /// Where in its pixel the sample lies, from the bottom-left corner.
    pub sample_position: Vec2,
    /// Whether a sample exactly on an edge goes to the triangle whose left edge that is, rather than its right.
    pub left_edge_owns: bool,
    /// The same for a level edge: bottom, rather than top.
    pub bottom_edge_owns: bool,
    /// Triangles are cut only where they reach this many times as far out as the picture's sides: from 1 to 16.
    pub guard_band: f32,
    pub mip_scale: MipScale,
    pub mip_log: MipLog,
    /// 1 mixes two mip levels evenly. 2 mixes them twice as fast, half way between, and reads just one elsewhere.
    pub mip_mix_sharpness: f32,
    /// Filter weights are rounded to this many bits; `None` leaves them exact.
    pub filter_weight_bits: Option<u32>,
    /// Plain images are blended in whole bytes. sRGB, mirrored and bordered ones never are.
    pub filters_in_bytes: bool,
}

/// How the pixel's footprint on a texture becomes one length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum MipScale {
    /// The longer of the footprint's two sides: the formula that OpenGL calls ideal.
    LongerSide,
    /// The largest of the four partial derivatives: the least that OpenGL allows.
    LargestDerivative,
    /// The long axis of the ellipse that a round pixel covers.
    EllipseAxis,
}

/// How the log₂ of that length is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum MipLog {
    Exact,
    /// Straight lines between the powers of two.
    Linear,
    /// Half of that for the squared length, which saves the root too.
    LinearOfSquare,
}

impl DriverChoices {
    pub const LLVMPIPE: Self = Self {
        subpixel_bits: 8,
        sample_position: Vec2::splat(0.5),
        left_edge_owns: true,
        bottom_edge_owns: true,
        guard_band: 1.0,
        mip_scale: MipScale::LongerSide,
        mip_log: MipLog::LinearOfSquare,
        mip_mix_sharpness: 1.0,
        filter_weight_bits: Some(8),
        filters_in_bytes: true,
    };

    /// Steps of the sub-pixel grid in one pixel.
    pub fn subpixels(&self) -> i64 {
        1 << self.subpixel_bits
    }
}

impl Default for DriverChoices {
    fn default() -> Self {
        Self::LLVMPIPE
    }
}
