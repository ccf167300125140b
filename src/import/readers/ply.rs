//! PLY: vertices, faces and strips, with the colours and textures that scanners and MeshLab give them.

use super::maps::Maps;
use super::ply_rows::{self, ALPHA_NAMES, CORNERS_NAMES, RED_NAMES, Row, Table, U_NAMES};
use super::polygon;
use super::raw::{ModelMaterial, RawModel, Splitter};
use crate::error::{Result, refuse};
use crate::import::io::Source;
use crate::scene::limits;
use glam::{Vec2, Vec3, Vec4};
use ply_rs_bw::ply::{PropertyType, ScalarType};

impl Table {
    fn has(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.element.properties.contains_key(*name))
    }

    /// How to get a row's colour on 0 to 1, if rows have one.
    fn colors(&self) -> Option<impl Fn(&Row) -> Vec4> {
        let full_scale = |names: &[&str]| {
            Some(match names.iter().find_map(|name| self.element.properties.get(*name))?.data_type {
                PropertyType::Scalar(ScalarType::Float | ScalarType::Double) => 1.0,
                PropertyType::Scalar(ScalarType::UShort) => 65535.0,
                _ => 255.0,
            })
        };
        let (of_color, of_alpha) = (full_scale(&RED_NAMES)?, full_scale(&ALPHA_NAMES));
        Some(move |row: &Row| (row.color / of_color).with_w(of_alpha.map_or(1.0, |scale| row.color.w / scale)))
    }
}

pub fn read(source: &Source, raw: &mut RawModel) -> Result<()> {
    let contents = ply_rows::read(source.bytes()?, &mut raw.notes)?;
    raw.first_unusable_line = contents.first_unusable_line;
    let (mut faces, mut strips) = (None, None);
    for table in contents.tables.into_iter().filter(|table| !table.rows.is_empty()) {
        match table.element.name.as_str() {
            "vertex" => take_vertices(&table, raw)?,
            "face" if table.has(&CORNERS_NAMES) => faces = Some(table),
            "tristrips" => strips = Some(table),
            other => raw.notes.push(format!("the element \"{other}\" was skipped")),
        }
    }
    let corner_lists = || faces.iter().chain(&strips).flat_map(|table| &table.rows).map(|row| &row.corners);
    limits::MODEL_TRIANGLES.check(corner_lists().map(|corners| corners.len().saturating_sub(2)).sum::<usize>())?;
    // A negative index starts a new strip.
    let runs = || strips.iter().flat_map(|table| &table.rows).flat_map(|row| row.corners.split(|&at| at == u32::MAX));
    let polygons = faces.iter().flat_map(|table| &table.rows).map(|row| &row.corners[..]);
    for (index, corners) in polygons.chain(runs()).enumerate() {
        if let Some(corner) = corners.iter().find(|&&corner| corner as usize >= raw.positions.len()) {
            refuse!("face {index} uses vertex {}, but there are only {}", *corner as i32, raw.positions.len());
        }
    }
    runs().for_each(|corners| polygon::strip(corners, &mut raw.triangles));

    let mut maps = Maps::default();
    for name in &contents.texture_names {
        let texture = maps.referenced(source, crate::import::io::text::unquote(name), &mut raw.notes);
        let diffuse = if texture.is_some() { Vec3::ONE } else { ModelMaterial::default().diffuse };
        raw.materials.push(ModelMaterial { name: Some(name.clone()), diffuse, texture, ..ModelMaterial::default() });
    }
    raw.triangle_materials.resize(if raw.materials.is_empty() { 0 } else { raw.triangles.len() }, 0);
    faces.inspect(|faces| add_faces(faces, raw));
    Ok(())
}

fn take_vertices(table: &Table, raw: &mut RawModel) -> Result<()> {
    if !table.has(&["x"]) || !table.has(&["y"]) {
        refuse!("its vertices have no x and y");
    }
    let rows_with = |names: &[&str]| if table.has(names) { table.rows.iter() } else { [].iter() };
    raw.positions = table.rows.iter().map(|row| row.position).collect();
    raw.normals = rows_with(&["nx"]).map(|row| row.normal).collect();
    raw.uvs = rows_with(&U_NAMES).map(|row| row.uv).collect();
    if let Some(color_of) = table.colors() {
        (raw.colors, raw.alphas) = table.rows.iter().map(color_of).map(|color| (color.truncate(), color.w)).unzip();
    }
    Ok(())
}

fn add_faces(faces: &Table, raw: &mut RawModel) {
    // MeshLab writes a face colour of white beside the vertices' own.
    let color_of = faces.colors().filter(|color_of| faces.rows.iter().any(|row| color_of(row) != Vec4::ONE));
    let has_uvs = faces.rows.iter().any(|row| !row.corner_uvs.is_empty());
    let mut splitter = (has_uvs || color_of.is_some()).then(|| Splitter::new(raw));
    if let Some(splitter) = &mut splitter {
        let (uv, color) = (has_uvs.then_some(Vec2::ZERO), color_of.is_some().then_some(Vec4::ONE));
        let mut of_strips = std::mem::take(&mut raw.triangles);
        of_strips.as_flattened_mut().iter_mut().for_each(|at| *at = splitter.vertex(raw, *at, uv, color));
        raw.triangles = of_strips;
    }
    let mut corners = Vec::new();
    for row in &faces.rows {
        corners.clone_from(&row.corners);
        if let Some(splitter) = &mut splitter {
            for (index, at) in corners.iter_mut().enumerate() {
                let uv = has_uvs.then(|| row.corner_uvs.as_chunks().0.get(index).map_or(Vec2::ZERO, |&uv| uv.into()));
                *at = splitter.vertex(raw, *at, uv, color_of.as_ref().map(|color_of| color_of(row)));
            }
        }
        polygon::triangulate(&corners, &raw.positions, &mut raw.triangles);
        if let Some(last) = raw.materials.len().checked_sub(1) {
            raw.triangle_materials.resize(raw.triangles.len(), row.texture_number.min(last as u32));
        }
    }
}
