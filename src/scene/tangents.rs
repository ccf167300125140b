//! Tangent frames for normal maps, by MikkTSpace, the convention that baking tools use.

use super::{Mesh, Winding};
use bevy_mikktspace::{Geometry, TangentSpace};
use glam::Vec4;

struct Corners<'a> {
    mesh: &'a Mesh,
    tangents: Vec<[f32; 4]>,
}

impl Corners<'_> {
    /// MikkTSpace expects counter-clockwise corners.
    fn index(&self, face: usize, corner: usize) -> usize {
        3 * face + if self.mesh.winding == Winding::Ccw { corner } else { 2 - corner }
    }

    fn vertex(&self, face: usize, corner: usize) -> usize {
        self.mesh.triangles.as_flattened()[self.index(face, corner)] as usize
    }
}

impl Geometry for Corners<'_> {
    fn num_faces(&self) -> usize {
        self.mesh.triangles.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.positions[self.vertex(face, corner)].into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.normals[self.vertex(face, corner)].into()
    }

    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        self.mesh.uvs[self.vertex(face, corner)].into()
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        let index = self.index(face, corner);
        if let Some(tangent) = space.map(|space| space.tangent_encoded()).filter(|t| Vec4::from(*t).is_finite()) {
            self.tangents[index] = tangent;
        }
    }
}

/// `mesh` must have normals and texture coordinates.
pub fn with_tangents(mesh: &Mesh) -> Mesh {
    let mut corners = Corners { mesh, tangents: vec![[1.0, 0.0, 0.0, 1.0]; 3 * mesh.triangles.len()] };
    // The library's error type has no variants.
    bevy_mikktspace::generate_tangents(&mut corners).ok();
    let (split, tangents) = mesh.split_by(corners.tangents);
    Mesh { tangents: tangents.into_iter().map(Vec4::from).collect(), ..split }
}
