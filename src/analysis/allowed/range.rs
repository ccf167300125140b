//! The least and the most of each channel among the colours that something may have.

use super::TOLERANCE;

#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub least: [u8; 3],
    pub most: [u8; 3],
    /// The same of alpha.
    pub alphas: [f32; 2],
}

impl Range {
    pub const EMPTY: Self = Self { least: [255; 3], most: [0; 3], alphas: [f32::MAX, f32::MIN] };

    pub fn of(color: [u8; 3], alpha: f32) -> Self {
        Self { least: color, most: color, alphas: [alpha; 2] }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            least: [0, 1, 2].map(|channel| self.least[channel].min(other.least[channel])),
            most: [0, 1, 2].map(|channel| self.most[channel].max(other.most[channel])),
            alphas: [self.alphas[0].min(other.alphas[0]), self.alphas[1].max(other.alphas[1])],
        }
    }

    /// By so many steps of a byte each way.
    pub fn widened(self, steps: u8) -> Self {
        let by = f32::from(steps) / 255.0;
        Self {
            least: self.least.map(|byte| byte.saturating_sub(steps)),
            most: self.most.map(|byte| byte.saturating_add(steps)),
            alphas: [(self.alphas[0] - by).max(0.0), (self.alphas[1] + by).min(1.0)],
        }
    }

    /// Whether a colour is near enough to one of these not to differ.
    pub fn admits(self, color: [u8; 4]) -> bool {
        let Self { least, most, .. } = self.widened(TOLERANCE);
        (0..3).all(|channel| (least[channel]..=most[channel]).contains(&color[channel]))
    }
}
