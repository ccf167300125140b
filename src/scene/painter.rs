//! The sort of the painter's algorithm. It is the application's work, so each renderer calls it for itself.

use super::{Camera, World};
use rayon::prelude::*;
use std::time::Instant;

pub struct PainterOrder {
    pub far_to_near: Vec<u32>,
    /// The inverse: each triangle's place in `far_to_near`.
    pub places: Vec<u32>,
    pub sort_ms: f32,
}

impl PainterOrder {
    pub fn new(world: &World, camera: &Camera) -> Self {
        let start = Instant::now();
        let far_to_near = far_to_near(world, camera);
        let sort_ms = start.elapsed().as_secs_f32() * 1e3;
        let mut places = vec![0; far_to_near.len()];
        far_to_near.iter().zip(0..).for_each(|(&number, place)| places[number as usize] = place);
        Self { far_to_near, places, sort_ms }
    }
}

/// The scene's triangle numbers from far to near, by each one's farthest vertex. Ties keep their drawing order.
pub fn far_to_near(world: &World, camera: &Camera) -> Vec<u32> {
    let forward = camera.forward();
    let mut keyed: Vec<(f32, u32)> = Vec::with_capacity(world.triangle_count() as usize);
    for draw in &world.draws {
        let distance =
            |position: &glam::Vec3| (draw.world_from_model.transform_point3(*position) - camera.eye).dot(forward);
        let distances: Vec<f32> = draw.mesh.positions.iter().map(distance).collect();
        for offset in draw.offsets.iter() {
            for triangle in draw.mesh.triangles.iter() {
                let [a, b, c] = triangle.map(|vertex| distances[vertex as usize]);
                keyed.push((a.max(b).max(c) + offset.dot(forward), keyed.len() as u32));
            }
        }
    }
    keyed.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    keyed.into_iter().map(|(_, number)| number).collect()
}
