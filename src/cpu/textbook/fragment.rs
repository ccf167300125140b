//! Stage 7: the fragment shader. The twin of `mesh.frag`.

use super::lighting::{illuminate, mirrored};
use super::uniforms::{DrawState, Frame, unit};
use super::{Fragment, Shape, Triangle, environment};
use crate::scene::{AlphaMode, Material, Shading, Texture, color::MIP_TINTS};
use glam::{FloatExt, Vec3, Vec4};

/// The fragment's colour, and the shader's variables for whoever is listening.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shaded {
    pub color: Vec3,
    pub alpha: f32,
    pub is_discarded: bool,
    /// `gl_FragDepth`, if the shader writes it.
    pub depth: Option<u32>,
    pub tint: Vec3,
    pub lit: Vec3,
    pub gloss: Vec3,
    pub reflected: Vec3,
    pub emitted: Vec3,
    pub normal: Vec3,
    pub shininess: f32,
    pub is_snow: bool,
}

/// The draw's own fragment shader, or else the built-in one.
pub fn shader<'a>(frame: &'a Frame, triangle: &'a Triangle, shape: &'a Shape) -> impl FnMut(&Fragment) -> Shaded + 'a {
    let mut own = triangle.state.program.as_ref().map(|program| program.fragment_shader(frame, triangle, shape));
    move |fragment| match &mut own {
        Some(own) => own(fragment),
        None => (frame.stages.shade_fragment)(frame, triangle.state, fragment),
    }
}

/// A blend of unit vectors is shorter than 1.
pub fn pixel_normal(interpolated: Vec3) -> Vec3 {
    unit(interpolated)
}

/// GLSL's `texture(map, v.uv)`, if the draw uses that map.
fn read(frame: &Frame, is_used: bool, map: Option<&Texture>, fragment: &Fragment) -> Option<Vec4> {
    map.filter(|_| is_used).map(|map| (frame.stages.texture)(frame, map, fragment))
}

fn surface_normal(frame: &Frame, state: &DrawState, fragment: &Fragment) -> Vec3 {
    let (v, material) = (&fragment.varyings, &state.draw.material);
    let normal = (frame.stages.pixel_normal)(v.normal);
    let Some(texel) = read(frame, state.features.normal_map, material.normal_map.as_deref(), fragment) else {
        return normal;
    };
    let tangent = v.tangent.truncate();
    let bitangent = normal.cross(tangent) * v.tangent.w;
    let bump = texel.truncate() * 2.0 - 1.0;
    unit((tangent * bump.x + bitangent * bump.y) * material.normal_strength + normal * bump.z)
}

fn mip_tint(frame: &Frame, image: &Texture, fragment: &Fragment) -> Vec3 {
    let level = (frame.stages.mip_level)(&frame.choices, image, fragment.uv_per_px);
    MIP_TINTS[(level + 0.5) as usize % MIP_TINTS.len()]
}

pub fn shade(frame: &Frame, state: &DrawState, fragment: &Fragment) -> Shaded {
    let (v, material, features) = (&fragment.varyings, &state.draw.material, &state.features);

    let texel = read(frame, features.texture, material.texture.as_deref(), fragment).unwrap_or(Vec4::ONE);
    let alpha = if features.alpha == AlphaMode::Opaque { 1.0 } else { material.opacity * texel.w * v.alpha };
    let is_discarded = features.alpha == AlphaMode::Mask && alpha < material.alpha_cutoff;

    let mut tint = if features.shading == Shading::Normals { Vec3::ONE } else { texel.truncate() };
    if let Some(image) = material.texture.as_ref().filter(|_| features.mip_tint) {
        tint = tint.lerp(mip_tint(frame, image, fragment), 0.5);
    }
    let mut normal = surface_normal(frame, state, fragment);
    if features.two_sided && features.shading == Shading::Phong && !fragment.is_front {
        normal = -normal;
    }

    let mut shininess = material.shininess;
    let (mut lit, mut gloss, snow) = match features.shading {
        Shading::Phong => {
            if let Some(texel) = read(frame, features.shininess_map, material.shininess_map.as_deref(), fragment) {
                shininess = 1.0.lerp(material.shininess, texel.x);
            }
            let light = illuminate(frame, state, v.position, normal, shininess);
            let colors = (frame.stages.surface_colors)(frame, state, light);
            (colors.lit, colors.gloss, colors.snow)
        }
        // The corners were lit, and their vertex colours are already in `lit`.
        Shading::Gouraud | Shading::Flat => (v.color, v.gloss, v.snow),
        Shading::Unlit => (material.diffuse, Vec3::ZERO, Vec3::splat(Material::SNOW_DIFFUSE)),
        Shading::Normals => (normal.abs(), Vec3::ZERO, Vec3::ZERO),
    };
    if features.vertex_colors && matches!(features.shading, Shading::Phong | Shading::Unlit) {
        tint *= v.color;
    }
    let is_snow = features.snow && material.snow_altitude.is_some_and(|altitude| v.position.y > altitude);
    if is_snow {
        (tint, lit, gloss) = (Vec3::ONE, snow, Vec3::ZERO);
    }

    let (mut color, mut reflected) = (tint * lit + gloss, Vec3::ZERO);
    if let Some(cube) = frame.world.environment.as_ref().filter(|_| features.reflection) {
        reflected =
            environment::sample(frame, cube, mirrored((frame.stages.direction_to_eye)(frame, v.position), normal));
        color = color.lerp(reflected, material.reflectivity);
    }
    let glow = read(frame, features.emission_map, material.emission_map.as_deref(), fragment).unwrap_or(Vec4::ONE);
    let emitted = if features.emission { material.emission * glow.truncate() } else { Vec3::ZERO };
    let (color, alpha) = (color + emitted, alpha.clamp(0.0, 1.0));
    Shaded { color, alpha, is_discarded, depth: None, tint, lit, gloss, reflected, emitted, normal, shininess, is_snow }
}
