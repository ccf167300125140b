//! Cube maps: the colour seen in a direction, for reflections and for the background.

use super::texture::Image;
use super::{Frame, Framebuffer, depth};
use crate::scene::{CubeMap, Wrap};
use glam::{UVec2, Vec2, Vec3};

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
    Image { texels, size: UVec2::splat(side), is_srgb: cube.is_srgb, wrap: Wrap::Clamp, frame }.bilinear(uv)
}

/// The twin of `sky.frag`.
pub fn sky_color(frame: &Frame, sky: &CubeMap, [right, up, forward]: [Vec3; 3], point_px: Vec2) -> Vec3 {
    let ndc = (point_px + frame.sample_position_px) / frame.size.to_vec2() * 2.0 - 1.0;
    sample(frame, sky, right * ndc.x + up * ndc.y + forward)
}

/// Drawn last, the sky is shaded only where nothing covers it.
pub fn draw_sky(frame: &Frame, buffer: &mut Framebuffer) {
    let (Some(sky), basis) = (frame.sky, frame.camera.sky_basis(frame.size.aspect())) else { return };
    for pixel in buffer.rect.pixels() {
        if !buffer.is_covered(pixel) {
            buffer.write(frame, pixel, depth::FARTHEST, sky_color(frame, sky, basis, pixel.as_vec2()));
        }
    }
}
