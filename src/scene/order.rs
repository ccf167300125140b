//! The order in which triangles are drawn, where it is sorted: for the painter's algorithm, and for blending.
//! Sorting is the application's work, so each renderer does it for itself.

use super::{AlphaMode, Camera, Render, Transparency, Visibility, World};
use rayon::prelude::*;
use std::time::Instant;

/// The triangles before `first_sorted` keep the order of their numbers, and the rest follow from far to near.
pub struct DrawingOrder {
    pub first_sorted: u32,
    pub far_to_near: Vec<u32>,
    /// The inverse: each sorted triangle's place in the whole order.
    places: Vec<u32>,
    /// `None` if there was nothing to sort.
    pub sort_ms: Option<f32>,
}

impl World {
    /// The draws from this one on have their triangles sorted. Blended draws come last in a world.
    pub fn first_sorted_draw(&self, render: &Render) -> usize {
        match (render.visibility, render.transparency) {
            (Visibility::Painter, _) => 0,
            (_, Transparency::InOrder) => self.draws.len(),
            (_, Transparency::Sorted) => {
                self.draws.iter().rposition(|draw| draw.material.alpha != AlphaMode::Blend).map_or(0, |last| last + 1)
            }
        }
    }
}

impl DrawingOrder {
    /// The painter goes by each triangle's farthest vertex, and blending by its centroid. Ties keep their order.
    pub fn new(world: &World, render: &Render, camera: &Camera) -> Self {
        let (start, forward, draws) =
            (Instant::now(), camera.forward(), &world.draws[world.first_sorted_draw(render)..]);
        let first_sorted = draws.first().map_or(u32::MAX, |draw| draw.first_in_scene);
        let mut keyed: Vec<(f32, u32)> = Vec::new();
        for draw in draws {
            let distance =
                |position: &glam::Vec3| (draw.world_from_model.transform_point3(*position) - camera.eye).dot(forward);
            let distances: Vec<f32> = draw.mesh.positions.iter().map(distance).collect();
            keyed.reserve(draw.triangle_count() as usize);
            for offset in draw.offsets.iter() {
                for triangle in draw.mesh.triangles.iter() {
                    let [a, b, c] = triangle.map(|vertex| distances[vertex as usize]);
                    let key =
                        if render.visibility == Visibility::Painter { a.max(b).max(c) } else { (a + b + c) / 3.0 };
                    keyed.push((key + offset.dot(forward), first_sorted + keyed.len() as u32));
                }
            }
        }
        if !keyed.is_empty() {
            keyed.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        }
        let far_to_near: Vec<u32> = keyed.into_iter().map(|(_, number)| number).collect();
        let sort_ms = (!draws.is_empty()).then(|| start.elapsed().as_secs_f32() * 1e3);

        let mut places = vec![0; far_to_near.len()];
        for (place, number) in far_to_near.iter().enumerate() {
            places[(number - first_sorted) as usize] = first_sorted + place as u32;
        }
        Self { first_sorted, far_to_near, places, sort_ms }
    }

    #[inline]
    pub fn place_of(&self, number: u32) -> u32 {
        number.checked_sub(self.first_sorted).map_or(number, |sorted| self.places[sorted as usize])
    }

    pub fn number_at(&self, place: u32) -> u32 {
        place.checked_sub(self.first_sorted).map_or(place, |sorted| self.far_to_near[sorted as usize])
    }
}
