//! Choosing three morph weights by pointing into a triangle that stands in the scene.

use super::{LoadedScene, Morph, Object, Role, Scene};
use glam::{Vec2, Vec3};

/// The corners of `builtin:triangle`, in its own space. They are red, green and blue.
pub const CORNERS: [Vec3; 3] = [Vec3::new(-0.866, -0.5, 0.0), Vec3::new(0.866, -0.5, 0.0), Vec3::new(0.0, 1.0, 0.0)];

pub fn point_at(weights: Vec3) -> Vec3 {
    CORNERS[0] * weights.x + CORNERS[1] * weights.y + CORNERS[2] * weights.z
}

/// The blended face's weights, if the scene has one.
pub fn weights(scene: &Scene) -> Option<Vec3> {
    let blend = scene.keyed_objects().into_iter().find(|(_, object)| object.role == Some(Role::Blend))?;
    Some(blend.1.morph.unwrap_or_default().weights)
}

pub fn set_weights(scene: &mut Scene, weights: Vec3) {
    scene.for_each_object_mut(&mut |object: &mut Object| {
        if object.role == Some(Role::Blend) {
            object.morph.get_or_insert_with(Morph::default).weights = weights;
        }
    });
}

/// The barycentric weights where the ray through `ndc` meets the selector, or `None` if it misses.
pub fn pick(loaded: &LoadedScene, ndc: Vec2, aspect: f32) -> Option<Vec3> {
    let draw = loaded.world.draws.iter().find(|draw| draw.role == Some(Role::Selector))?;
    let corners = draw.mesh.corners(*draw.mesh.triangles.first()?);
    let camera = loaded.scene.camera.repaired().0;
    let (origin, direction) = camera.ray(ndc, aspect);
    let [a, b, c] = corners.map(|corner| draw.world_from_model.transform_point3(corner) + draw.offsets[0] - origin);
    // Each weight is the volume that the ray spans with the opposite edge.
    let volumes = Vec3::new(direction.dot(b.cross(c)), direction.dot(c.cross(a)), direction.dot(a.cross(b)));
    let weights = volumes / volumes.element_sum();
    let distance = (a * weights.x + b * weights.y + c * weights.z).dot(camera.forward());
    (weights.cmpge(Vec3::ZERO).all() && (camera.near..=camera.far).contains(&distance)).then_some(weights)
}
