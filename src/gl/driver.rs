//! What the OpenGL driver is and can do.

use super::ExtraCalls;
use super::multisampling::Multisampling;
use super::object::Gl;
use crate::error::{Result, refuse};
use crate::scene::{Antialiasing, LoadedScene, Render};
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
    /// Whether `glPolygonMode(GL_POINT)` can be counted on. Apple's OpenGL runs on Metal, which has no such mode.
    pub has_point_mode: bool,
    pub multisampling: Multisampling,
    /// 1 if it has no anisotropic filtering.
    pub most_anisotropy: u32,
    pub(super) extra_calls: ExtraCalls,
}

impl Driver {
    pub(super) fn query(gl: &Gl, extra_calls: ExtraCalls) -> Result<Self> {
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
        let flags = unsafe { gl.get_parameter_i32(glow::CONTEXT_FLAGS) } as u32;
        let is_like_apples = flags & glow::CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT != 0 || cfg!(target_vendor = "apple");
        if !is_like_apples {
            unsafe { gl.get_parameter_f32_slice(glow::ALIASED_LINE_WIDTH_RANGE, &mut line_widths) };
        }
        let has_anisotropy = number >= (4, 6)
            || ["EXT", "ARB"]
                .iter()
                .any(|by| gl.supported_extensions().contains(&format!("GL_{by}_texture_filter_anisotropic")));
        Ok(Self {
            multisampling: Multisampling::query(gl, extra_calls),
            most_anisotropy: if has_anisotropy {
                unsafe { gl.get_parameter_f32(glow::MAX_TEXTURE_MAX_ANISOTROPY) as u32 }.max(1)
            } else {
                1
            },
            widest_line_px: (line_widths[1] as u32).max(1),
            has_point_mode: !is_like_apples,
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
            extra_calls,
        })
    }

    /// Its antialiasing and anisotropy, in words.
    pub fn abilities(&self) -> String {
        let Multisampling { counts, patterns } = &self.multisampling;
        let places = if *patterns == Default::default() { "the standard places" } else { "places of its own" };
        let counts = counts.iter().map(u32::to_string).reduce(|all, one| all + ", " + &one);
        let samples = counts.map_or("No MSAA".into(), |counts| format!("MSAA with {counts} samples, in {places}"));
        format!("{samples}; anisotropy up to {}×", self.most_anisotropy)
    }

    /// The nearest settings that it can draw with.
    pub fn within_means(&self, render: &Render) -> Render {
        let mut offered = Render { anisotropy: render.anisotropy.min(self.most_anisotropy), ..render.clone() };
        if render.antialiasing == Antialiasing::Msaa {
            match self.multisampling.nearest(render.samples) {
                1 => offered.antialiasing = Antialiasing::Off,
                count => offered.samples = count,
            }
        }
        offered
    }

    /// What the settings ask for that it lacks, and what it draws with instead.
    pub fn shortfall(&self, render: &Render) -> Option<String> {
        let offered = self.within_means(render);
        let instead = match offered.antialiasing {
            Antialiasing::Off => "one sample a pixel".into(),
            _ => offered.antialiasing_label(),
        };
        let lacks = [
            (offered.sample_count() != render.sample_count(), render.antialiasing_label(), instead),
            (
                offered.anisotropy != render.anisotropy,
                format!("{}× anisotropy", render.anisotropy),
                format!("{}×", offered.anisotropy),
            ),
        ];
        let sentences = lacks.into_iter().filter(|(is_lacking, ..)| *is_lacking);
        let sentences = sentences
            .map(|(_, asked, instead)| format!("This OpenGL driver has no {asked}, and draws with {instead}."));
        sentences.reduce(|all, one| all + " " + &one)
    }

    /// So that Close2GL draws what this driver does, with the samples in the same places.
    pub fn fit(&self, loaded: &mut LoadedScene) {
        loaded.scene.render = self.within_means(&loaded.scene.render);
        loaded.sample_patterns = self.multisampling.patterns;
    }

    pub(super) fn check_size(&self, side_px: u32, what: &str) -> Result<()> {
        if side_px > self.largest_side_px {
            refuse!("a {what} has a side of {side_px} pixels; this OpenGL driver's limit is {}", self.largest_side_px);
        }
        Ok(())
    }
}
