//! Which side of each triangle is its outside. Where a file leaves that in doubt, both sides are lit.

use super::edges::Edges;
use crate::import::model::Part;
use crate::scene::{Mesh, Winding};
use glam::{DVec3, Vec3};
use std::cell::Cell;
use std::sync::Arc;

/// A sum over some triangles, taken as counter-clockwise.
#[derive(Clone, Copy, Default)]
struct Tally {
    area: f64,
    /// The area whose stored normals point to its outside, and to its inside.
    outward: f64,
    inward: f64,
}

impl Tally {
    fn of(mesh: &Mesh, edges: &Edges, triangles: impl Iterator<Item = usize>) -> Self {
        triangles.fold(Self::default(), |sum, triangle| {
            let stored: Vec3 = mesh.triangles[triangle].iter().filter_map(|&at| mesh.normals.get(at as usize)).sum();
            let (area, agreement) = (edges.areas[triangle], edges.normals[triangle].dot(stored));
            let share = |is_so: bool| if is_so { area } else { 0.0 };
            Self {
                area: sum.area + area,
                outward: sum.outward + share(agreement > 0.0),
                inward: sum.inward + share(agreement < 0.0),
            }
        })
    }

    /// The winding that nearly all the stored normals agree with.
    fn favoured(self) -> Option<Winding> {
        let sides = [(self.outward, Winding::Ccw), (self.inward, Winding::Cw)];
        sides.into_iter().find(|(area, _)| *area > 0.9 * self.area).map(|(_, winding)| winding)
    }
}

/// The winding that makes the volume positive, if the surface is closed or nearly so.
fn by_volume(mesh: &Mesh, edges: &Edges, triangles: impl Iterator<Item = usize> + Clone) -> Option<Winding> {
    let corner = |triangle: usize| mesh.positions[mesh.triangles[triangle][0] as usize].as_dvec3();
    let center = triangles.clone().map(corner).sum::<DVec3>() / triangles.clone().count() as f64;
    let (mut volume, mut unsigned_volume, mut area, mut opening) = (0.0, 0.0, 0.0, DVec3::ZERO);
    for triangle in triangles {
        let normal = edges.normals[triangle].as_dvec3() * edges.areas[triangle];
        let cone = normal.dot(corner(triangle) - center);
        (volume, unsigned_volume) = (volume + cone, unsigned_volume + cone.abs());
        (area, opening) = (area + edges.areas[triangle], opening + normal);
    }
    // The area normals of a closed surface cancel. So do a tube's, and its volume has the right sign too.
    let is_closed = opening.length() < 0.05 * area && volume.abs() > 0.01 * unsigned_volume + 1e-6 * area.powf(1.5);
    is_closed.then_some(if volume < 0.0 { Winding::Cw } else { Winding::Ccw })
}

fn turn_over(mesh: &mut Mesh, edges: &mut Edges, triangles: &[usize]) {
    for &triangle in triangles {
        Arc::make_mut(&mut mesh.triangles)[triangle].swap(1, 2);
        edges.normals[triangle] = -edges.normals[triangle];
    }
}

/// Makes each connected piece wind as most of it does. Returns the pieces, and how many triangles were turned.
fn align_neighbours(mesh: &mut Mesh, edges: &mut Edges) -> (Vec<Vec<u32>>, usize) {
    let (differs, mut pieces, mut turned) = (vec![Cell::new(false); edges.areas.len()], Vec::new(), Vec::new());
    let joins = |_, from: usize, (to, winds_otherwise): (usize, bool)| {
        differs[to].set(differs[from].get() != winds_otherwise);
        true
    };
    edges.flood(joins, |piece| {
        let triangles = || piece.iter().map(|&triangle| triangle as usize);
        let signed_area = |triangle: usize| edges.areas[triangle] * if differs[triangle].get() { -1.0 } else { 1.0 };
        let keeps_first = triangles().map(signed_area).sum::<f64>() >= 0.0;
        turned.extend(triangles().filter(|&triangle| differs[triangle].get() == keeps_first));
        pieces.push(piece.to_vec());
    });
    turn_over(mesh, edges, &turned);
    (pieces, turned.len())
}

