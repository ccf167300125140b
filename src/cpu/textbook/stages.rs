//! The pipeline's parts by name: a table through which any can be replaced, and a listener that hears what they do.

use super::clip::{Planes, Polygon};
use super::fragment::Shaded;
use super::lighting::{Directions, Illumination, SurfaceColors};
use super::matrices::Matrices;
use super::shadow::ShadowMap;
use super::uniforms::FrameLight;
use super::varyings::Vertex;
use super::*;
use crate::scene::{Camera, Draw, ShadowPlan, Size, Specular, Texture, Winding, color};
use glam::{DVec2, I64Vec2, Mat3, UVec2, Vec2, Vec3, Vec4};

/// Visits the pixels, within a rectangle, of a counter-clockwise triangle whose corners are in sub-pixels.
pub type Fill = fn(&Frame, [I64Vec2; 3], PixelRect, &mut dyn FnMut(IVec2));

/// From a colour, its alpha, what is behind it and whether those are sRGB, to what is stored.
pub type Blend = fn([u8; 3], f32, [u8; 3], bool) -> [u8; 3];

/// The functions that the pipeline calls, in the order in which it calls them.
#[derive(Clone, Copy)]
pub struct Stages {
    pub matrices: fn(&Camera, Size) -> Matrices,
    pub normal_matrix: fn(&Draw) -> Mat3,
    pub shade_vertex: fn(&Frame, &DrawState, Vec3, usize) -> Vertex,
    pub clip: fn(&Frame, [Vec4; 3]) -> Polygon,
    pub is_outside: fn([Planes; 3]) -> bool,
    pub to_window: fn(&Frame, Vec4) -> Vec3,
    pub sample_position: fn(&DriverChoices) -> Vec2,
    pub is_culled: fn(&Frame, &DrawState, Winding) -> bool,
    pub fill: Fill,
    pub owns_edge: fn(&DriverChoices, I64Vec2) -> bool,
    pub weights: fn(&Triangle, &Shape, Vec2) -> Vec3,
    pub shade_fragment: fn(&Frame, &DrawState, &Fragment) -> Shaded,
    pub texture: fn(&Frame, &Texture, &Fragment) -> Vec4,
    pub mip_level: fn(&DriverChoices, &Texture, [Vec2; 2]) -> f32,
    pub texel_point: fn(Vec2, UVec2) -> DVec2,
    pub pixel_normal: fn(Vec3) -> Vec3,
    pub direction_to_eye: fn(&Frame, Vec3) -> Vec3,
    pub direction_to_light: fn(&Frame, &FrameLight, Vec3) -> Vec3,
    pub shadow_bias: fn(&ShadowPlan, Vec3, f32) -> f32,
    pub shadow_test: fn(&ShadowMap, usize, Vec3) -> f32,
    pub diffuse_share: fn(&Directions) -> f32,
    pub specular_share: fn(&Directions, Specular, f32) -> f32,
    pub surface_colors: fn(&Frame, &DrawState, Illumination) -> SurfaceColors,
    pub depth_test: depth::Test,
    pub writes_depth: fn(AlphaMode) -> bool,
    pub clamp: fn(Vec3) -> Vec3,
    pub encode_srgb: fn(f32) -> f32,
    pub to_bytes: fn(Vec3) -> [u8; 3],
    pub blend: Blend,
    pub mean: fn(&[[u8; 4]], bool) -> [u8; 4],
    pub image_row: fn(i32, Size) -> i32,
}

impl Stages {
    /// The pipeline as it should be.
    pub const RIGHT: Self = Self {
        matrices: Matrices::new,
        normal_matrix: Draw::normal_matrix,
        shade_vertex: vertex::shade,
        clip: clip::to_frustum,
        is_outside: clip::is_outside,
        to_window: viewport::to_window,
        sample_position: viewport::sample_position,
        is_culled: assemble::is_culled,
        fill: spans::fill,
        owns_edge: edge::owns_edge,
        weights: interpolate::weights,
        shade_fragment: fragment::shade,
        texture: texture::sample,
        mip_level: texture::mip_level,
        texel_point: texture::texel_point,
        pixel_normal: fragment::pixel_normal,
        direction_to_eye: lighting::direction_to_eye,
        direction_to_light: lighting::direction_to_light,
        shadow_bias: shadow::bias,
        shadow_test: shadow::test,
        diffuse_share: lighting::diffuse_share,
        specular_share: lighting::specular_share,
        surface_colors: lighting::surface_colors,
        depth_test: depth::LESS,
        writes_depth: blend::writes_depth,
        clamp: framebuffer::clamp,
        encode_srgb: color::srgb_from_linear,
        to_bytes: color::bytes,
        blend: blend::over,
        mean: blend::mean,
        image_row: framebuffer::image_row,
    };
}

/// Shades the fragments of one triangle, line or point.
pub type FragmentShader<'a> = dyn FnMut(&Fragment) -> Shaded + 'a;

/// A user's own shaders, which take the place of the two programmable stages for one draw.
pub trait Program: std::any::Any + Send + Sync {
    /// `gl_Position`. The program keeps its other outputs to itself.
    fn clip_position(&self, copy: usize, index: usize) -> Vec4;
    fn fragment_shader<'a>(
        &'a self,
        frame: &'a Frame,
        triangle: &'a Triangle,
        shape: &'a Shape,
    ) -> Box<FragmentShader<'a>>;
}

/// The samples that a fragment covers, and those of them that it was written to.
#[derive(Clone, Copy, Debug)]
pub struct Tested {
    pub covered: SampleMask,
    pub passed: SampleMask,
}

/// Hears what the stages do, and can change none of it.
pub trait Listener {
    /// Once for each triangle. The polygon is empty if nothing of it is in view.
    fn clipped(&mut self, _triangle: &Triangle, _polygon: &Polygon) {}
    /// For each of the triangles, lines or points that it became.
    fn assembled(&mut self, _triangle: &Triangle, _primitive: &Primitive, _is_culled: bool) {}
    /// For each fragment, after its depth test.
    fn tested(&mut self, _triangle: &Triangle, _fragment: &Fragment, _shaded: &Shaded, _samples: Tested) {}
}

/// Nobody.
impl Listener for () {}
