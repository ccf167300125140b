//! A user's own shaders. The driver gets their text as it is, and is asked what uniforms and attributes they have.

use super::object::{Gl, Owned};
use super::program::link;
use super::sources::Expanded;
use crate::error::Result;
use crate::glsl::{Scalar, Shape, Stage, Type};
use crate::scene::Build;
use glow::HasContext;

pub struct UserProgram {
    pub program: Owned<glow::Program>,
    pub uniforms: Vec<Uniform>,
    /// Each one's name, the location that its source gives it, and the one that it has.
    pub attributes: Vec<(String, Option<u32>, u32)>,
    /// A buffer for each uniform block, and its size in bytes.
    pub blocks: Vec<(Owned<glow::Buffer>, usize)>,
}

/// One that is not an array, or one element of one.
pub struct Uniform {
    pub name: String,
    pub ty: Type,
    pub place: Place,
    /// As it was after linking.
    pub initial_bits: Vec<u32>,
}

pub enum Place {
    Plain(glow::UniformLocation),
    /// A number lies at `offset`, plus its column and its row times their strides, in bytes.
    InBlock {
        block: usize,
        offset: usize,
        strides: [usize; 2],
    },
}

fn type_of(constant: u32) -> Option<Type> {
    use glow::*;
    let vectors = [
        (Scalar::Float, [FLOAT, FLOAT_VEC2, FLOAT_VEC3, FLOAT_VEC4]),
        (Scalar::Int, [INT, INT_VEC2, INT_VEC3, INT_VEC4]),
        (Scalar::Uint, [UNSIGNED_INT, UNSIGNED_INT_VEC2, UNSIGNED_INT_VEC3, UNSIGNED_INT_VEC4]),
        (Scalar::Bool, [BOOL, BOOL_VEC2, BOOL_VEC3, BOOL_VEC4]),
    ];
    let matrices = [
        [FLOAT_MAT2, FLOAT_MAT2x3, FLOAT_MAT2x4],
        [FLOAT_MAT3x2, FLOAT_MAT3, FLOAT_MAT3x4],
        [FLOAT_MAT4x2, FLOAT_MAT4x3, FLOAT_MAT4],
    ];
    let vectors = vectors
        .into_iter()
        .flat_map(|(scalar, all)| all.into_iter().zip((1..).map(move |rows| Type::vector(scalar, rows))));
    let matrices = matrices
        .into_iter()
        .zip(2..)
        .flat_map(|(all, columns)| all.into_iter().zip((2..).map(move |rows| Type::matrix(columns, rows))));
    let mut all = vectors.chain(matrices).chain([(SAMPLER_2D, Type::Sampler2D), (SAMPLER_CUBE, Type::SamplerCube)]);
    all.find(|(known, _)| *known == constant).map(|(_, ty)| ty)
}

impl UserProgram {
    pub fn compile(gl: &Gl, build: &Build) -> Result<Self> {
        let (program, ours): (Owned<glow::Program>, _) = (gl.create()?, build.program.as_ref().ok());
        // Of several outputs without a location, a driver could take any for the colour.
        if let Some(color) = ours.and_then(|ours| ours.color.as_ref()).filter(|color| color.line > 0) {
            unsafe { gl.bind_frag_data_location(program.name, 0, &color.named.name) };
        }
        let [vertex, fragment] = &build.sources;
        let stages = [(glow::VERTEX_SHADER, vertex), (glow::FRAGMENT_SHADER, fragment)];
        link(
            &program,
            stages.map(|(kind, source)| (kind, source.name.as_str().into(), Expanded::plain(source))),
            fragment.name.as_ref(),
        )?;

        let name = program.name;
        let attribute = |index: u32| unsafe {
            let active = gl.get_active_attribute(name, index)?;
            let location = gl.get_attrib_location(name, &active.name)?;
            let is_placed = build.sources[Stage::Vertex as usize].text.contains("location");
            let given = ours.and_then(|ours| ours.attributes().find(|input| input.named.name == active.name));
            Some((active.name, given.map_or(is_placed.then_some(location), |input| input.location), location))
        };
        let block = |index: u32| unsafe {
            gl.uniform_block_binding(name, index, index);
            Ok((
                gl.create()?,
                gl.get_active_uniform_block_parameter_i32(name, index, glow::UNIFORM_BLOCK_DATA_SIZE) as usize,
            ))
        };
        unsafe {
            Ok(Self {
                uniforms: (0..gl.get_active_uniforms(name))
                    .filter_map(|index| uniforms_at(gl, name, index))
                    .flatten()
                    .collect(),
                attributes: (0..gl.get_active_attributes(name)).filter_map(attribute).collect(),
                blocks: (0..gl.get_program_parameter_i32(name, glow::ACTIVE_UNIFORM_BLOCKS) as u32)
                    .map(block)
                    .collect::<Result<_>>()?,
                program,
            })
        }
    }
}

