//! PLY, binary and text, through ply-rs-bw.

use super::polygon;
use super::raw::RawModel;
use crate::error::{Error, Result, refuse};
use crate::import::io::{file, text};
use crate::scene::limits;
use glam::{DVec3, Vec2, Vec3};
use ply_rs_bw::parser::{ParseError, Parser, Reader};
use ply_rs_bw::ply::{ElementDef, Property, PropertyAccess, PropertyAccessResult};
use std::path::Path;

/// A row of any element: a vertex fills some fields, a face others.
#[derive(Default)]
struct Row {
    position: DVec3,
    normal: Vec3,
    color: Vec3,
    alpha: f32,
    uv: Vec2,
    corners: Vec<u32>,
}

const U_NAMES: [&str; 3] = ["s", "u", "texture_u"];
const RED_NAMES: [&str; 3] = ["red", "r", "diffuse_red"];

impl PropertyAccess for Row {
    fn new() -> Self {
        Self::default()
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        let (value, full_scale) = match property {
            Property::Double(value) => (value, 1.0),
            Property::Int(value) => (value.into(), 255.0),
            Property::UInt(value) => (value.into(), 255.0),
            Property::UShort(value) => (value.into(), 65535.0),
            Property::Float(value) => (value.into(), 1.0),
            _ => (property.to_f32_lossy().unwrap_or_default().into(), 255.0),
        };
        match name {
            "x" | "y" | "z" => self.position[usize::from(name.as_bytes()[0] - b'x')] = value,
            "nx" | "ny" | "nz" => self.normal[usize::from(name.as_bytes()[1] - b'x')] = value as f32,
            "green" | "g" | "diffuse_green" => self.color.y = value as f32 / full_scale,
            "blue" | "b" | "diffuse_blue" => self.color.z = value as f32 / full_scale,
            "alpha" | "a" => self.alpha = value as f32 / full_scale,
            "t" | "v" | "texture_v" => self.uv.y = value as f32,
            // A list with a negative index becomes one that is out of range, and is refused as that.
            "vertex_indices" | "vertex_index" => {
                self.corners = property.to_u32_list().unwrap_or_else(|| vec![u32::MAX])
            }
            _ if RED_NAMES.contains(&name) => self.color.x = value as f32 / full_scale,
            _ if U_NAMES.contains(&name) => self.uv.x = value as f32,
            _ => return PropertyAccessResult::Ignored,
        }
        PropertyAccessResult::Set
    }
}

fn parse_error(error: ParseError) -> Error {
    let message = error.to_string();
    let without_line =
        message.strip_prefix("Line ").and_then(|rest| rest.split_once(": ")).map_or(&*message, |(_, rest)| rest);
    let cause = Error::new(without_line.split_whitespace().take(40).collect::<Vec<_>>().join(" "));
    error.line().into_iter().fold(cause, Error::on_line)
}

pub fn read(path: &Path, raw: &mut RawModel) -> Result<()> {
    let mut bytes = file::read(path)?;
    if memchr::memmem::find(&bytes[..bytes.len().min(1024)], b"format binary").is_none() {
        let text = text::plain_punctuation(text::decode(bytes, &mut raw.notes)?).to_ascii_lowercase();
        bytes = text
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty())
            .flat_map(|line| line.bytes().chain([b'\n']))
            .collect();
    }
    let (parser, mut reader) = (Parser::<Row>::new(), Reader::new(&bytes[..]));
    let header = parser.read_header(&mut reader).map_err(parse_error)?;
    let mut faces = Vec::new();
    for element in header.elements.values() {
        if element.count > bytes.len() / element.properties.len().max(1) {
            refuse!("the header promises {} of \"{}\", more than the file can hold", element.count, element.name);
        }
        limits::MODEL_VERTICES.check(element.count)?;
        let rows = parser.read_payload_for_element(&mut reader, element, &header).map_err(parse_error)?;
        match element.name.as_str() {
            "vertex" => take_vertices(element, &rows, raw)?,
            "face" => {
                let unused = ["texcoord", "red"].into_iter().filter(|&name| element.properties.contains_key(name));
                raw.notes.extend(unused.map(|name| format!("the faces' own \"{name}\" values were skipped")));
                faces = rows;
            }
            other => raw.notes.extend((element.count > 0).then(|| format!("the element \"{other}\" was skipped"))),
        }
    }
    for (index, face) in faces.iter().enumerate() {
        if let Some(corner) = face.corners.iter().find(|&&corner| corner as usize >= raw.positions.len()) {
            refuse!("face {index} uses vertex {}, but there are only {}", *corner as i32, raw.positions.len());
        }
        limits::MODEL_TRIANGLES.check(raw.triangles.len() + face.corners.len())?;
        polygon::triangulate(&face.corners, &raw.positions, &mut raw.triangles);
    }
    Ok(())
}

fn take_vertices(element: &ElementDef, rows: &[Row], raw: &mut RawModel) -> Result<()> {
    let has = |name: &&str| element.properties.contains_key(*name);
    if !["x", "y"].iter().all(has) {
        refuse!("its vertices have no x and y");
    }
    let rows_with = |names: &[&str]| if names.iter().any(has) { rows.iter() } else { [].iter() };
    raw.positions = rows.iter().map(|row| row.position).collect();
    raw.positions
        .iter()
        .flat_map(|position| position.to_array())
        .try_for_each(|value| text::coordinate(value).map(drop))?;
    raw.normals = rows_with(&["nx"]).map(|row| row.normal).collect();
    raw.colors = rows_with(&RED_NAMES).map(|row| row.color).collect();
    raw.alphas = rows_with(&["alpha", "a"]).map(|row| row.alpha).collect();
    raw.uvs = rows_with(&U_NAMES).map(|row| row.uv).collect();
    Ok(())
}
