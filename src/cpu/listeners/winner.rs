//! How the fragment that shows in a pixel came by its colour.

use crate::cpu::textbook::fragment::Shaded;
use crate::cpu::textbook::{Fragment, Frame, Triangle, lighting};
use crate::scene::Shading;
use glam::{Vec2, Vec3, Vec4};
use serde::Serialize;

/// One corner in every space.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Journey {
    pub model: Vec3,
    pub world: Vec3,
    pub view: Vec3,
    pub clip: Vec4,
    pub ndc: Vec3,
    /// y points up.
    pub window: Vec3,
}

#[derive(Clone, Debug, Serialize)]
pub struct Winner {
    pub vertices: [Journey; 3],
    pub normal: Option<Vec3>,
    pub uv: Option<Vec2>,
    pub mip_level: Option<f32>,
    /// The vertex colour times the texture. It is already in the terms.
    pub tint: Vec3,
    /// These add up to `color`.
    pub terms: Vec<Term>,
    /// Before it is clamped and, with sRGB on, encoded.
    pub color: Vec3,
}

#[derive(Clone, Debug, Serialize)]
pub struct Term {
    pub name: String,
    pub color: Vec3,
}

impl Winner {
    pub fn new(frame: &Frame, triangle: &Triangle, fragment: &Fragment, shaded: &Shaded) -> Self {
        let (material, features) = (&triangle.state.draw.material, triangle.state.features);
        let image = material.texture.as_ref().or(material.normal_map.as_ref()).or(material.shininess_map.as_ref());
        let uses_normal = matches!(features.shading, Shading::Phong | Shading::Normals) || features.reflection;
        Self {
            vertices: journeys(frame, triangle),
            normal: uses_normal.then_some(shaded.normal),
            uv: features.has_maps().then_some(fragment.varyings.uv),
            mip_level: image.filter(|_| features.has_maps()).map(|image| match frame.render.filter.uses_mipmaps() {
                true => (frame.stages.mip_level)(&frame.choices, image, fragment.uv_per_px),
                false => 0.0,
            }),
            tint: shaded.tint,
            terms: terms(frame, triangle, fragment, shaded),
            color: shaded.color,
        }
    }
}

fn journeys(frame: &Frame, triangle: &Triangle) -> [Journey; 3] {
    let mesh = triangle.state.mesh;
    let in_model = mesh.corners(mesh.triangles[frame.world.locate(triangle.number).triangle]);
    [0, 1, 2].map(|corner| {
        let (world, clip) = (triangle.corners[corner].varyings.position, triangle.corners[corner].clip_position);
        Journey {
            model: in_model[corner],
            world,
            view: frame.matrices.view_from_world.transform_point3(world),
            clip,
            ndc: clip.project(),
            window: frame.matrices.window_from_ndc.transform_point3(clip.project()),
        }
    })
}

fn terms(frame: &Frame, triangle: &Triangle, fragment: &Fragment, shaded: &Shaded) -> Vec<Term> {
    let (state, &Shaded { tint, lit, gloss, normal, shininess, .. }) = (triangle.state, shaded);
    let (material, features) = (&state.draw.material, state.features);
    let reflectivity = if features.reflection { material.reflectivity } else { 0.0 };
    let mut terms = Vec::new();
    let mut add = |name: &str, color: Vec3| terms.push(Term { name: name.into(), color: color * (1.0 - reflectivity) });
    match features.shading {
        _ if shaded.is_snow => add("snow", lit),
        Shading::Phong => {
            add("ambient", tint * frame.render.ambient * material.ambient);
            for (one_light, number) in frame.lights.chunks(1).zip(1..) {
                let light =
                    lighting::illuminate_by(frame, state, one_light, fragment.varyings.position, normal, shininess);
                add(&format!("light {number} diffuse"), tint * material.diffuse * light.diffuse);
                add(&format!("light {number} specular"), material.specular * light.specular);
            }
        }
        Shading::Gouraud | Shading::Flat => {
            add("ambient and diffuse", tint * lit);
            add("specular", gloss);
        }
        Shading::Unlit => add("unlit colour", tint * lit),
        Shading::Normals => add("size of the normal", lit),
    }
    if features.reflection {
        terms.push(Term { name: "reflection".into(), color: shaded.reflected * reflectivity });
    }
    terms
}
