//! Geomview's OFF: a keyword, the counts, a line for each vertex, and a line for each face.

use super::polygon;
use super::raw::{RawModel, Splitter};
use crate::error::{Error, Result, refuse};
use crate::import::io::Source;
use crate::import::io::text::{self, NumberReader};
use crate::scene::limits;
use glam::{DVec2, DVec3, Vec4};

/// What a vertex has beside its position, in this order. The letters before `OFF` say.
#[derive(Clone, Copy)]
struct Layout {
    has_w: bool,
    has_normal: bool,
    has_color: bool,
    has_uv: bool,
}

struct Face {
    corners: Vec<u32>,
    color: Option<Vec4>,
}

fn whole(value: f64) -> Result<u32> {
    if value.fract() != 0.0 || !(0.0..4e9).contains(&value) {
        refuse!("expected a whole number from 0 up, and found {value}");
    }
    Ok(value as u32)
}

/// On 0 to 1, or in bytes. One number alone is a place in a table that the file does not have.
fn color(values: &[f64]) -> Option<Vec4> {
    let (&[red, green, blue], rest) = values.split_first_chunk()?;
    let scaled = |value: f64, is_byte: bool| (if is_byte { value / 255.0 } else { value }) as f32;
    let (are_bytes, alpha) = (red.max(green).max(blue) > 1.0, rest.first().copied().unwrap_or(1.0));
    Some(Vec4::new(
        scaled(red, are_bytes),
        scaled(green, are_bytes),
        scaled(blue, are_bytes),
        scaled(alpha, alpha > 1.0),
    ))
}

pub fn read(source: &Source, raw: &mut RawModel) -> Result<()> {
    let (text, mut numbers) = (source.text(&mut raw.notes)?, NumberReader::default());
    let lines = text.lines().map(|line| text::without_comment(line).trim()).zip(1..);
    let mut lines = lines.filter(|(line, _)| !line.is_empty());

    let (first, mut counts_line) = lines.next().ok_or_else(|| Error::new("the file is empty"))?;
    let first = first.to_ascii_uppercase();
    // The keyword is optional, and ModelNet's files run the counts on to it.
    let (letters, mut counts) = first.split_once("OFF").unwrap_or(("", &first));
    if counts.contains("BINARY") {
        refuse!("binary OFF is not read; save it as text");
    }
    if counts.trim().is_empty() {
        (counts, counts_line) = lines.next().unwrap_or(("", counts_line));
    }
    let [has_w, has_normal, has_color, has_uv] = ["4", "N", "C", "ST"].map(|letter| letters.contains(letter));
    let layout = Layout { has_w, has_normal, has_color, has_uv };
    let [vertex_count, face_count] = read_counts(counts, &mut numbers).map_err(|error| error.on_line(counts_line))?;

    let mut faces = Vec::new();
    for index in 0..u64::from(vertex_count) + u64::from(face_count) {
        let Some((line, number)) = lines.next() else {
            let cause = format!(
                "the header promises {vertex_count} vertices and {face_count} faces, but only {index} lines follow"
            );
            return Err(Error::new(cause).on_line(counts_line));
        };
        let read = numbers.list(line).and_then(|values| match index < u64::from(vertex_count) {
            true => add_vertex(layout, values, raw),
            false => read_face(values, vertex_count).map(|face| faces.push(face)),
        });
        read.map_err(|error| error.on_line(number))?;
        raw.heed_last_position(number);
    }
    raw.notes.extend(
        lines.next().map(|(_, number)| format!("the header's counts end before line {number}; the rest was skipped")),
    );
    numbers.add_notes(&mut raw.notes);
    add_faces(faces, raw)
}

fn read_counts(line: &str, numbers: &mut NumberReader) -> Result<[u32; 2]> {
    let Ok(&[vertices, faces, ..]) = numbers.list(line) else {
        refuse!("expected OFF and the numbers of vertices and faces, and found \"{}\"", text::excerpt(line));
    };
    let counts = [whole(vertices)?, whole(faces)?];
    limits::MODEL_VERTICES.check(counts[0]).and(limits::MODEL_TRIANGLES.check(counts[1])).map(|()| counts)
}

fn add_vertex(layout: Layout, values: &[f64], raw: &mut RawModel) -> Result<()> {
    let sizes = [3 + usize::from(layout.has_w), 3 * usize::from(layout.has_normal), 2 * usize::from(layout.has_uv)];
    if values.len() < sizes.iter().sum() {
        refuse!("a vertex needs {} numbers here, and has {}", sizes.iter().sum::<usize>(), values.len());
    }
    let (position, rest) = values.split_at(sizes[0]);
    let (normal, rest) = rest.split_at(sizes[1]);
    let (given_color, uv) = rest.split_at(rest.len() - sizes[2]);
    raw.positions.push(DVec3::from_slice(position) / position.get(3).unwrap_or(&1.0));
    raw.normals.extend(layout.has_normal.then(|| DVec3::from_slice(normal).as_vec3()));
    raw.uvs.extend(layout.has_uv.then(|| DVec2::from_slice(uv).as_vec2()));
    if layout.has_color {
        let color = color(given_color).unwrap_or(Vec4::ONE);
        raw.colors.push(color.truncate());
        raw.alphas.push(color.w);
    }
    Ok(())
}

fn read_face(values: &[f64], vertex_count: u32) -> Result<Face> {
    let count = whole(values.first().copied().unwrap_or_default())? as usize;
    let Some((corners, rest)) = values.get(1..).and_then(|rest| rest.split_at_checked(count)) else {
        refuse!("the face should have {count} corners, and has {}", values.len().saturating_sub(1));
    };
    let corner = |&value: &f64| match whole(value)? {
        vertex if vertex < vertex_count => Ok(vertex),
        vertex => refuse!("the face uses vertex {vertex}, but there are only {vertex_count}, counted from 0"),
    };
    Ok(Face { corners: corners.iter().map(corner).collect::<Result<_>>()?, color: color(rest) })
}

fn add_faces(faces: Vec<Face>, raw: &mut RawModel) -> Result<()> {
    limits::MODEL_TRIANGLES.check(faces.iter().map(|face| face.corners.len().saturating_sub(2)).sum::<usize>())?;
    let mut splitter = faces.iter().any(|face| face.color.is_some()).then(|| Splitter::new(raw));
    if faces.iter().any(|face| face.corners.len() < 3) {
        raw.notes.push("faces with fewer than three corners were skipped".into());
    }
    for Face { mut corners, color } in faces {
        if let Some(splitter) = &mut splitter {
            corners.iter_mut().for_each(|at| *at = splitter.vertex(raw, *at, None, color.or(Some(Vec4::ONE))));
        }
        polygon::triangulate(&corners, &raw.positions, &mut raw.triangles);
    }
    Ok(())
}
