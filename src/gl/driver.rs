//! What the OpenGL driver is and can do.

use crate::error::{Result, refuse};
use glow::HasContext;

/// Where tessellation shaders come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tessellation {
    /// OpenGL 4.0 or later.
    Core,
    /// NVIDIA answers a request for 3.3 with exactly 3.3, and a window's library makes that request.
    Extension,
}

#[derive(Clone, Debug)]
pub struct Driver {
    pub name: String,
    pub version: String,
    /// It draws on the CPU.
    pub is_software: bool,
    pub tessellation: Option<Tessellation>,
    pub largest_side_px: u32,
    pub widest_line_px: u32,
}

impl Driver {
    pub(super) fn query(gl: &glow::Context) -> Result<Self> {
        let (name, version) =
            unsafe { (gl.get_parameter_string(glow::RENDERER), gl.get_parameter_string(glow::VERSION)) };
        let number = (gl.version().major, gl.version().minor);
        if gl.version().is_embedded || number < (3, 3) {
            refuse!("OpenGL 3.3 is needed, and the driver ({name}) offers {version}");
        }
        let software_names = ["llvmpipe", "softpipe", "swiftshader", "software", "basic render"];
        let sides =
            [glow::MAX_TEXTURE_SIZE, glow::MAX_RENDERBUFFER_SIZE].map(|limit| unsafe { gl.get_parameter_i32(limit) });
        let mut line_widths = [1.0; 2];
        // A forward-compatible context, the only kind on macOS, refuses any width but 1.
        unsafe {
            if gl.get_parameter_i32(glow::CONTEXT_FLAGS) as u32 & glow::CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT == 0 {
                gl.get_parameter_f32_slice(glow::ALIASED_LINE_WIDTH_RANGE, &mut line_widths);
            }
        }
        Ok(Self {
            widest_line_px: (line_widths[1] as u32).max(1),
            is_software: software_names.iter().any(|word| name.to_lowercase().contains(word)),
            tessellation: match number >= (4, 0) {
                true => Some(Tessellation::Core),
                false => {
                    gl.supported_extensions().contains("GL_ARB_tessellation_shader").then_some(Tessellation::Extension)
                }
            },
            largest_side_px: sides[0].min(sides[1]) as u32,
            name,
            version,
        })
    }

    pub(super) fn check_size(&self, side_px: u32, what: &str) -> Result<()> {
        if side_px > self.largest_side_px {
            refuse!("a {what} has a side of {side_px} pixels; this OpenGL driver's limit is {}", self.largest_side_px);
        }
        Ok(())
    }
}
