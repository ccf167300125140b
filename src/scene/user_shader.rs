//! A user's shader as both renderers get it: its text, the CPU's program, and each uniform's and attribute's value.

use super::*;
use crate::error::Error;
use crate::glsl::{self, Problem, Program, Stage, Type};
use foldhash::HashMap;
use glam::{Mat4, Vec3, Vec4};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    /// Its path, or what else to call it in a message.
    pub name: String,
    pub text: String,
    /// The same, without the spaces and minus signs that word processors and web pages put in.
    pub code: String,
}

/// Two sources, compiled.
pub struct Build {
    pub sources: [Source; 2],
    pub program: Result<Program, Problem>,
}

impl Build {
    pub fn error_at(&self, stage: Stage, line: u32, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).on_line(line as usize).in_file(&self.sources[stage as usize].name)
    }

    pub fn error(&self) -> Option<Error> {
        self.program.as_ref().err().map(|problem| self.error_at(problem.stage, problem.line, &problem.cause))
    }

    pub fn problem_kind(&self) -> Option<glsl::Kind> {
        self.program.as_ref().err().map(|problem| problem.kind)
    }
}

#[derive(Clone)]
pub enum Image {
    Flat(Arc<Texture>),
    Cube(Arc<CubeMap>),
}

#[derive(Clone)]
pub struct UserShader {
    pub newest: Arc<Build>,
    /// The last that compiled: the newest, unless an edit has broken it.
    pub running: Option<Arc<Build>>,
    pub keys: ShaderKeys,
    /// By the samplers' names.
    pub images: HashMap<String, Image>,
}

/// What the uniforms that the scene supplies are made from. Each renderer brings its own matrices.
#[derive(Clone, Copy)]
pub struct Supplies {
    pub world_from_model: Mat4,
    pub view_from_world: Mat4,
    pub clip_from_view: Mat4,
    pub eye: Vec3,
    pub time_s: f32,
    pub size: Size,
}

impl Supplies {
    /// For one of a draw's copies.
    pub fn shifted(self, offset: Vec3) -> Self {
        Self { world_from_model: Mat4::from_translation(offset) * self.world_from_model, ..self }
    }

    /// A vector or a number is the start of the first column.
    fn matrix(&self, supplied: Supplied) -> Mat4 {
        let column = |vector: Vec4| Mat4::from_cols(vector, Vec4::ZERO, Vec4::ZERO, Vec4::ZERO);
        let view_from_model = self.view_from_world * self.world_from_model;
        match supplied {
            Supplied::Model => self.world_from_model,
            Supplied::View => self.view_from_world,
            Supplied::Projection => self.clip_from_view,
            Supplied::ModelView => view_from_model,
            Supplied::ViewProjection => self.clip_from_view * self.view_from_world,
            Supplied::ModelViewProjection => self.clip_from_view * view_from_model,
            Supplied::NormalMatrix => self.world_from_model.inverse().transpose(),
            Supplied::ViewNormalMatrix => view_from_model.inverse().transpose(),
            Supplied::Eye => column(self.eye.extend(1.0)),
            Supplied::Time => column(Vec4::splat(self.time_s)),
            Supplied::Resolution => column(self.size.to_vec2().extend(1.0).extend(1.0)),
            Supplied::Texture | Supplied::Environment => Mat4::ZERO,
        }
    }
}

impl UserShader {
    pub fn program(&self) -> Option<&Program> {
        self.running.as_ref()?.program.as_ref().ok()
    }

    /// The scene's own value for a uniform comes before one that is supplied. `None` leaves it as GLSL has it.
    pub fn bits(&self, name: &str, ty: &Type, supplies: &Supplies) -> Option<Vec<u32>> {
        let shape = ty.shape()?;
        let supplied = || {
            let matrix = supplies.matrix(self.keys.supplied(name, ty)?);
            Some(
                (0..shape.count())
                    .map(|at| matrix.col((at / shape.rows) as usize)[(at % shape.rows) as usize].into())
                    .collect(),
            )
        };
        let numbers: Vec<f64> = self.keys.numbers(name, ty).or_else(supplied)?;
        Some(numbers.into_iter().map(|number| shape.scalar.bits(number)).collect())
    }

    /// Whether the uniform may differ from one copy of an object to the next.
    pub fn follows_copy(&self, name: &str, ty: &Type) -> bool {
        ty.shape().is_some_and(|shape| shape.is_matrix()) && self.keys.supplied(name, ty).is_some()
    }

    pub fn image(&self, name: &str, ty: &Type) -> Option<&Image> {
        self.images.get(name).filter(|image| {
            matches!((image, ty), (Image::Flat(_), Type::Sampler2D) | (Image::Cube(_), Type::SamplerCube))
        })
    }

    /// Whether it is read, and neither the scene nor the source gives it a value.
    pub fn is_never_set(&self, glsl::Uniform { name, ty, initial_bits, first_read, .. }: &glsl::Uniform) -> bool {
        let is_supplied = ty.shape().is_some() && self.keys.supplied(name, ty).is_some();
        let is_set = is_supplied || self.keys.numbers(name, ty).is_some() || self.image(name, ty).is_some();
        first_read.is_some() && initial_bits.is_none() && !is_set
    }

    pub fn follows_time(&self) -> bool {
        let is_time =
            |name: &str| self.keys.supplied(name, &Type::FLOAT).is_some() && !self.keys.uniforms.contains_key(name);
        self.program().is_some_and(|program| {
            program.uniforms.iter().any(|one| one.first_read.is_some() && one.ty == Type::FLOAT && is_time(&one.name))
        })
    }
}

impl World {
    /// Each object's once.
    pub fn shaders(&self) -> impl Iterator<Item = (&Draw, &UserShader)> {
        let firsts = self.draws.iter().filter(|draw| draw.first_in_object == 0);
        firsts.filter_map(|draw| Some((draw, draw.material.shader.as_deref()?)))
    }

    /// Why Close2GL is not running the newest text of some shader.
    pub fn shader_error(&self) -> Option<Error> {
        self.shaders().find_map(|(_, shader)| shader.newest.error())
    }
}

impl Mesh {
    /// With its missing components filled in as OpenGL fills them.
    pub fn attribute(&self, attribute: Option<Attribute>, index: usize) -> Vec4 {
        let normal = || self.normals.get(index).copied().unwrap_or_default();
        let tangent = || self.tangents.get(index).copied().unwrap_or(Vec4::W);
        match attribute {
            None => Vec4::W,
            Some(Attribute::Position) => self.positions[index].extend(1.0),
            Some(Attribute::Normal) => normal().extend(1.0),
            Some(Attribute::Uv) => self.uvs.get(index).copied().unwrap_or_default().extend(0.0).extend(1.0),
            Some(Attribute::Tangent) => tangent(),
            Some(Attribute::Bitangent) => (normal().cross(tangent().truncate()) * tangent().w).extend(1.0),
            Some(Attribute::Color) => {
                self.colors.get(index).unwrap_or(&Vec3::ONE).extend(self.alphas.get(index).copied().unwrap_or(1.0))
            }
        }
    }
}
