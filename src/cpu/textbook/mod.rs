//! OpenGL's pipeline in OpenGL's order, one fragment at a time. `docs/pipeline.md` is a guided reading.
//!
//! ```text
//! vertex → clip → viewport → cull → rasterize → interpolate → fragment → depth → blend → resolve
//! ```
//!
//! Start at [`render`]. Each stage is called through [`Stages`], so that it can be replaced, and reports to a
//! [`Listener`], so that it can be watched. What OpenGL leaves to the driver is in [`DriverChoices`].

pub mod assemble;
pub mod blend;
pub mod clip;
pub mod depth;
pub mod edge;
pub mod edge_functions;
pub mod environment;
pub mod fragment;
pub mod framebuffer;
pub mod interpolate;
pub mod lighting;
pub mod line;
pub mod matrices;
pub mod multisample;
pub mod shadow;
pub mod spans;
pub mod stages;
pub mod texture;
pub mod uniforms;
pub mod varyings;
pub mod vertex;
pub mod viewport;

pub use crate::scene::DriverChoices;
pub use assemble::{Primitive, Shape};
pub use framebuffer::{Framebuffer, PixelRect};
pub use interpolate::Fragment;
pub use multisample::SampleMask;
pub use stages::{FragmentShader, Listener, Program, Stages, Tested};
pub use uniforms::{DrawState, Frame, FrameLight};
pub use vertex::Triangle;

use crate::scene::{AlphaMode, Picture};
use glam::IVec2;

/// Draws one picture. Any shadow maps have been drawn before, in the same way: see [`shadow`].
pub fn render(frame: &Frame) -> Picture {
    let mut buffer = Framebuffer::cleared(frame, PixelRect::of(frame.size));
    for triangle in vertex::triangles(frame, |_| {}) {
        draw_triangle(frame, &triangle, &mut buffer, &mut ());
    }
    environment::draw_sky(frame, &mut buffer);
    let mut picture = Picture::filled(frame.picture_size(), [0; 4]);
    buffer.resolve(frame, &mut picture);
    picture
}

/// Everything that follows the vertex shader.
pub fn draw_triangle(frame: &Frame, triangle: &Triangle, buffer: &mut Framebuffer, listener: &mut impl Listener) {
    let stages = &frame.stages;
    let polygon = (stages.clip)(frame, triangle.clip_positions());
    listener.clipped(triangle, &polygon);

    let window_polygon = viewport::project_all(frame, &polygon);
    for primitive in assemble::primitives(triangle.state, &window_polygon) {
        let is_culled = (stages.is_culled)(frame, triangle.state, primitive.winding);
        listener.assembled(triangle, &primitive, is_culled);
        if is_culled {
            continue;
        }
        for shape in multisample::with_area(frame, primitive.shape) {
            let mut shader = fragment::shader(frame, triangle, &shape);
            multisample::rasterize(frame, &shape, buffer.rect, &mut |pixel, covered| {
                draw_fragment(frame, triangle, &shape, (pixel, covered), &mut shader, buffer, listener)
            });
        }
    }
}

/// Everything that follows the rasterizer. The fragment is shaded once, and tested at each sample that it covers.
pub fn draw_fragment(
    frame: &Frame,
    triangle: &Triangle,
    shape: &Shape,
    (pixel, covered): (IVec2, SampleMask),
    shader: &mut FragmentShader,
    buffer: &mut Framebuffer,
    listener: &mut impl Listener,
) {
    let fragment = interpolate::fragment(frame, triangle, shape, pixel);
    let shaded = shader(&fragment);
    let mode = triangle.state.features.alpha;
    if mode == AlphaMode::Blend {
        environment::draw_sky_at(frame, buffer, pixel);
    }
    let mut passed = 0;
    for (sample, &offset_px) in frame.sample_offsets_px.iter().enumerate() {
        let depth = shaded.depth.unwrap_or(fragment.depth_plane.at(pixel.as_vec2() + offset_px));
        if covered & 1 << sample != 0 && !shaded.is_discarded && depth::test(frame, depth, buffer.depth(pixel, sample))
        {
            buffer.write_color(frame, pixel, sample, shaded.color, (mode == AlphaMode::Blend).then_some(shaded.alpha));
            if (frame.stages.writes_depth)(mode) {
                buffer.write_depth(pixel, sample, depth);
            }
            passed |= 1 << sample;
        }
    }
    listener.tested(triangle, &fragment, &shaded, Tested { covered, passed });
}

/// Visits the pixels in `within` whose centres `shape` covers.
pub fn rasterize(frame: &Frame, shape: &Shape, within: PixelRect, visit: &mut dyn FnMut(IVec2)) {
    match shape {
        Shape::Triangle(corners) => {
            (frame.stages.fill)(frame, corners.map(|corner| corner.snapped_subpx), within, visit)
        }
        Shape::Line(ends) => line::line(frame, ends, within, visit),
        Shape::Point(point) => line::point(frame, point, within, visit),
    }
}
