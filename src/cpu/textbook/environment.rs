//! Cube maps: the colour seen in a direction, for reflections and for the background.

use super::texture::Image;
use super::{Frame, Framebuffer};
use crate::scene::{CubeMap, Sampler, Wrap};
use glam::{IVec2, UVec2, Vec2, Vec3};

/// `texture()` on a `samplerCube`: the longest component picks the face, and the other two the place on it.
pub fn sample(frame: &Frame, cube: &CubeMap, direction: Vec3) -> Vec3 {
    let (Vec3 { x, y, z }, size) = (direction, direction.abs());
    // The inverse of `CubeMap::direction`.
    let (face, right, down) = match () {
        _ if size.z >= size.x.max(size.y) && z < 0.0 => (5, -x, -y),
        _ if size.z >= size.x.max(size.y) => (4, x, -y),
        _ if size.y >= size.x && y < 0.0 => (3, x, -z),
        _ if size.y >= size.x => (2, x, z),
        _ if x < 0.0 => (1, z, -y),
        _ => (0, -z, -y),
    };
    // Each face has a frame of its neighbours' texels, so that filtering runs over the cube's edges.
    let side = cube.framed_side();
    let uv = Vec2::new(right, down) / size.max_element() * (0.5 * cube.side as f32 / side as f32) + 0.5;
    let texels = &cube.texels[face * (side * side) as usize..];
    let sampler = Sampler::bilinear(Wrap::Clamp);
    Image { texels, size: UVec2::splat(side), is_srgb: cube.is_srgb, sampler, frame }.bilinear(uv).truncate()
}

/// The twin of `sky.frag`.
pub fn sky_color(frame: &Frame, sky: &CubeMap, point_px: Vec2) -> Vec3 {
    let [right, up, forward] = frame.sky_basis;
    let ndc = (point_px + frame.sample_position_px) / frame.size.to_vec2() * 2.0 - 1.0;
    sample(frame, sky, right * ndc.x + up * ndc.y + forward)
}

/// Drawn last, the sky is shaded only where nothing covers it.
pub fn draw_sky(frame: &Frame, buffer: &mut Framebuffer) {
    for pixel in buffer.rect.pixels().take_while(|_| frame.sky.is_some()) {
        draw_sky_at(frame, buffer, pixel);
    }
}

/// It is needed sooner where something is blended over it.
pub fn draw_sky_at(frame: &Frame, buffer: &mut Framebuffer, pixel: IVec2) {
    for sample in 0..frame.sample_offsets_px.len() {
        if let Some(sky) = frame.sky.filter(|_| buffer.colors(pixel)[sample][3] == 0) {
            buffer.write_color(frame, pixel, sample, sky_color(frame, sky, pixel.as_vec2()), None);
        }
    }
}
