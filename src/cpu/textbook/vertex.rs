//! Stage 1: each vertex goes from the model's space, through the world, to clip space, and indices join them into
//! triangles. The twin of `vertex.glsl` and `flat.geom`.

use super::lighting::{direction_to_eye, illuminate};
use super::uniforms::{DrawState, Frame, unit};
use super::varyings::{Varyings, Vertex};
use crate::scene::{DrawingOrder, Features, Shading};
use glam::{Mat3, Vec3, Vec4};

#[derive(Clone, Copy)]
pub struct Triangle<'a> {
    /// Counted through the whole scene: see [`crate::scene::World::locate`].
    pub number: u32,
    pub state: &'a DrawState<'a>,
    pub corners: [Vertex; 3],
    /// Known only where it matters: for two-sided lighting.
    pub is_front: bool,
}

/// The vertex shader. `offset` is the shift of the instance being drawn.
pub fn shade(frame: &Frame, state: &DrawState, offset: Vec3, index: usize) -> Vertex {
    let mesh = state.mesh;
    // A mesh need not have every attribute.
    let normal = mesh.normals.get(index).copied().unwrap_or_default();
    let uv = mesh.uvs.get(index).copied().unwrap_or_default();
    let color = mesh.colors.get(index).copied().unwrap_or(Vec3::ONE);
    let tangent = mesh.tangents.get(index).copied().unwrap_or_default();

    let (position, clip_position) = transform(frame, state, offset, mesh.positions[index]);
    let mut v = Varyings { position, ..Varyings::default() };
    v.normal = unit(state.normal_matrix * normal);
    v.color = color;
    v.alpha = mesh.alphas.get(index).copied().unwrap_or(1.0);
    v.uv = state.uv_from_mesh.transform_point2(uv);
    v.tangent = unit(Mat3::from_mat4(state.world_from_model) * tangent.truncate()).extend(tangent.w * state.handedness);

    if state.features.shading == Shading::Gouraud && !state.features.two_sided {
        light_corner(frame, state, v.position, &mut v);
    }
    Vertex { clip_position, varyings: v }
}

/// The draw's own vertex shader, if it has one, decides where the vertex lands.
fn run(frame: &Frame, state: &DrawState, copy: usize, index: usize) -> Vertex {
    let vertex = (frame.stages.shade_vertex)(frame, state, state.draw.offsets[copy], index);
    state
        .program
        .as_ref()
        .map_or(vertex, |program| Vertex { clip_position: program.clip_position(copy, index), ..vertex })
}

/// Lights a corner as if it stood at `position`.
fn light_corner(frame: &Frame, state: &DrawState, position: Vec3, v: &mut Varyings) {
    let light = illuminate(frame, state, position, v.normal, state.draw.material.shininess);
    let colors = (frame.stages.surface_colors)(frame, state, light);
    v.color *= colors.lit;
    v.gloss = colors.gloss;
    v.snow = colors.snow;
}

/// Where a point of the model is in the world, and in clip space.
pub fn transform(frame: &Frame, state: &DrawState, offset: Vec3, model: Vec3) -> (Vec3, Vec4) {
    let world = (state.world_from_model * model.extend(1.0)).truncate() + offset;
    (world, frame.matrices.clip_from_world * world.extend(1.0))
}

impl<'a> Triangle<'a> {
    /// The geometry shader. Only the whole triangle has a centroid, a face normal and a side that the eye sees.
    fn new(frame: &Frame, state: &'a DrawState, number: u32, mut corners: [Vertex; 3]) -> Self {
        let Features { shading, two_sided, .. } = state.features;
        let [a, b, c] = corners.map(|corner| corner.varyings.position);
        let ccw_normal = || unit(b - a).cross(unit(c - a));
        let is_front = !two_sided || ccw_normal().dot(direction_to_eye(frame, a)) * state.front_winding.sign() > 0.0;
        let side = if is_front { 1.0 } else { -1.0 };

        if shading == Shading::Flat {
            let normal = unit(ccw_normal() * state.mesh.winding.sign() * state.handedness) * side;
            let color = corners.iter().map(|corner| corner.varyings.color).sum::<Vec3>() / 3.0;
            let mut face = Varyings { normal, color, ..Varyings::default() };
            light_corner(frame, state, (a + b + c) / 3.0, &mut face);
            for Vertex { varyings: v, .. } in &mut corners {
                (v.normal, v.color, v.gloss, v.snow) = (face.normal, face.color, face.gloss, face.snow);
            }
        } else if shading == Shading::Gouraud && two_sided {
            for Vertex { varyings: v, .. } in &mut corners {
                v.normal *= side;
                light_corner(frame, state, v.position, v);
            }
        }
        Self { number, state, corners, is_front }
    }

    /// One triangle by itself, which shares its vertices with no other.
    pub fn numbered(frame: &'a Frame, number: u32) -> Self {
        let address = frame.world.locate(number);
        let state = &frame.draws[address.draw];
        let shade = |index: u32| run(frame, state, address.instance, index as usize);
        Self::new(frame, state, number, state.mesh.triangles[address.triangle].map(shade))
    }

    pub fn clip_positions(&self) -> [Vec4; 3] {
        self.corners.each_ref().map(|corner| corner.clip_position)
    }

    /// From the corners' shares in a point of the surface to their shares in its image on screen.
    pub fn screen_weights(&self, weights: Vec3) -> Vec3 {
        let times_w = weights * Vec3::from(self.clip_positions().map(|corner| corner.w));
        times_w / times_w.element_sum()
    }
}

/// The scene's triangles in drawing order. `on_shaded` hears how many vertices the shader has just run on.
pub fn triangles<'a>(frame: &'a Frame, on_shaded: impl Fn(usize) + Copy + 'a) -> impl Iterator<Item = Triangle<'a>> {
    let unsorted = &frame.draws[..frame.world.first_sorted_draw(frame.render)];
    let instances = unsorted.iter().flat_map(|state| (0..state.draw.offsets.len()).map(move |copy| (state, copy)));
    let in_order = instances.flat_map(move |(state, copy)| {
        // Each vertex is shaded once, however many triangles use it. That is what indices are for.
        let shade = |index: usize| run(frame, state, copy, index);
        let vertices: Vec<Vertex> = (0..state.mesh.positions.len()).map(shade).collect();
        on_shaded(vertices.len());

        let first_number = state.draw.first_in_scene + (copy * state.mesh.triangles.len()) as u32;
        state.mesh.triangles.iter().zip(first_number..).map(move |(indices, number)| {
            Triangle::new(frame, state, number, indices.map(|index| vertices[index as usize]))
        })
    });
    // Sorting tears meshes apart, so no vertex can be shared.
    let sorted = DrawingOrder::new(frame.world, frame.render, &frame.camera).far_to_near.into_iter();
    in_order.chain(sorted.inspect(move |_| on_shaded(3)).map(|number| Triangle::numbered(frame, number)))
}
