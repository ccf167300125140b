//! A small mesh's vertices, as `objects.vertices` lists them and as the window lets them be dragged.

use super::Mesh;
use crate::error::{Result, refuse};
use glam::Vec3;

/// More handles than this would hide the mesh.
pub const MOST: usize = 64;

/// The places where the mesh has vertices, in the order of their first use; and which of them each vertex is at.
/// `None` if there are more than [`MOST`].
pub fn places(mesh: &Mesh) -> Option<(Vec<Vec3>, Vec<usize>)> {
    let (mut places, mut numbers) = (Vec::<Vec3>::new(), Vec::new());
    for &position in &mesh.positions {
        // The two sides of a seam can be a rounding error apart.
        let is_same = |place: &Vec3| place.abs_diff_eq(position, 1e-6 * position.abs().max_element());
        numbers.push(places.iter().position(is_same).unwrap_or(places.len()));
        places.extend((numbers.last() == Some(&places.len())).then_some(position));
        if places.len() > MOST {
            return None;
        }
    }
    Some((places, numbers))
}

/// The mesh with its vertices at other places, and so without its normals.
pub fn moved(mesh: &Mesh, to: &[Vec3]) -> Result<Mesh> {
    let Some((from, numbers)) = places(mesh) else { refuse!("`vertices` is for a mesh of at most {MOST}") };
    if from.len() != to.len() {
        refuse!("`vertices` lists {}, and the mesh has {}", to.len(), from.len());
    }
    let normals = if mesh.is_point_cloud { mesh.normals.clone() } else { Vec::new() };
    Ok(Mesh { positions: numbers.into_iter().map(|number| to[number]).collect(), normals, ..mesh.clone() })
}