/// Where the stored normals say that whole pieces wind differently, turns those of less area. Returns how many triangles.
fn align_pieces(mesh: &mut Mesh, edges: &mut Edges, pieces: &[Vec<u32>]) -> usize {
    let tallies: Vec<Tally> =
        pieces.iter().map(|piece| Tally::of(mesh, edges, piece.iter().map(|&at| at as usize))).collect();
    let [ccw, cw, unclear] = [Some(Winding::Ccw), Some(Winding::Cw), None]
        .map(|winding| tallies.iter().filter(|tally| tally.favoured() == winding).map(|tally| tally.area).sum::<f64>());
    let odd = Some(if ccw < cw { Winding::Ccw } else { Winding::Cw });
    let odd_pieces =
        pieces.iter().zip(&tallies).filter(|(_, tally)| tally.favoured() == odd && unclear < 0.1 * (ccw + cw));
    let turned: Vec<usize> = odd_pieces.flat_map(|(piece, _)| piece).map(|&triangle| triangle as usize).collect();
    turn_over(mesh, edges, &turned);
    turned.len()
}

/// Sets the mesh's winding, and its materials' sides. Returns whether its stored normals are wrong.
pub fn settle(mesh: &mut Mesh, edges: &mut Edges, parts: &mut [Part], notes: &mut Vec<String>) -> bool {
    let (pieces, turned) = align_neighbours(mesh, edges);
    let turned = turned + if mesh.normals.is_empty() { 0 } else { align_pieces(mesh, edges, &pieces) };
    let all = 0..mesh.triangles.len();
    let (tally, enclosing) = (Tally::of(mesh, edges, all.clone()), by_volume(mesh, edges, all));
    let by_normals = if tally.inward > tally.outward { Winding::Cw } else { Winding::Ccw };

    // A closed room's walls face inwards. So do those of a model that is inside out, and nothing tells the two apart.
    let may_be_room = match (enclosing, tally.favoured()) {
        (Some(enclosing), Some(favoured)) => enclosing != favoured,
        (enclosing, _) => enclosing == Some(Winding::Cw) && mesh.normals.is_empty(),
    };
    // Counter-clockwise corners and normals that agree are every format's rule, and are believed.
    mesh.winding = tally.favoured().filter(|&winding| winding == Winding::Ccw).or(enclosing).unwrap_or(by_normals);
    let is_inside_out = |piece: &Vec<u32>| {
        let triangles = piece.iter().map(|&triangle| triangle as usize);
        triangles.clone().all(|triangle| edges.neighbours(triangle).count() == 3)
            && by_volume(mesh, edges, triangles) == Some(mesh.winding.reversed())
    };
    let doubt = match turned {
        1.. => Some(format!("{turned} triangles wound against the rest were turned over")),
        _ if may_be_room => Some("it is closed and may face inwards, as a room does".into()),
        _ => (pieces.len() > 1 && mesh.normals.is_empty() && pieces.iter().any(is_inside_out))
            .then(|| "a piece of it faces inwards".into()),
    };
    if let Some(doubt) = doubt {
        notes.push(format!("{doubt}; both sides are lit"));
        parts.iter_mut().for_each(|part| part.material.is_two_sided = true);
    }
    parts.iter_mut().for_each(|part| mind_doubles(part, edges, notes));

    // Mirrored normals score a third or more. Those that were computed from a mixed winding are wrong just there.
    let wrong = if mesh.winding == Winding::Ccw { tally.inward } else { tally.outward };
    wrong > tally.area * if turned > 0 { 0.001 } else { 0.1 }
}

/// A sheet is often given twice, back to back, for viewers that cull. Without culling the two fight for each pixel.
fn mind_doubles(Part { triangles, material }: &mut Part, edges: &Edges, notes: &mut Vec<String>) {
    let doubled: f64 =
        triangles.clone().filter(|&triangle| edges.is_doubled[triangle]).map(|triangle| edges.areas[triangle]).sum();
    let share = doubled / edges.areas[triangles.clone()].iter().sum::<f64>();
    if share > 0.99 {
        material.hides_back = true;
        notes.push("its faces are doubled back to back, so each is shown only from its front".into());
    } else if share > 0.02 && !std::mem::replace(&mut material.is_two_sided, true) {
        notes.push("some faces are doubled back to back; both sides are lit".into());
    }
}
