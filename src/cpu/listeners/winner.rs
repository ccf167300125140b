//! How the fragment that shows in a pixel came by its colour.

use super::terms::{self, LightAtPixel, Term};
use crate::cpu::textbook::fragment::Shaded;
use crate::cpu::textbook::{Fragment, Frame, Triangle, texture};
use crate::scene::{Sampler, Shading, Texture};
use glam::{Vec2, Vec3, Vec4};
use serde::Serialize;
use std::sync::Arc;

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

#[derive(Clone, Serialize)]
pub struct Winner {
    /// Its place among the pixel's fragments.
    pub fragment: usize,
    pub vertices: [Journey; 3],
    pub clipped: bool,
    /// The corners of what clipping left, each as weights of the three vertices.
    #[serde(skip)]
    pub kept: Vec<Vec3>,
    pub normal: Option<Vec3>,
    pub uv: Option<Vec2>,
    pub mip_level: Option<f32>,
    /// The vertex colour times the texture. It is already in the terms.
    pub tint: Vec3,
    /// These add up to `color`.
    pub terms: Vec<Term>,
    /// Before it is clamped and, with sRGB on, encoded.
    pub color: Vec3,
    /// What the tint is made of, if anything.
    #[serde(skip)]
    pub tint_name: Option<&'static str>,
    /// Where the pixel is lit by itself.
    #[serde(skip)]
    pub lights: Vec<LightAtPixel>,
    #[serde(skip)]
    pub footprint: Option<Footprint>,
}

/// Where the pixel lies on an image.
#[derive(Clone)]
pub struct Footprint {
    pub image: Arc<Texture>,
    pub uv_per_px: [Vec2; 2],
    pub sampler: Sampler,
}

impl Winner {
    pub fn new(frame: &Frame, triangle: &Triangle, fragment: &Fragment, shaded: &Shaded, place: usize) -> Self {
        let features = triangle.state.features;
        let image = triangle.state.draw.maps_in_use(features).next();
        let is_built_in = triangle.state.program.is_none();
        let uses_normal =
            is_built_in && (matches!(features.shading, Shading::Phong | Shading::Normals) || features.reflection);
        let polygon = (frame.stages.clip)(frame, triangle.clip_positions());
        let lights = if is_built_in { terms::lights(frame, triangle.state, fragment, shaded) } else { Vec::new() };
        let terms = match is_built_in {
            true => terms::of_color(frame, triangle.state, shaded, &lights),
            false => {
                vec![Term { name: "the object's shader".into(), color: shaded.color, factors: Vec::new(), light: None }]
            }
        };
        Self {
            fragment: place,
            vertices: journeys(frame, triangle),
            clipped: polygon.iter().any(|corner| corner.edge.is_none()),
            kept: polygon.iter().map(|corner| corner.weights).collect(),
            normal: uses_normal.then_some(shaded.normal),
            uv: features.has_maps().then_some(fragment.varyings.uv),
            mip_level: image.map(|image| level_read(frame, image, fragment)),
            tint: if is_built_in { shaded.tint } else { Vec3::ONE },
            terms,
            color: shaded.color,
            tint_name: terms::tint_name(triangle.state.features).filter(|_| is_built_in && !shaded.is_snow),
            lights,
            footprint: image.map(|image| Footprint {
                image: image.clone(),
                uv_per_px: fragment.uv_per_px,
                sampler: image.sampler(frame.render),
            }),
        }
    }
}

fn level_read(frame: &Frame, image: &Texture, fragment: &Fragment) -> f32 {
    let sampler = image.sampler(frame.render);
    let (longer, ratio) = texture::elongation(image, fragment.uv_per_px, sampler.anisotropy as f32);
    let uv_per_px = if sampler.anisotropy > 1 { [longer / ratio, Vec2::ZERO] } else { fragment.uv_per_px };
    if sampler.filter.uses_mipmaps() { (frame.stages.mip_level)(&frame.choices, image, uv_per_px) } else { 0.0 }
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
