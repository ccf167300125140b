//! One primitive's vertices and triangles, with its default morph weights and its skin applied.

use super::accessors::{Accessors, Values};
use super::asset::{Asset, Json, JsonExt};
use super::nodes::{PlacedMesh, Tree};
use crate::error::{Result, refuse};
use crate::import::readers::polygon;
use crate::import::readers::raw::{RawModel, normal_matrix};
use glam::{DMat4, Vec2};
use std::rc::Rc;

const TRIANGLES: usize = 4;
const STRIP: usize = 5;
const FAN: usize = 6;

pub struct Primitive<'a> {
    pub json: Json<'a>,
    pub mesh: &'a PlacedMesh<'a>,
    pub asset: &'a Asset<'a>,
}

/// Gives an attribute by its name and its least width.
type Lists<'a> = &'a dyn Fn(&str, usize) -> Result<Option<Rc<Values>>>;

impl Primitive<'_> {
    fn mode(&self) -> usize {
        self.json.at("mode").index().unwrap_or(TRIANGLES)
    }

    pub fn has_faces(&self) -> bool {
        (TRIANGLES..=FAN).contains(&self.mode())
    }

    /// The vertices and triangles that one copy can have, from what the file declares.
    fn counts(&self) -> [u64; 2] {
        let count =
            |index: Json| Some(self.asset.entry("accessors", index).ok()?.at("count").index()?.min(1 << 40) as u64);
        let vertices = count(self.json.at("attributes").at("POSITION")).unwrap_or(0);
        let corners = count(self.json.at("indices")).unwrap_or(vertices);
        [vertices.min(corners), if self.mode() == TRIANGLES { corners / 3 } else { corners.saturating_sub(2) }]
    }

    /// The same for all its copies.
    pub fn most_counts(&self) -> [u64; 2] {
        self.counts().map(|count| count * self.mesh.transforms.len() as u64)
    }

    /// Returns it with the transform of each copy.
    pub fn read(&self, accessors: &Accessors, tree: &Tree, uv_set: usize) -> Result<(RawModel, Vec<DMat4>)> {
        let (unpacked, mut piece) = (accessors.unpacked(self.json, self.counts())?, RawModel::default());
        let list = |name: &str, least_width: usize| match unpacked.get(name) {
            Some(values) => Ok(Some(values.clone())),
            None if name == "indices" => accessors.get(self.json.at(name), least_width),
            None => accessors.get(self.json.at("attributes").at(name), least_width),
        };
        let Some(positions) = list("POSITION", 3)? else { return Ok((piece, Vec::new())) };
        let (vertices, corners) = used_vertices(positions.count, list("indices", 1)?.as_deref())?;
        match self.mode() {
            _ if !self.has_faces() => {}
            // A Draco stream is always a plain list.
            STRIP if unpacked.is_empty() => polygon::strip(&corners, &mut piece.triangles),
            FAN if unpacked.is_empty() => piece.triangles.extend(polygon::fan(&corners)),
            _ => piece.triangles = corners.as_chunks().0.to_vec(),
        }

        let each = || vertices.iter().map(|&vertex| vertex as usize);
        piece.positions = each().map(|vertex| positions.vector(vertex).truncate()).collect();
        if let Some(normals) = list("NORMAL", 3)? {
            piece.normals = each().map(|vertex| normals.vector(vertex).truncate().as_vec3()).collect();
        }
        if let Some(uvs) = list(&format!("TEXCOORD_{uv_set}"), 2)? {
            // glTF's v runs down the image.
            piece.uvs =
                each().map(|vertex| uvs.vector(vertex)).map(|uv| Vec2::new(uv.x as f32, 1.0 - uv.y as f32)).collect();
        }
        if let Some(colors) = list("COLOR_0", 3)? {
            let all = each().map(|vertex| colors.fractions(vertex).as_vec4());
            (piece.colors, piece.alphas) =
                all.map(|color| (color.truncate(), if colors.width > 3 { color.w } else { 1.0 })).unzip();
        }
        self.morph(accessors, &vertices, &mut piece)?;
        if self.mesh.node.at("skin").is_null() || list("JOINTS_0", 1)?.is_none() {
            return Ok((piece, self.mesh.transforms.clone()));
        }
        // The joints alone place a skinned mesh: its own node does not.
        pose(&tree.joints(self.mesh.node.at("skin"), accessors)?, &list, &vertices, &mut piece)?;
        Ok((piece, vec![DMat4::IDENTITY]))
    }

    fn morph(&self, accessors: &Accessors, vertices: &[u32], piece: &mut RawModel) -> Result<()> {
        let weights = self.mesh.node.get("weights").unwrap_or(self.mesh.json.at("weights"));
        for (target, weight) in self.json.at("targets").items().zip(weights.items().map(|weight| weight.number_or(0.0)))
        {
            let moves = |name: &str| accessors.get(if weight == 0.0 { Json::default() } else { target.at(name) }, 3);
            let by = |moves: &Values, vertex: u32| moves.vector(vertex as usize).truncate() * f64::from(weight);
            if let Some(moves) = moves("POSITION")? {
                piece
                    .positions
                    .iter_mut()
                    .zip(vertices)
                    .for_each(|(position, &vertex)| *position += by(&moves, vertex));
            }
            if let Some(moves) = moves("NORMAL")? {
                piece
                    .normals
                    .iter_mut()
                    .zip(vertices)
                    .for_each(|(normal, &vertex)| *normal += by(&moves, vertex).as_vec3());
            }
        }
        Ok(())
    }
}

