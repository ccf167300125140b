//! Stage 1: each vertex goes from the model's space, through the world, to clip space, and indices join them into
//! triangles. The twin of `vertex.glsl` and `flat.geom`.

use super::lighting::illuminate;
use super::uniforms::{DrawState, Frame, unit};
use super::varyings::{Varyings, Vertex};
use crate::scene::{Shading, Visibility, painter};
use glam::{Mat3, Vec3, Vec4};

#[derive(Clone, Copy)]
pub struct Triangle<'a> {
    /// Counted through the whole scene: see [`crate::scene::World::locate`].
    pub number: u32,
    pub state: &'a DrawState<'a>,
    pub corners: [Vertex; 3],
}

/// The vertex shader. `offset` is the shift of the instance being drawn.
pub fn shade(frame: &Frame, state: &DrawState, offset: Vec3, index: usize) -> Vertex {
    let (mesh, material) = (state.mesh, &state.draw.material);
    // A mesh need not have every attribute.
    let normal = mesh.normals.get(index).copied().unwrap_or_default();
    let uv = mesh.uvs.get(index).copied().unwrap_or_default();
    let color = mesh.colors.get(index).copied().unwrap_or(Vec3::ONE);
    let tangent = mesh.tangents.get(index).copied().unwrap_or_default();

    let (position, clip_position) = transform(frame, state, offset, mesh.positions[index]);
    let mut v = Varyings { position, ..Varyings::default() };
    v.normal = unit(state.normal_matrix * normal);
    v.color = color;
    v.uv = state.uv_from_mesh.transform_point2(uv);
    v.tangent = unit(Mat3::from_mat4(state.world_from_model) * tangent.truncate()).extend(tangent.w * state.handedness);

    if state.features.shading == Shading::Gouraud {
        let light = illuminate(frame, state, v.position, v.normal, material.shininess);
        let colors = (frame.stages.surface_colors)(frame, state, light);
        v.color *= colors.lit;
        v.gloss = colors.gloss;
        v.snow = colors.snow;
    }
    Vertex { clip_position, varyings: v }
}

/// Where a point of the model is in the world, and in clip space.
pub fn transform(frame: &Frame, state: &DrawState, offset: Vec3, model: Vec3) -> (Vec3, Vec4) {
    let world = (state.world_from_model * model.extend(1.0)).truncate() + offset;
    (world, frame.matrices.clip_from_world * world.extend(1.0))
}

/// The geometry shader. Flat shading needs the whole triangle, for its centroid and its face normal.
fn shade_flat(frame: &Frame, state: &DrawState, corners: &mut [Vertex; 3]) {
    let [a, b, c] = corners.map(|corner| corner.varyings.position);
    let normal = unit(unit(b - a).cross(unit(c - a)) * state.mesh.winding.sign() * state.handedness);
    let mean_color = corners.iter().map(|corner| corner.varyings.color).sum::<Vec3>() / 3.0;
    let light = illuminate(frame, state, (a + b + c) / 3.0, normal, state.draw.material.shininess);
    let colors = (frame.stages.surface_colors)(frame, state, light);

    for Vertex { varyings: v, .. } in corners {
        v.normal = normal;
        v.color = mean_color * colors.lit;
        v.gloss = colors.gloss;
        v.snow = colors.snow;
    }
}

impl<'a> Triangle<'a> {
    fn new(frame: &Frame, state: &'a DrawState, number: u32, mut corners: [Vertex; 3]) -> Self {
        if state.features.shading == Shading::Flat {
            shade_flat(frame, state, &mut corners);
        }
        Self { number, state, corners }
    }

    /// One triangle by itself, which shares its vertices with no other.
    pub fn numbered(frame: &'a Frame, number: u32) -> Self {
        let address = frame.world.locate(number);
        let state = &frame.draws[address.draw];
        let offset = state.draw.offsets[address.instance];
        let shade = |index: u32| (frame.stages.shade_vertex)(frame, state, offset, index as usize);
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
pub fn triangles<'a>(
    frame: &'a Frame,
    mut on_shaded: impl FnMut(usize) + Send + 'a,
) -> Box<dyn Iterator<Item = Triangle<'a>> + Send + 'a> {
    if frame.render.visibility == Visibility::Painter {
        // Sorting tears meshes apart, so no vertex can be shared.
        let far_to_near = painter::far_to_near(frame.world, &frame.camera).into_iter();
        return Box::new(far_to_near.inspect(move |_| on_shaded(3)).map(|number| Triangle::numbered(frame, number)));
    }
    let instances = frame.draws.iter().flat_map(|state| (0..state.draw.offsets.len()).map(move |copy| (state, copy)));
    Box::new(instances.flat_map(move |(state, copy)| {
        // Each vertex is shaded once, however many triangles use it. That is what indices are for.
        let shade = |index: usize| (frame.stages.shade_vertex)(frame, state, state.draw.offsets[copy], index);
        let vertices: Vec<Vertex> = (0..state.mesh.positions.len()).map(shade).collect();
        on_shaded(vertices.len());

        let first_number = state.draw.first_in_scene + (copy * state.mesh.triangles.len()) as u32;
        state.mesh.triangles.iter().zip(first_number..).map(move |(indices, number)| {
            Triangle::new(frame, state, number, indices.map(|index| vertices[index as usize]))
        })
    }))
}
