//! Shader programs, compiled for each combination of features when it is first drawn.

use super::calls::{Destination, PassPlan};
use super::constants::{self, Constants};
use super::driver::Tessellation;
use super::object::{Gl, Owned};
use super::sources::{Expanded, ShaderSources};
use crate::error::{Error, Result};
use crate::scene::{Choice, Draw, Features, Material, Mode, Projection, Shading, ShadowPlan};
use foldhash::HashMap;
use glam::{Mat3, Mat4, Vec2, Vec3};
use glow::HasContext;
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Variant {
    Sky { encode_srgb: bool },
    Covered,
    Resolve { encode_srgb: bool, multisamples: u32, supersampling: u32 },
    Mesh(MeshVariant),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MeshVariant {
    pub features: Features,
    pub has_geometry_shader: bool,
    pub emits_points: bool,
    pub light_count: usize,
    /// A bit for each light that has a position.
    pub point_lights: u32,
    /// The same for each that casts a shadow, and for each that filters it.
    pub shadows: u32,
    pub soft_shadows: u32,
    pub orthographic: bool,
    pub encode_srgb: bool,
    pub tessellation: Option<Tessellation>,
}

impl Variant {
    pub fn of_draw(plan: &PassPlan, draw: &Draw, tessellation: Option<Tessellation>) -> Self {
        let loaded = &plan.loaded;
        let with_reach = |least: i32| {
            let casting = plan.shadows.iter().map(|shadow| shadow.is_some_and(|shadow| shadow.reach >= least));
            casting.zip(0..).map(|(is_set, index)| u32::from(is_set) << index).sum()
        };
        let (scene, lights) = (&loaded.scene, || loaded.scene.lights.iter().filter(|light| light.enabled));
        let features @ Features { shading, two_sided, .. } = draw.features(&scene.render);
        let needs_side = two_sided && (shading == Shading::Gouraud || draw.mode(&scene.render) != Mode::Solid);
        Self::Mesh(MeshVariant {
            features,
            has_geometry_shader: shading == Shading::Flat || needs_side || plan.makes_points(draw),
            emits_points: plan.makes_points(draw),
            light_count: lights().count(),
            point_lights: lights().enumerate().map(|(index, light)| u32::from(light.position.is_some()) << index).sum(),
            orthographic: scene.camera.projection == Projection::Orthographic,
            shadows: with_reach(0),
            soft_shadows: with_reach(1),
            encode_srgb: plan.shader_encodes_srgb(),
            tessellation,
        })
    }

    /// Each stage's kind, file and whole text.
    pub fn sources(self, sources: &ShaderSources) -> Result<Vec<(u32, &'static str, Expanded)>> {
        let is_extension = matches!(self, Self::Mesh(MeshVariant { tessellation: Some(Tessellation::Extension), .. }));
        let expand = |(kind, name)| {
            let source = sources.expand(name, &self.defines())?;
            Ok((kind, name, if is_extension { source.with_tessellation_as_extension() } else { source }))
        };
        self.stages().into_iter().map(expand).collect()
    }

    fn stages(self) -> Vec<(u32, &'static str)> {
        let over_the_picture =
            |name: &'static str| vec![(glow::VERTEX_SHADER, "sky.vert"), (glow::FRAGMENT_SHADER, name)];
        let variant = match self {
            Self::Sky { .. } => return over_the_picture("sky.frag"),
            Self::Covered => return over_the_picture("covered.frag"),
            Self::Resolve { .. } => return over_the_picture("resolve.frag"),
            Self::Mesh(variant) => variant,
        };
        let mut stages = vec![(glow::FRAGMENT_SHADER, "mesh.frag")];
        if variant.tessellation.is_some() {
            stages.push((glow::VERTEX_SHADER, "displace.vert"));
            stages.push((glow::TESS_CONTROL_SHADER, "displace.tesc"));
            stages.push((glow::TESS_EVALUATION_SHADER, "displace.tese"));
        } else {
            stages.push((glow::VERTEX_SHADER, "mesh.vert"));
        }
        if variant.has_geometry_shader {
            stages.push((glow::GEOMETRY_SHADER, "flat.geom"));
        }
        stages
    }

    fn defines(self) -> String {
        let mut text = String::new();
        let mut define = |name: &str, value: &dyn std::fmt::Display| text += &format!("#define {name} {value}\n");
        match self {
            Self::Sky { encode_srgb } => define("ENCODE_SRGB", &encode_srgb),
            Self::Covered => {}
            Self::Resolve { encode_srgb, multisamples, supersampling } => {
                define("ENCODE_SRGB", &encode_srgb);
                define("MULTISAMPLES", &multisamples);
                define("SUPERSAMPLING", &supersampling);
            }
            Self::Mesh(variant @ MeshVariant { features, .. }) => {
                let values = "PHONG GOURAUD FLAT UNLIT NORMALS BLINN OFF ALPHA_OPAQUE ALPHA_MASK ALPHA_BLEND";
                values.split(' ').zip(0..).for_each(|(name, number)| define(name, &number));
                define("SHADING", &features.shading.key().to_uppercase());
                define("SPECULAR", &features.specular.key().to_uppercase());
                define("LIGHT_COUNT", &variant.light_count);
                define("POINT_LIGHTS", &variant.point_lights);
                define("ORTHOGRAPHIC", &variant.orthographic);
                define("ENCODE_SRGB", &variant.encode_srgb);
                define("HAS_VERTEX_COLORS", &features.vertex_colors);
                define("HAS_TEXTURE", &features.texture);
                define("HAS_MIP_TINT", &features.mip_tint);
                define("HAS_SHININESS_MAP", &features.shininess_map);
                define("HAS_NORMAL_MAP", &features.normal_map);
                define("HAS_REFLECTION", &features.reflection);
                define("HAS_SNOW", &features.snow);
                define("ALPHA_MODE", &format!("ALPHA_{}", features.alpha.key().to_uppercase()));
                define("HAS_VERTEX_ALPHAS", &features.vertex_alphas);
                define("TWO_SIDED", &features.two_sided);
                define("HAS_EMISSION", &features.emission);
                define("HAS_EMISSION_MAP", &features.emission_map);
                define("HAS_GEOMETRY_SHADER", &variant.has_geometry_shader);
                define("EMITS_POINTS", &u8::from(variant.emits_points));
                define("SHADOWS", &variant.shadows);
                define("SOFT_SHADOWS", &variant.soft_shadows);
                define("STEEPEST_SHADOW_SLOPE", &format!("{:?}", ShadowPlan::STEEPEST));
                define("UV_INSET_TARGET", &Draw::UV_INSET_TARGET);
                define("SNOW_DIFFUSE", &Material::SNOW_DIFFUSE);
                define("SNOW_SPECULAR", &Material::SNOW_SPECULAR);
            }
        }
        text
    }
}

/// Compiles each stage, given by its kind, file and text, and links them. A failure to link is blamed on `whole`.
pub fn link(
    program: &Owned<glow::Program>,
    stages: impl IntoIterator<Item = (u32, PathBuf, Expanded)>,
    whole: &Path,
) -> Result<()> {
    let gl = &program.gl;
    for (kind, file, source) in stages {
        unsafe {
            let shader = gl.create_shader(kind).map_err(Error::new)?;
            gl.shader_source(shader, &source.text);
            gl.compile_shader(shader);
            let failure = (!gl.get_shader_compile_status(shader)).then(|| gl.get_shader_info_log(shader));
            gl.attach_shader(program.name, shader);
            // An attached shader lives on until its program goes.
            gl.delete_shader(shader);
            if let Some(log) = failure {
                return Err(source.error(&log).in_file(file));
            }
        }
    }
    unsafe {
        gl.link_program(program.name);
        if !gl.get_program_link_status(program.name) {
            return Err(Error::new(gl.get_program_info_log(program.name).trim()).in_file(whole));
        }
    }
    Ok(())
}

pub struct Program {
    program: Owned<glow::Program>,
    locations: RefCell<HashMap<String, Option<glow::UniformLocation>>>,
}

impl Program {
    fn compile(gl: &Gl, sources: &ShaderSources, variant: Variant, constants: &Constants) -> Result<Self> {
        let program: Owned<glow::Program> = gl.create()?;
        let stages = variant.sources(sources)?.into_iter().map(|(kind, name, mut source)| {
            source.text = constants::write_into(source.text, constants);
            (kind, sources.folder().join(name), source)
        });
        link(&program, stages, sources.folder())?;
        Ok(Self { program, locations: RefCell::default() })
    }

    pub fn bind(&self) {
        unsafe { self.program.gl.use_program(Some(self.program.name)) };
    }

    /// Sets a uniform of the bound program. One that was compiled out is passed over.
    pub fn set(&self, name: &str, value: impl Uniform) {
        let (gl, mut locations) = (&self.program.gl, self.locations.borrow_mut());
        if !locations.contains_key(name) {
            locations.insert(name.to_owned(), unsafe { gl.get_uniform_location(self.program.name, name) });
        }
        if let Some(location) = &locations[name] {
            value.send(gl, location);
        }
    }
}

pub trait Uniform {
    fn send(self, gl: &glow::Context, location: &glow::UniformLocation);
}

macro_rules! uniforms {
    ($($type:ty: |$value:ident| $call:ident($($argument:expr),+);)+) => {$(
        impl Uniform for $type {
            fn send(self, gl: &glow::Context, location: &glow::UniformLocation) {
                let $value = self;
                unsafe { gl.$call(Some(location), $($argument),+) }
            }
        }
    )+};
}
uniforms! {
    bool: |value| uniform_1_i32(value.into());
    i32: |value| uniform_1_i32(value);
    f32: |value| uniform_1_f32(value);
    Vec2: |value| uniform_2_f32(value.x, value.y);
    Vec3: |value| uniform_3_f32(value.x, value.y, value.z);
    &[Vec3]: |value| uniform_3_f32_slice(bytemuck::cast_slice(value));
    Mat3: |value| uniform_matrix_3_f32_slice(false, &value.to_cols_array());
    Mat4: |value| uniform_matrix_4_f32_slice(false, &value.to_cols_array());
}

/// Past this many programs the cache starts afresh, so that an hour of trying settings does not fill the driver.
const MOST_PROGRAMS: usize = 64;

#[derive(Default)]
pub struct Programs {
    sources: ShaderSources,
    compiled: HashMap<Variant, Rc<Program>>,
    /// The variants of the last frame: what edited sources must compile for.
    pub in_use: Vec<Variant>,
    /// Edited sources failed for a variant that was not in use when they were set.
    pub late_error: Option<Error>,
    steady: Steady,
}

/// What the draws of the last frames had in common, for how many, and programs for just that.
#[derive(Default)]
struct Steady {
    draws: Vec<(Variant, Constants)>,
    frames: u32,
    programs: Vec<Rc<Program>>,
}

/// Each takes llvmpipe a tenth of a second to compile.
const MOST_STEADY_DRAWS: usize = 8;

impl Programs {
    pub fn get(&mut self, gl: &Gl, variant: Variant) -> Result<Rc<Program>> {
        if !self.in_use.contains(&variant) {
            self.in_use.push(variant);
        }
        if let Some(program) = self.compiled.get(&variant) {
            return Ok(program.clone());
        }
        if self.compiled.len() >= MOST_PROGRAMS {
            self.compiled.retain(|variant, _| self.in_use.contains(variant));
        }
        // If the built-in shaders fail too, the fault is the driver's and not the edit's.
        let program = Program::compile(gl, &self.sources, variant, &Vec::new()).or_else(|error| {
            Program::compile(gl, &ShaderSources::default(), variant, &Vec::new())
                .inspect(|_| self.late_error = Some(error))
        });
        let program = Rc::new(program.inspect_err(|_| self.in_use.retain(|other| *other != variant))?);
        self.compiled.insert(variant, program.clone());
        Ok(program)
    }

    pub fn of_draw(&mut self, gl: &Gl, plan: &PassPlan, index: usize) -> Result<Rc<Program>> {
        let steady = self.steady.programs.get(index).filter(|_| !matches!(plan.destination, Destination::Shadow(_)));
        steady.cloned().map_or_else(|| self.get(gl, plan.variant_of(index)), Ok)
    }

    /// Hears of each frame's last pass. Once nothing but the camera has changed for `patience` frames, the rest is
    /// compiled in as [`constants`].
    pub fn follow(&mut self, gl: &Gl, plan: &PassPlan, patience: u32) {
        let draws = &plan.loaded.world.draws;
        let described =
            draws.iter().enumerate().map(|(index, draw)| (plan.variant_of(index), constants::of_draw(plan, draw)));
        let draws: Vec<_> = described.take(if draws.len() <= MOST_STEADY_DRAWS { draws.len() } else { 0 }).collect();
        if draws != self.steady.draws {
            self.steady = Steady { draws, ..Steady::default() };
        }
        if self.steady.frames == patience && self.sources == ShaderSources::default() {
            let compile = |(variant, constants): &(Variant, Constants)| {
                Program::compile(gl, &self.sources, *variant, constants).map(Rc::new)
            };
            // The plain programs serve where GLSL cannot spell a number.
            self.steady.programs = self.steady.draws.iter().map(compile).collect::<Result<_>>().unwrap_or_default();
        }
        self.steady.frames = self.steady.frames.saturating_add(1);
    }

    #[cfg(test)]
    pub fn steady_count(&self) -> usize {
        self.steady.programs.len()
    }

    pub fn replace_sources(&mut self, gl: &Gl, sources: ShaderSources) -> Result<()> {
        let compile =
            |&variant: &Variant| Ok((variant, Rc::new(Program::compile(gl, &sources, variant, &Vec::new())?)));
        self.compiled = self.in_use.iter().map(compile).collect::<Result<_>>()?;
        (self.sources, self.late_error, self.steady) = (sources, None, Steady::default());
        Ok(())
    }
}
