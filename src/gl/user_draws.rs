//! Which of a user's programs each draw gets, and giving it its uniforms, images and attributes.

use super::matrices;
use super::object::{Gl, Owned};
use super::resources::{Uploads, upload_buffer};
use super::uniforms::Binder;
use super::user_program::{Place, UserProgram, send};
use crate::error::{Error, Result};
use crate::glsl::{Kind, Type};
use crate::scene::*;
use foldhash::HashMap;
use glam::Vec4;
use glow::HasContext;
use std::rc::Rc;

/// OpenGL 3.3 has at least so many.
const ATTRIBUTE_COUNT: u32 = 16;

pub struct UserDraws {
    compiled: Uploads<Build, Result<Rc<UserProgram>>>,
    /// By each object's number and title: the last of its programs that the driver took.
    programs: HashMap<(usize, String), Rc<UserProgram>>,
    /// One list of `vec4` after another, in the order of [`Attribute`].
    attributes: Uploads<Mesh, Owned<glow::Buffer>>,
    vertex_array: Owned<glow::VertexArray>,
    /// Why the newest text of some shader is not drawing.
    pub error: Option<Error>,
}

impl UserDraws {
    pub fn new(gl: &Gl) -> Result<Self> {
        Ok(Self {
            compiled: Uploads::new(),
            programs: HashMap::default(),
            attributes: Uploads::new(),
            vertex_array: gl.create()?,
            error: None,
        })
    }

    pub fn prepare(&mut self, gl: &Gl, world: &World) -> Result<()> {
        let compile = |build: &Build| match build.error().filter(|_| build.problem_kind() == Some(Kind::TooLarge)) {
            Some(error) => Ok(Err(error)),
            None => Ok(UserProgram::compile(gl, build).map(Rc::new)),
        };
        self.compiled.update(world.shaders().map(|(_, shader)| &shader.newest), compile)?;
        let mut earlier = std::mem::take(&mut self.programs);
        self.error = None;
        for (draw, shader) in world.shaders() {
            let key = (draw.object, draw.title.clone());
            let newest = self
                .compiled
                .get(&shader.newest)
                .cloned()
                .and_then(|compiled| compiled.map_err(|error| self.error = Some(error)).ok());
            self.programs.extend(newest.or(earlier.remove(&key)).map(|program| (key, program)));
        }
        let meshes = world.draws.iter().filter(|draw| draw.material.shader.is_some()).map(|draw| &draw.mesh);
        self.attributes.update(meshes, |mesh| {
            let list = |&attribute: &Attribute| {
                (0..mesh.positions.len()).map(move |index| mesh.attribute(Some(attribute), index))
            };
            upload_buffer(gl, bytemuck::cast_slice(&Attribute::ALL.iter().flat_map(list).collect::<Vec<Vec4>>()))
        })
    }

    /// `None` is the built-in shading.
    pub fn of<'a>(&'a self, draw: &'a Draw) -> Option<UserDraw<'a>> {
        let shader = draw.material.shader.as_deref()?;
        Some(UserDraw { all: self, draw, shader, program: self.programs.get(&(draw.object, draw.title.clone()))? })
    }
}

pub struct UserDraw<'a> {
    all: &'a UserDraws,
    draw: &'a Draw,
    shader: &'a UserShader,
    program: &'a UserProgram,
}

impl UserDraw<'_> {
    /// The program, its images and the vertex array.
    pub fn bind(&self, binder @ Binder { gl, resources, .. }: &Binder) {
        let (render, mesh) = (&binder.plan.loaded.scene.render, &self.draw.mesh);
        unsafe {
            gl.use_program(Some(self.program.program.name));
            // Unit 0 is left to any sampler of a kind that is not known here.
            for (uniform, unit) in self.program.uniforms.iter().filter(|uniform| uniform.ty.shape().is_none()).zip(1..)
            {
                let Place::Plain(location) = &uniform.place else { continue };
                let target = if uniform.ty == Type::SamplerCube { glow::TEXTURE_CUBE_MAP } else { glow::TEXTURE_2D };
                gl.uniform_1_i32(Some(location), unit);
                gl.active_texture(glow::TEXTURE0 + unit as u32);
                gl.bind_texture(target, None);
                let image = self.shader.image(&uniform.name, &uniform.ty).and_then(|image| match image {
                    Image::Flat(texture) => Some((resources.textures.get(texture)?, texture.sampler(render))),
                    Image::Cube(cube) => Some((resources.cube_maps.get(cube)?, Sampler::bilinear(Wrap::Clamp))),
                });
                image.into_iter().for_each(|(texture, sampler)| binder.bind_image(target, texture, sampler));
            }
            gl.bind_vertex_array(Some(self.all.vertex_array.name));
            gl.bind_buffer(glow::ARRAY_BUFFER, self.all.attributes.get(mesh).map(|buffer| buffer.name));
            (0..ATTRIBUTE_COUNT).for_each(|location| gl.disable_vertex_attrib_array(location));
            for (name, given, location) in &self.program.attributes {
                let Some(attribute) = self.shader.keys.attribute(name, *given) else {
                    gl.vertex_attrib_4_f32(*location, 0.0, 0.0, 0.0, 1.0);
                    continue;
                };
                gl.enable_vertex_attrib_array(*location);
                let first_byte = attribute as usize * mesh.positions.len() * size_of::<Vec4>();
                gl.vertex_attrib_pointer_f32(*location, 4, glow::FLOAT, false, 0, first_byte as i32);
            }
        }
    }

    /// For one copy. After the first, only what can differ is set again.
    pub fn set_uniforms(&self, Binder { gl, plan, .. }: &Binder, copy: usize, is_first: bool) {
        let camera = plan.loaded.scene.camera.repaired().0;
        let supplies = Supplies {
            world_from_model: self.draw.world_from_model,
            view_from_world: matrices::view_from_world(&camera),
            clip_from_view: matrices::clip_from_view(&camera, plan.size),
            eye: camera.eye,
            time_s: plan.loaded.time_s,
            size: plan.size,
        };
        let supplies = supplies.shifted(self.draw.offsets[copy]);
        let mut blocks: Vec<Vec<u8>> = self.program.blocks.iter().map(|(_, size)| vec![0; *size]).collect();
        for uniform in &self.program.uniforms {
            let is_due = is_first || !blocks.is_empty() || self.shader.follows_copy(&uniform.name, &uniform.ty);
            let Some(shape) = uniform.ty.shape().filter(|_| is_due) else { continue };
            let given = self.shader.bits(&uniform.name, &uniform.ty, &supplies);
            match (&uniform.place, given.as_ref().unwrap_or(&uniform.initial_bits)) {
                (Place::Plain(location), bits) => send(gl, location, shape, bits),
                (Place::InBlock { block, offset, strides }, bits) => {
                    for (index, bits) in bits.iter().enumerate() {
                        let at = offset
                            + index / shape.rows as usize * strides[0]
                            + index % shape.rows as usize * strides[1];
                        blocks[*block]
                            .get_mut(at..at + 4)
                            .into_iter()
                            .for_each(|bytes| bytes.copy_from_slice(&bits.to_ne_bytes()));
                    }
                }
            }
        }
        for (((buffer, _), bytes), binding) in self.program.blocks.iter().zip(&blocks).zip(0..) {
            unsafe {
                gl.bind_buffer_base(glow::UNIFORM_BUFFER, binding, Some(buffer.name));
                gl.buffer_data_u8_slice(glow::UNIFORM_BUFFER, bytes, glow::STREAM_DRAW);
            }
        }
    }
}
