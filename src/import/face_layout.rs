//! The scene that a face model opens as: three faces at the corners of a selector, and their blend beside it.

use crate::scene::{Bounds, MaterialKeys, Morph, Object, Role, selector};
use glam::Vec3;

/// `bounds` are those of a typical face, in the model's own units.
pub fn objects(mesh: &str, faces: [u32; 3], bounds: Bounds) -> Vec<Object> {
    let face = |name: &str, weights: Vec3, center: Vec3, height: f32| {
        let scale = height / (bounds.max - bounds.min).max_element().max(1e-9);
        Object {
            name: Some(name.into()),
            translate: center - bounds.center() * scale,
            scale: Vec3::splat(scale),
            crease_degrees: 180.0,
            morph: Some(Morph { faces, weights }),
            material: MaterialKeys {
                diffuse: Some(Vec3::splat(0.95)),
                specular: Some(Vec3::splat(0.12)),
                ..MaterialKeys::default()
            },
            ..Object::with_mesh(mesh)
        }
    };
    let corner = |index: usize| {
        face(
            ["red corner", "green corner", "blue corner"][index],
            Vec3::AXES[index],
            selector::CORNERS[index] * 1.42,
            0.9,
        )
    };
    let marker = Object {
        name: Some("marker".into()),
        role: Some(Role::Marker),
        scale: Vec3::splat(0.065),
        ..Object::with_mesh("builtin:sphere")
    };
    // A dark ring, or the marker would vanish into the triangle, which has its very colour there.
    let ring = Object {
        name: Some("ring".into()),
        rotate_degrees: Vec3::X * 90.0,
        scale: Vec3::splat(1.6),
        material: MaterialKeys { diffuse: Some(Vec3::splat(0.02)), ..MaterialKeys::default() },
        ..Object::with_mesh("builtin:torus")
    };
    let selector = Object {
        name: Some("selector".into()),
        role: Some(Role::Selector),
        translate: Vec3::new(-0.95, -0.75, 0.0),
        scale: Vec3::splat(0.85),
        material: MaterialKeys { diffuse: Some(Vec3::ONE), ..MaterialKeys::default() },
        children: vec![corner(0), corner(1), corner(2), Object { children: vec![ring], ..marker }],
        ..Object::with_mesh("builtin:triangle")
    };
    vec![
        selector,
        Object { role: Some(Role::Blend), ..face("blend", Morph::default().weights, Vec3::new(1.15, 0.5, 0.0), 2.3) },
    ]
}
