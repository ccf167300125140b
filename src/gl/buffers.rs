//! All that a frame draws into.

use super::Driver;
use super::calls::{Destination, PassPlan};
use super::object::Gl;
use super::offscreen::{SampleFormat, Samples, ShadowMaps};
use super::program::{Programs, Variant};
use super::resources::Resources;
use super::target::Target;
use crate::error::Result;
use crate::scene::Size;
use glow::HasContext;

pub struct Buffers {
    pub canvas: Target,
    /// These two are kept only while frames use them.
    samples: Option<Samples>,
    pub shadow_maps: Option<ShadowMaps>,
}

impl Buffers {
    pub fn new(gl: &Gl) -> Result<Self> {
        Ok(Self { canvas: Target::new(gl, true)?, samples: None, shadow_maps: None })
    }

    pub fn prepare(&mut self, gl: &Gl, driver: &Driver, passes: &[PassPlan], format: SampleFormat) -> Result<()> {
        let uses_samples = passes.iter().any(|pass| pass.destination == Destination::Samples);
        let lights = passes.iter().filter(|pass| matches!(pass.destination, Destination::Shadow(_)));
        let shadow_shape = (lights.clone().map(|pass| pass.size.width).max().unwrap_or(0), lights.count());
        let Size { width, height } = format.layout.drawn_size(format.size);
        driver.check_size(width.max(height), "picture")?;
        driver.check_size(shadow_shape.0, "shadow map")?;

        self.samples.take_if(|samples| !uses_samples || samples.format != format);
        self.shadow_maps.take_if(|maps| maps.shape != shadow_shape);
        self.canvas.resize(format.size)?;
        if uses_samples && self.samples.is_none() {
            self.samples = Some(Samples::new(gl, format)?);
        }
        if shadow_shape.1 > 0 && self.shadow_maps.is_none() {
            self.shadow_maps = Some(ShadowMaps::new(gl, shadow_shape)?);
        }
        Ok(())
    }

    pub fn bind(&self, destination: Destination) {
        match (destination, &self.samples, &self.shadow_maps) {
            (Destination::Samples, Some(samples), _) => samples.bind(),
            (Destination::Shadow(layer), _, Some(maps)) => maps.bind(layer),
            _ => self.canvas.bind(),
        }
    }

    pub fn is_multisampled(&self, destination: Destination) -> bool {
        destination == Destination::Samples
            && self.samples.as_ref().is_some_and(|samples| samples.format.layout.multisamples > 1)
    }

    pub fn resolve_variant(&self) -> Option<Variant> {
        let SampleFormat { layout, is_srgb, .. } = self.samples.as_ref()?.format;
        Some(Variant::Resolve {
            encode_srgb: is_srgb,
            multisamples: layout.multisamples,
            supersampling: layout.supersampling,
        })
    }

    /// Averages the samples into the canvas. `glBlitFramebuffer` would do for MSAA, but until OpenGL 4.4 it need not
    /// decode sRGB first.
    pub fn resolve(&self, gl: &Gl, programs: &mut Programs, resources: &Resources) -> Result<()> {
        let Some((samples, variant)) = self.samples.as_ref().zip(self.resolve_variant()) else { return Ok(()) };
        let (program, size) = (programs.get(gl, variant)?, samples.format.size);
        program.bind();
        // Samplers of two kinds may not share a unit, even if one is never read.
        let is_multisampled = self.is_multisampled(Destination::Samples);
        program.set("multisampled", i32::from(!is_multisampled));
        program.set("drawn", i32::from(is_multisampled));
        self.canvas.bind();
        unsafe {
            gl.viewport(0, 0, size.width as i32, size.height as i32);
            gl.bind_texture(samples.target(), Some(samples.color.name));
            gl.bind_vertex_array(Some(resources.empty_vertex_array.name));
            gl.draw_arrays(glow::TRIANGLES, 0, 3);
            gl.bind_vertex_array(None);
            gl.bind_texture(samples.target(), None);
            gl.bind_framebuffer(glow::FRAMEBUFFER, None);
        }
        Ok(())
    }
}
