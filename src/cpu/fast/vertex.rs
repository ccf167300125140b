//! The textbook's transform, for sixteen vertices. It takes the same steps in the same order, so it rounds alike.

use glam::Mat4;
use std::ops::{Add, Mul};

pub trait Number:
    Copy + Add<Output = Self> + Mul<Output = Self> + Add<f32, Output = Self> + Mul<f32, Output = Self>
{
}
impl<T: Copy + Add<Output = T> + Mul<Output = T> + Add<f32, Output = T> + Mul<f32, Output = T>> Number for T {}

/// One row of a matrix times the point (x, y, z, 1).
#[inline(always)]
fn row_times<T: Number>(matrix: &Mat4, row: usize, [x, y, z]: [T; 3]) -> T {
    let row = matrix.row(row);
    x * row.x + y * row.y + z * row.z + row.w
}

/// `offset` is the instance's shift.
#[inline(always)]
pub fn world_position<T: Number + Add<O, Output = T>, O: Copy>(
    world_from_model: &Mat4,
    offset: [O; 3],
    model: [T; 3],
) -> [T; 3] {
    [
        row_times(world_from_model, 0, model) + offset[0],
        row_times(world_from_model, 1, model) + offset[1],
        row_times(world_from_model, 2, model) + offset[2],
    ]
}

#[inline(always)]
pub fn clip_position<T: Number>(clip_from_world: &Mat4, world: [T; 3]) -> [T; 4] {
    [
        row_times(clip_from_world, 0, world),
        row_times(clip_from_world, 1, world),
        row_times(clip_from_world, 2, world),
        row_times(clip_from_world, 3, world),
    ]
}
