//! The framebuffers that a frame passes through on its way to the canvas: the samples, and the shadow maps.

use super::errors;
use super::object::{Gl, Owned};
use crate::error::{Result, refuse};
use crate::scene::{SampleLayout, Size};
use glow::HasContext;

/// Checks the bound framebuffer, and lets go of it.
fn finish(gl: &Gl, task: &str) -> Result<()> {
    let status = unsafe { gl.check_framebuffer_status(glow::FRAMEBUFFER) };
    unsafe { gl.bind_framebuffer(glow::FRAMEBUFFER, None) };
    errors::check(gl, task)?;
    if status != glow::FRAMEBUFFER_COMPLETE {
        refuse!("OpenGL could not {task} (status {status:#x})");
    }
    Ok(())
}

/// A texture that is only fetched from must still not ask for mip levels that it lacks.
fn without_mipmaps(gl: &Gl, target: u32) {
    for filter in [glow::TEXTURE_MIN_FILTER, glow::TEXTURE_MAG_FILTER] {
        unsafe { gl.tex_parameter_i32(target, filter, glow::NEAREST as i32) };
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct SampleFormat {
    /// Of the finished picture.
    pub size: Size,
    pub layout: SampleLayout,
    /// The framebuffer encodes what is written to it, and so blends in linear light.
    pub is_srgb: bool,
}

pub struct Samples {
    pub format: SampleFormat,
    framebuffer: Owned<glow::Framebuffer>,
    pub color: Owned<glow::Texture>,
    _depth: Owned<glow::Renderbuffer>,
}

impl Samples {
    pub fn new(gl: &Gl, format @ SampleFormat { size, layout, is_srgb }: SampleFormat) -> Result<Self> {
        let samples = Self { format, framebuffer: gl.create()?, color: gl.create()?, _depth: gl.create()? };
        let (Size { width, height }, target) = (layout.drawn_size(size), samples.target());
        let (width, height, kind) =
            (width as i32, height as i32, if is_srgb { glow::SRGB8_ALPHA8 } else { glow::RGBA8 } as i32);
        let count = if layout.multisamples > 1 { layout.multisamples as i32 } else { 0 };
        samples.bind();
        unsafe {
            gl.bind_texture(target, Some(samples.color.name));
            if count > 0 {
                gl.tex_image_2d_multisample(target, count, kind, width, height, true);
            } else {
                let no_pixels = glow::PixelUnpackData::Slice(None);
                gl.tex_image_2d(target, 0, kind, width, height, 0, glow::RGBA, glow::UNSIGNED_BYTE, no_pixels);
                without_mipmaps(gl, target);
            }
            gl.framebuffer_texture_2d(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, target, Some(samples.color.name), 0);
            gl.bind_renderbuffer(glow::RENDERBUFFER, Some(samples._depth.name));
            gl.renderbuffer_storage_multisample(glow::RENDERBUFFER, count, glow::DEPTH_COMPONENT24, width, height);
            gl.framebuffer_renderbuffer(
                glow::FRAMEBUFFER,
                glow::DEPTH_ATTACHMENT,
                glow::RENDERBUFFER,
                Some(samples._depth.name),
            );
        }
        finish(gl, &format!("make a framebuffer for the samples of a {size} picture")).map(|()| samples)
    }

    pub fn target(&self) -> u32 {
        if self.format.layout.multisamples > 1 { glow::TEXTURE_2D_MULTISAMPLE } else { glow::TEXTURE_2D }
    }

    pub fn bind(&self) {
        unsafe { self.color.gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.framebuffer.name)) };
    }
}

/// Every face of every light's map is a layer of one texture, and fills as much of it as it needs.
pub struct ShadowMaps {
    /// Texels along a side, and layers.
    pub shape: (u32, usize),
    framebuffer: Owned<glow::Framebuffer>,
    pub depths: Owned<glow::Texture>,
}

impl ShadowMaps {
    pub fn new(gl: &Gl, shape @ (side, layers): (u32, usize)) -> Result<Self> {
        let maps = Self { shape, framebuffer: gl.create()?, depths: gl.create()? };
        let (target, format, no_pixels) =
            (glow::TEXTURE_2D_ARRAY, glow::DEPTH_COMPONENT24 as i32, glow::PixelUnpackData::Slice(None));
        let [side, layers] = [side as i32, layers as i32];
        unsafe {
            gl.bind_texture(target, Some(maps.depths.name));
            gl.tex_image_3d(
                target,
                0,
                format,
                side,
                side,
                layers,
                0,
                glow::DEPTH_COMPONENT,
                glow::UNSIGNED_INT,
                no_pixels,
            );
            without_mipmaps(gl, target);
            maps.bind(0);
            gl.draw_buffer(glow::NONE);
            gl.read_buffer(glow::NONE);
        }
        finish(gl, "make the shadow maps").map(|()| maps)
    }

    pub fn bind(&self, layer: i32) {
        let gl = &self.depths.gl;
        unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.framebuffer.name));
            gl.framebuffer_texture_layer(glow::FRAMEBUFFER, glow::DEPTH_ATTACHMENT, Some(self.depths.name), 0, layer);
        }
    }
}
