//! What OpenGL leaves to the driver: the `[cpu.driver]` table. Two correct drivers that choose differently draw slightly different pixels.

use super::choice::choice;
use glam::Vec2;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct DriverChoices {
    /// Vertices snap to a grid of 2ⁿ steps a pixel. OpenGL asks for at least 4; past 12, areas would overflow.
    pub subpixel_bits: u32,
    /// Where in its pixel the sample lies, from the bottom-left corner.
    #[serde(skip)]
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
    /// Filter weights are rounded to this many bits; 0 leaves them exact.
    pub filter_weight_bits: u32,
    /// Plain images are blended in whole bytes. sRGB, mirrored and bordered ones never are.
    pub filters_in_bytes: bool,
}

choice! {
    /// How the pixel's footprint on a texture becomes one length.
    MipScale {
    LongerSide = "longer-side", "longer side", "The longer of the footprint's two sides: the formula that OpenGL calls ideal.";
    LargestDerivative = "largest-derivative", "largest derivative", "The largest of the four partial derivatives: the least that OpenGL allows.";
    EllipseAxis = "ellipse-axis", "ellipse's long axis", "The long axis of the ellipse that a round pixel covers.";
}}

choice! {
    /// How the log₂ of that length is taken.
    MipLog {
    LinearOfSquare = "linear-of-square", "linear in the square", "Straight lines between powers of two, of the squared length, which saves the root.";
    Linear = "linear", "piecewise linear", "Straight lines between powers of two.";
    Exact = "exact", "exact", "The true logarithm.";
}}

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
        filter_weight_bits: 8,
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
