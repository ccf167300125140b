//! A framebuffer of our own: 8-bit colour in a texture, and 24-bit depth.

use super::errors;
use super::object::{Gl, Owned};
use crate::error::{Result, refuse};
use crate::scene::{Picture, Size};
use glow::HasContext;

pub struct Target {
    framebuffer: Owned<glow::Framebuffer>,
    color: Owned<glow::Texture>,
    depth: Option<Owned<glow::Renderbuffer>>,
    size: Size,
}

impl Target {
    pub fn new(gl: &Gl, has_depth: bool) -> Result<Self> {
        let depth = has_depth.then(|| gl.create()).transpose()?;
        let mut target = Self { framebuffer: gl.create()?, color: gl.create()?, depth, size: Size::VGA };
        target.resize(Size::new(1, 1)?)?;
        Ok(target)
    }

    pub fn texture(&self) -> glow::Texture {
        self.color.name
    }

    pub fn bind(&self) {
        unsafe { self.color.gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.framebuffer.name)) };
    }

    /// Keeps the texture's name, which a window has registered.
    pub fn resize(&mut self, size: Size) -> Result<()> {
        if std::mem::replace(&mut self.size, size) == size {
            return Ok(());
        }
        let (gl, width, height) = (&self.color.gl, size.width as i32, size.height as i32);
        self.bind();
        let status = unsafe {
            gl.bind_texture(glow::TEXTURE_2D, Some(self.color.name));
            let no_pixels = glow::PixelUnpackData::Slice(None);
            gl.tex_image_2d(
                glow::TEXTURE_2D,
                0,
                glow::RGBA8 as i32,
                width,
                height,
                0,
                glow::RGBA,
                glow::UNSIGNED_BYTE,
                no_pixels,
            );
            gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_MIN_FILTER, glow::NEAREST as i32);
            gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_MAG_FILTER, glow::NEAREST as i32);
            // Alpha holds coverage, which a window must not take for transparency.
            gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_SWIZZLE_A, glow::ONE as i32);
            gl.framebuffer_texture_2d(
                glow::FRAMEBUFFER,
                glow::COLOR_ATTACHMENT0,
                glow::TEXTURE_2D,
                Some(self.color.name),
                0,
            );
            if let Some(depth) = &self.depth {
                gl.bind_renderbuffer(glow::RENDERBUFFER, Some(depth.name));
                gl.renderbuffer_storage(glow::RENDERBUFFER, glow::DEPTH_COMPONENT24, width, height);
                gl.framebuffer_renderbuffer(
                    glow::FRAMEBUFFER,
                    glow::DEPTH_ATTACHMENT,
                    glow::RENDERBUFFER,
                    Some(depth.name),
                );
            }
            let status = gl.check_framebuffer_status(glow::FRAMEBUFFER);
            gl.bind_framebuffer(glow::FRAMEBUFFER, None);
            status
        };
        let task = format!("make a {size} framebuffer");
        let made = errors::check(gl, &task).and_then(|()| match status {
            glow::FRAMEBUFFER_COMPLETE => self.check_alive(),
            _ => self.check_alive().and_then(|()| refuse!("OpenGL could not {task} (status {status:#x})")),
        });
        // No real size, so that asking again tries again.
        made.inspect_err(|_| self.size = Size { width: 0, height: 0 })
    }

    /// A context need not say that it is lost, but it then knows none of its objects.
    pub fn check_alive(&self) -> Result<()> {
        if unsafe { self.color.gl.is_texture(self.color.name) } { Ok(()) } else { Err(errors::lost_context()) }
    }

    pub fn copy_from(&mut self, source: &Self) -> Result<()> {
        self.resize(source.size)?;
        let (gl, width, height) = (&self.color.gl, self.size.width as i32, self.size.height as i32);
        self.bind();
        unsafe {
            gl.disable(glow::SCISSOR_TEST);
            gl.bind_framebuffer(glow::READ_FRAMEBUFFER, Some(source.framebuffer.name));
            gl.blit_framebuffer(0, 0, width, height, 0, 0, width, height, glow::COLOR_BUFFER_BIT, glow::NEAREST);
            gl.bind_framebuffer(glow::FRAMEBUFFER, None);
        }
        errors::check(gl, "copy the picture")
    }

    pub fn read_back(&self) -> Result<Picture> {
        let (gl, mut picture) = (&self.color.gl, Picture::filled(self.size, [0; 4]));
        self.bind();
        unsafe {
            let pixels = glow::PixelPackData::Slice(Some(picture.pixels.as_flattened_mut()));
            gl.read_pixels(
                0,
                0,
                self.size.width as i32,
                self.size.height as i32,
                glow::RGBA,
                glow::UNSIGNED_BYTE,
                pixels,
            );
            gl.bind_framebuffer(glow::FRAMEBUFFER, None);
        }
        errors::check(gl, "read the picture back")?;
        self.check_alive()?;
        picture.flip_rows();
        // Blending adds its alphas up, and all that matters is whether there were any.
        picture.pixels.iter_mut().for_each(|pixel| pixel[3] = if pixel[3] > 0 { 255 } else { 0 });
        Ok(picture)
    }
}
