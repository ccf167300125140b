//! The tessellator: cuts a triangle as OpenGL's `equal_spacing` does, into concentric rings.
//!
//! ```text
//!          /\          The outermost ring has `outer` segments a side.
//!         /  \         Ring k inside it has `inner - 2k`, down to a
//!        / /\ \        point or a triangle. OpenGL fixes those vertices
//!       / /__\ \       but not the diagonals that join the rings.
//!      /________\
//! ```

use glam::Vec3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Diagonals {
    /// About the middle of each side, as Mesa and Direct3D hardware have them.
    Mirrored,
    /// All leaning one way.
    Leading,
    Trailing,
}

const OUTSIDE: bool = true;
const INSIDE: bool = false;

/// One patch, cut up. The triangles wind as the patch does.
#[derive(Default)]
pub struct Pattern {
    pub barycentrics: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
}

/// Each side's vertices from corner to corner, both ends included.
type Ring = [Vec<u32>; 3];

impl Pattern {
    pub fn new(inner_level: u32, outer_level: u32, diagonals: Diagonals) -> Self {
        let mut pattern = Self::default();
        let mut outside = pattern.add_ring(0.0, outer_level);
        if inner_level == 1 && outer_level == 1 {
            pattern.triangles.push([0, 1, 2]);
            return pattern;
        }
        // A divided edge needs a vertex inside to join to.
        let inner_level = inner_level.max(2);
        let mut outside_level = outer_level;
        for ring in 1..=inner_level / 2 {
            let segments = inner_level - 2 * ring;
            let inside = pattern.add_ring(2.0 * ring as f32 / inner_level as f32, segments);
            for side in 0..3 {
                pattern.stitch(&outside[side], &inside[side], &diagonals.steps(outside_level, segments + 2));
            }
            (outside, outside_level) = (inside, segments);
        }
        if outside_level == 1 {
            pattern.triangles.push(outside.map(|side| side[0]));
        }
        pattern
    }

    /// `inset` runs from 0, the patch's edge, to 1, its centre.
    fn add_ring(&mut self, inset: f32, segments: u32) -> Ring {
        let first = self.barycentrics.len() as u32;
        let corners = Vec3::AXES.map(|corner| corner.lerp(Vec3::splat(1.0 / 3.0), inset));
        if segments == 0 {
            self.barycentrics.push(corners[0]);
        }
        for side in 0..3 {
            // Both weights come from whole numbers, so the patch across the edge gets the same vertex.
            let weight = |steps: u32| steps as f32 / segments as f32;
            let (from, to) = (corners[side], corners[(side + 1) % 3]);
            self.barycentrics.extend((0..segments).map(|step| from * weight(segments - step) + to * weight(step)));
        }
        let count = (3 * segments).max(1);
        [0, 1, 2].map(|side| (0..=segments).map(|step| first + (side * segments + step) % count).collect())
    }

    /// Fills the strip between two rings along one side. Each triangle advances one step along one of them.
    fn stitch(&mut self, outside: &[u32], inside: &[u32], steps: &[bool]) {
        let (mut o, mut i) = (0, 0);
        for &step in steps {
            if step == OUTSIDE {
                self.triangles.push([outside[o], outside[o + 1], inside[i]]);
                o += 1;
            } else {
                self.triangles.push([inside[i], outside[o], inside[i + 1]]);
                i += 1;
            }
        }
    }
}

impl Diagonals {
    /// The order of the steps along a strip. The inner side is two segments shorter than its level.
    fn steps(self, outside_level: u32, inside_level: u32) -> Vec<bool> {
        if self != Self::Mirrored {
            let lean = if self == Self::Leading { 0.9 } else { -0.9 } / outside_level.max(inside_level) as f32;
            let middle = |segment: u32, level: u32| (segment as f32 + 0.5) / level as f32;
            let outside = (0..outside_level).map(|segment| (middle(segment, outside_level) - lean, OUTSIDE));
            let inside = (1..inside_level - 1).map(|segment| (middle(segment, inside_level), INSIDE));
            let mut steps: Vec<(f32, bool)> = outside.chain(inside).collect();
            steps.sort_by(|a, b| a.0.total_cmp(&b.0));
            return steps.into_iter().map(|(_, step)| step).collect();
        }
        // Half a side has 32 slots. A level fills the first `level / 2` of them in bisection order.
        let bisection_rank = |slot: u32| (16 >> slot.trailing_zeros()) + (slot >> (slot.trailing_zeros() + 1));
        let mut half = Vec::from_iter((outside_level >= 2).then_some(OUTSIDE));
        for rank in (1..32).map(bisection_rank) {
            half.extend((rank < inside_level / 2).then_some(INSIDE));
            half.extend((rank < outside_level / 2).then_some(OUTSIDE));
        }
        let middle = [(inside_level % 2 == 1).then_some(INSIDE), (outside_level % 2 == 1).then_some(OUTSIDE)];
        half.iter().chain(middle.iter().flatten()).chain(half.iter().rev()).copied().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pair_of_levels_tiles_the_patch_with_the_same_winding() {
        for (inner, outer) in (1..=64).flat_map(|inner| (1..=64).map(move |outer| (inner, outer))) {
            let diagonals = [Diagonals::Mirrored, Diagonals::Leading, Diagonals::Trailing];
            let patterns = diagonals.map(|diagonals| Pattern::new(inner, outer, diagonals));
            for pattern in patterns {
                let mut total = 0.0;
                for triangle in &pattern.triangles {
                    let [a, b, c] = triangle.map(|vertex| pattern.barycentrics[vertex as usize].truncate());
                    let area = (b - a).perp_dot(c - a);
                    assert!(area > 0.0, "levels {inner}, {outer}");
                    total += f64::from(area);
                }
                assert!((total - 1.0).abs() < 1e-4, "levels {inner}, {outer}: {total}");
            }
        }
    }
}
