//! The vertex shader, for the corners of sixteen visible triangles: the twin of `vertex.glsl` and `flat.geom`.

use super::interpolate::Batch;
use super::lighting::{direction_to_eye, surface_colors};
use super::varyings::slot;
use crate::cpu::fast::frame::{DrawState, Frame};
use crate::cpu::fast::gather::{components, four_words};
use crate::cpu::fast::lanes::{Floats, Vec3s, Words, splat};
use crate::cpu::fast::vertex;
use crate::scene::Shading;
use fearless_simd::prelude::*;
use glam::{Mat3, Vec3};

/// The vertex shader's `out` variables.
#[derive(Clone, Copy)]
pub struct Corner<S: Simd> {
    pub clip_position: [Floats<S>; 4],
    pub varyings: [Floats<S>; slot::SLOPES],
}

impl<S: Simd> Corner<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { clip_position: [splat(simd, 1.0); 4], varyings: [splat(simd, 1.0); slot::SLOPES] }
    }

    #[inline(always)]
    fn get(&self, slot: usize) -> Vec3s<S> {
        Vec3s { x: self.varyings[slot], y: self.varyings[slot + 1], z: self.varyings[slot + 2] }
    }

    #[inline(always)]
    fn set(&mut self, slot: usize, value: Vec3s<S>) {
        self.varyings[slot..slot + 3].copy_from_slice(&value.to_array());
    }
}

#[inline(always)]
fn fetch<S: Simd>(values: &[Vec3], indices: Words<S>) -> Vec3s<S> {
    let [x, y, z, _] = components(values, indices);
    Vec3s { x, y, z }
}

#[inline(always)]
pub fn shade<S: Simd>(simd: S, frame: &Frame, state: &DrawState, batch: &Batch, corners: &mut [Corner<S>; 3]) {
    let (mesh, shading) = (state.mesh, state.features.shading);
    let offset = match &state.draw.offsets[..] {
        &[only] => Vec3s::splat(simd, only),
        offsets => fetch(offsets, batch.instances.load(simd)),
    };
    let vertices = four_words(bytemuck::cast_slice(&mesh.triangles), batch.triangles.load(simd) * 3);

    for (out, vertices) in corners.iter_mut().zip(vertices) {
        let model = fetch(&mesh.positions, vertices);
        let position @ [x, y, z] = vertex::world_position(&state.world_from_model, offset.to_array(), model.to_array());
        out.clip_position = vertex::clip_position(&frame.matrices.clip_from_world, position);
        out.set(slot::POSITION, Vec3s { x, y, z });
        if shading != Shading::Unlit {
            out.set(slot::NORMAL, fetch(&mesh.normals, vertices).transformed(&state.normal_matrix).unit());
        }
        if state.features.vertex_colors {
            out.set(slot::COLOR, fetch(&mesh.colors, vertices));
        }
        if state.needs.alpha {
            out.varyings[slot::ALPHA] = components(&mesh.alphas, vertices)[0];
        }
        if state.needs.uv {
            let [u, v, ..] = components(&mesh.uvs, vertices);
            let (scale, shift) = (state.uv_from_mesh.matrix2.diagonal(), state.uv_from_mesh.translation);
            let (u, v) = (u * scale.x + shift.x, v * scale.y + shift.y);
            out.varyings[slot::UV] = u;
            out.varyings[slot::UV + 1] = v;
        }
        if state.needs.tangent {
            let [x, y, z, sign] = components(&mesh.tangents, vertices);
            out.set(slot::TANGENT, Vec3s { x, y, z }.transformed(&Mat3::from_mat4(state.world_from_model)).unit());
            out.varyings[slot::TANGENT + 3] = sign * state.handedness;
        }
    }

    let [a, b, c] = [corners[0].get(slot::POSITION), corners[1].get(slot::POSITION), corners[2].get(slot::POSITION)];
    let mut side = splat(simd, 1.0);
    if state.features.two_sided {
        let facing = (b - a).unit().cross((c - a).unit()).dot(direction_to_eye(frame, a)) * state.front_winding.sign();
        side = facing.simd_gt(0.0).select(side, -side);
        // With its whole frame turned round, a normal map's normal is reversed too.
        for out in corners.iter_mut() {
            out.set(slot::NORMAL, out.get(slot::NORMAL) * side);
            out.varyings[slot::TANGENT..slot::TANGENT + 4].iter_mut().for_each(
                #[inline(always)]
                |component| *component *= side,
            );
        }
    }
    if shading == Shading::Flat {
        let normal = ((b - a).unit().cross((c - a).unit()) * (side * (mesh.winding.sign() * state.handedness))).unit();
        let third = Vec3::splat(1.0 / 3.0);
        let mean_color =
            (corners[0].get(slot::COLOR) + corners[1].get(slot::COLOR) + corners[2].get(slot::COLOR)) * third;
        corners[0].set(slot::NORMAL, normal);
        corners[0].set(slot::COLOR, mean_color);
        light_corner(frame, state, (a + b + c) * third, &mut corners[0]);
        let [first, others @ ..] = corners;
        for other in others {
            other.varyings[slot::NORMAL..slot::TANGENT].copy_from_slice(&first.varyings[slot::NORMAL..slot::TANGENT]);
        }
    } else if shading == Shading::Gouraud {
        for out in corners.iter_mut() {
            light_corner(frame, state, out.get(slot::POSITION), out);
        }
    }
}

#[inline(always)]
fn light_corner<S: Simd>(frame: &Frame, state: &DrawState, position: Vec3s<S>, out: &mut Corner<S>) {
    let colors = surface_colors(frame, state, position, out.get(slot::NORMAL));
    out.set(slot::COLOR, out.get(slot::COLOR) * colors.lit);
    out.set(slot::GLOSS, colors.gloss);
    out.set(slot::SNOW, colors.snow);
}
