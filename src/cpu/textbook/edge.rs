//! Stage 5, about edges: who owns a sample that lies exactly on one, and how to walk along one without rounding.

use super::DriverChoices;
use glam::I64Vec2;

/// The fill rule. Two triangles that share an edge see opposite `inward` directions, so just one of them owns it.
pub fn owns_edge(choices: &DriverChoices, inward: I64Vec2) -> bool {
    if inward.x != 0 { (inward.x > 0) == choices.left_edge_owns } else { (inward.y > 0) == choices.bottom_edge_owns }
}

/// The first pixel whose sample is at or after a sub-pixel coordinate.
pub fn first_sample_from(choices: &DriverChoices, subpx: i64) -> i32 {
    ((subpx + choices.subpixels() - 1) >> choices.subpixel_bits) as i32
}

/// Where an edge crosses each row of samples, as a whole pixel and an exact remainder: Bresenham's idea.
pub struct EdgeWalk {
    /// The first sample on or to the right of the edge.
    pub x: i32,
    /// How far that sample is past the edge, in units of 1 / `denominator` pixel.
    error: i64,
    denominator: i64,
    x_per_row: i64,
    error_per_row: i64,
}

impl EdgeWalk {
    /// Starts at `row`; `top` must be higher than `bottom`. With `skips_ties`, a sample exactly on the edge counts as
    /// left of it.
    pub fn new(choices: &DriverChoices, [bottom, top]: [I64Vec2; 2], row: i32, skips_ties: bool) -> Self {
        let (run, rise, subpixels) = (top.x - bottom.x, top.y - bottom.y, choices.subpixels());
        // The edge is at x = numerator / denominator pixels.
        let numerator = bottom.x * rise + (i64::from(row) * subpixels - bottom.y) * run + i64::from(skips_ties);
        let denominator = rise * subpixels;
        let x = -(-numerator).div_euclid(denominator);
        Self {
            x: x as i32,
            error: x * denominator - numerator,
            denominator,
            x_per_row: run.div_euclid(rise),
            error_per_row: run.rem_euclid(rise) * subpixels,
        }
    }

    pub fn next_row(&mut self) {
        self.x += self.x_per_row as i32;
        self.error -= self.error_per_row;
        if self.error < 0 {
            self.x += 1;
            self.error += self.denominator;
        }
    }
}
