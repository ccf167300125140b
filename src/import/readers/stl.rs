//! STL, binary and text, through stl_io. Facet normals are ignored: many writers leave them zero.

use super::raw::{RawModel, Welder};
use crate::error::{Error, Result, refuse};
use crate::import::io::file;
use crate::import::io::text::{self, NumberReader};
use crate::scene::limits;
use glam::{DVec3, Vec3};
use std::path::Path;

const HEADER_BYTES: usize = 84;
const TRIANGLE_BYTES: usize = 50;

pub fn read(path: &Path, raw: &mut RawModel) -> Result<()> {
    let mut bytes = file::read(path)?;
    // Binary files often start with "solid" too, so the length decides: text read as a count gives far too many.
    let count = bytes.get(80..).and_then(|rest| rest.first_chunk()).map(|&count| u32::from_le_bytes(count) as usize);
    let mut origin = DVec3::ZERO;
    if let Some(count) = count.filter(|&count| count > 0 && count <= (bytes.len() - HEADER_BYTES) / TRIANGLE_BYTES) {
        limits::MODEL_TRIANGLES.check(count)?;
        bytes[..80].fill(b'\n');
    } else {
        let held = bytes.len().saturating_sub(HEADER_BYTES) / TRIANGLE_BYTES;
        let text = text::decode(bytes, &mut raw.notes).map_err(|error| match count {
            Some(count) => Error::new(format!("the header promises {count} triangles, but the file holds {held}")),
            None => error,
        })?;
        (bytes, origin) = tidy(&text::plain_punctuation(text), &mut raw.notes)?;
    }
    let (mut source, mut welder) = (std::io::Cursor::new(bytes), Welder::default());
    for triangle in stl_io::create_stl_reader(&mut source).map_err(Error::new)? {
        let corners = triangle.map_err(Error::new)?.vertices;
        let vertices = corners.map(|corner| welder.vertex(raw, origin + Vec3::from(corner.0).as_dvec3(), None, None));
        raw.triangles.push(vertices);
    }
    Ok(())
}

/// One solid in the strict spelling that stl_io reads. That reads `f32`, so far-off positions are given from the
/// first of them, which is returned too.
fn tidy(text: &str, notes: &mut Vec<String>) -> Result<(Vec<u8>, DVec3)> {
    let (mut tidied, mut numbers, mut origin, mut corners) =
        (String::from("solid \n"), NumberReader::default(), None, Vec::new());
    let mut is_closed = false;
    for (line, number) in text.lines().zip(1..) {
        let mut tidy_line = || {
            let (keyword, rest) = text::keyword(text::without_comment(line));
            match keyword.to_ascii_lowercase().as_str() {
                "vertex" => {
                    let &[x, y, z] = numbers.list(rest)? else { refuse!("a vertex needs 3 numbers") };
                    let position = DVec3::new(text::coordinate(x)?, text::coordinate(y)?, text::coordinate(z)?);
                    corners.push(
                        position - *origin.get_or_insert(if position.length() > 1e4 { position } else { DVec3::ZERO }),
                    );
                }
                "endfacet" => {
                    if corners.len() != 3 {
                        refuse!("a facet needs 3 vertices, and this one has {}", corners.len());
                    }
                    tidied += "facet normal 0 0 0\nouter loop\n";
                    tidied.extend(
                        corners
                            .drain(..)
                            .map(|corner: DVec3| format!("vertex {:e} {:e} {:e}\n", corner.x, corner.y, corner.z)),
                    );
                    tidied += "endloop\nendfacet\n";
                }
                "" => return Ok(()),
                "solid" | "endsolid" | "end" | "facet" | "outer" | "endloop" | "color" => {}
                _ => refuse!("\"{}\" is not a line of an STL file", text::excerpt(line)),
            }
            is_closed = keyword.eq_ignore_ascii_case("endsolid") || keyword.eq_ignore_ascii_case("end");
            Ok(())
        };
        tidy_line().map_err(|error: Error| error.on_line(number))?;
    }
    if !corners.is_empty() {
        refuse!("the file ends in the middle of a facet");
    }
    notes.extend((!is_closed).then(|| "there is no \"endsolid\", so the file may have been cut short".into()));
    numbers.add_notes(notes);
    Ok(((tidied + "endsolid\n").into_bytes(), origin.unwrap_or_default()))
}