/// `None` for a type that no scene can give a value.
fn uniforms_at(gl: &Gl, program: glow::Program, index: u32) -> Option<Vec<Uniform>> {
    let active = unsafe { gl.get_active_uniform(program, index)? };
    let ask =
        |what: u32| unsafe { gl.get_active_uniforms_parameter(program, &[index], what) }.first().copied().unwrap_or(-1);
    let (ty, array) =
        (type_of(active.utype)?, active.name.strip_suffix("[0]").or((active.size > 1).then_some(&active.name)));
    let element = |number: i32| {
        let name = array.map_or(active.name.clone(), |array| format!("{array}[{number}]"));
        let mut initial_bits = vec![0; ty.words() as usize];
        let place = match usize::try_from(ask(glow::UNIFORM_BLOCK_INDEX)) {
            Ok(block) => {
                let (offset, between) = (
                    ask(glow::UNIFORM_OFFSET) + number * ask(glow::UNIFORM_ARRAY_STRIDE),
                    ask(glow::UNIFORM_MATRIX_STRIDE) as usize,
                );
                let strides = if ask(glow::UNIFORM_IS_ROW_MAJOR) == 1 { [4, between] } else { [between, 4] };
                Place::InBlock { block, offset: offset as usize, strides }
            }
            Err(_) => unsafe {
                let location = gl.get_uniform_location(program, &name)?;
                match ty.shape().map(|shape| shape.scalar) {
                    Some(Scalar::Float) => {
                        gl.get_uniform_f32(program, &location, bytemuck::cast_slice_mut(&mut initial_bits))
                    }
                    Some(Scalar::Uint) => gl.get_uniform_u32(program, &location, &mut initial_bits),
                    _ => gl.get_uniform_i32(program, &location, bytemuck::cast_slice_mut(&mut initial_bits)),
                }
                Place::Plain(location)
            },
        };
        Some(Uniform { name, ty: ty.clone(), place, initial_bits })
    };
    Some((0..active.size).filter_map(element).collect())
}

/// Of the bound program.
pub fn send(
    gl: &glow::Context,
    location: &glow::UniformLocation,
    Shape { scalar, rows, columns }: Shape,
    bits: &[u32],
) {
    let (at, floats, ints) = (Some(location), bytemuck::cast_slice(bits), bytemuck::cast_slice(bits));
    unsafe {
        match (scalar, columns, rows) {
            (Scalar::Float, 1, 1) => gl.uniform_1_f32_slice(at, floats),
            (Scalar::Float, 1, 2) => gl.uniform_2_f32_slice(at, floats),
            (Scalar::Float, 1, 3) => gl.uniform_3_f32_slice(at, floats),
            (Scalar::Float, 1, _) => gl.uniform_4_f32_slice(at, floats),
            (Scalar::Float, 2, 2) => gl.uniform_matrix_2_f32_slice(at, false, floats),
            (Scalar::Float, 2, 3) => gl.uniform_matrix_2x3_f32_slice(at, false, floats),
            (Scalar::Float, 2, _) => gl.uniform_matrix_2x4_f32_slice(at, false, floats),
            (Scalar::Float, 3, 2) => gl.uniform_matrix_3x2_f32_slice(at, false, floats),
            (Scalar::Float, 3, 3) => gl.uniform_matrix_3_f32_slice(at, false, floats),
            (Scalar::Float, 3, _) => gl.uniform_matrix_3x4_f32_slice(at, false, floats),
            (Scalar::Float, _, 2) => gl.uniform_matrix_4x2_f32_slice(at, false, floats),
            (Scalar::Float, _, 3) => gl.uniform_matrix_4x3_f32_slice(at, false, floats),
            (Scalar::Float, ..) => gl.uniform_matrix_4_f32_slice(at, false, floats),
            (Scalar::Uint, _, 1) => gl.uniform_1_u32_slice(at, bits),
            (Scalar::Uint, _, 2) => gl.uniform_2_u32_slice(at, bits),
            (Scalar::Uint, _, 3) => gl.uniform_3_u32_slice(at, bits),
            (Scalar::Uint, ..) => gl.uniform_4_u32_slice(at, bits),
            (.., 1) => gl.uniform_1_i32_slice(at, ints),
            (.., 2) => gl.uniform_2_i32_slice(at, ints),
            (.., 3) => gl.uniform_3_i32_slice(at, ints),
            _ => gl.uniform_4_i32_slice(at, ints),
        }
    }
}