/// The vertices to keep, and each corner as a place among them. Many primitives can share one long list of vertices,
/// and each then takes only its own.
fn used_vertices(count: usize, indices: Option<&Values>) -> Result<(Vec<u32>, Vec<u32>)> {
    let all = || (0..count as u32).collect();
    let Some(indices) = indices else { return Ok((all(), all())) };
    let mut corners: Vec<u32> = (0..indices.count).map(|corner| indices.component(corner, 0) as u32).collect();
    if let Some(index) = corners.iter().find(|&&index| index as usize >= count) {
        refuse!("a primitive uses vertex {index}, but has only {count}");
    }
    if corners.len() >= count {
        return Ok((all(), corners));
    }
    let mut used = corners.clone();
    used.sort_unstable();
    used.dedup();
    corners.iter_mut().for_each(|corner| *corner = used.partition_point(|vertex| vertex < corner) as u32);
    Ok((used, corners))
}

fn pose(joints: &[DMat4], list: Lists, vertices: &[u32], piece: &mut RawModel) -> Result<()> {
    let mut sets = Vec::new();
    for set in 0..8 {
        sets.extend(list(&format!("JOINTS_{set}"), 1)?.zip(list(&format!("WEIGHTS_{set}"), 1)?));
    }
    let mut mirrored_count = 0;
    for (index, &vertex) in vertices.iter().enumerate() {
        let (mut sum, mut total) = (DMat4::ZERO, 0.0);
        for (numbers, weights) in &sets {
            let pairs = numbers
                .vector(vertex as usize)
                .to_array()
                .into_iter()
                .zip(weights.fractions(vertex as usize).to_array());
            for (joint, weight) in pairs.filter(|&(_, weight)| weight > 0.0) {
                let Some(matrix) = joints.get(joint as usize) else {
                    refuse!("a vertex uses joint {joint}, but its skin has only {}", joints.len());
                };
                (sum, total) = (sum + *matrix * weight, total + weight);
            }
        }
        let transform = if total > 0.0 { sum / total } else { joints.first().copied().unwrap_or_default() };
        piece.positions[index] = transform.transform_point3(piece.positions[index]);
        piece.normals.get_mut(index).into_iter().for_each(|normal| *normal = normal_matrix(transform) * *normal);
        mirrored_count += usize::from(transform.determinant() < 0.0);
    }
    if 2 * mirrored_count > vertices.len() {
        piece.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    Ok(())
}
