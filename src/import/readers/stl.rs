//! STL, binary and text, through stl_io. Facet normals are ignored: many writers leave them zero.

use super::raw::{RawModel, Welder};
use crate::error::{Error, Result, refuse};
use crate::import::io::Source;
use crate::import::io::text::{self, NumberReader};
use crate::scene::limits;
use glam::{DVec3, Vec3};

const HEADER_BYTES: usize = 84;
const TRIANGLE_BYTES: usize = 50;

pub fn read(source: &Source, raw: &mut RawModel) -> Result<()> {
    let (mut bytes, mut origin) = (source.bytes()?, DVec3::ZERO);
    if is_binary(&bytes) {
        mend_header(&mut bytes, &mut raw.notes)?;
    } else {
        let text = text::plain_punctuation(text::decode(bytes, &mut raw.notes)?);
        (bytes, origin) = tidy(&text, raw)?;
    }
    let (mut tidied, mut welder) = (std::io::Cursor::new(bytes), Welder::default());
    for triangle in stl_io::create_stl_reader(&mut tidied).map_err(Error::new)? {
        let corners = triangle.map_err(Error::new)?.vertices;
        let vertices = corners.map(|corner| welder.vertex(raw, origin + Vec3::from(corner.0).as_dvec3(), None, None));
        raw.triangles.push(vertices);
    }
    Ok(())
}

fn promised_count(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(80..)?.first_chunk()?) as usize)
}

/// Binary files often start with "solid" too. Text has no zero in it but as UTF-16, and read as a count it gives far
/// too many.
fn is_binary(bytes: &[u8]) -> bool {
    let Some(count) = promised_count(bytes) else { return false };
    let start = &bytes[..bytes.len().min(1024)];
    let as_text = text::decode(start.to_vec(), &mut Vec::new());
    (count > 0 && count <= (bytes.len() - HEADER_BYTES) / TRIANGLE_BYTES)
        || as_text.is_err()
        || start.contains(&0) && as_text.is_ok_and(|text| !text.to_ascii_lowercase().contains("facet"))
}

/// Writers that stream their triangles leave the count at 0 or get it wrong, so the length is believed where it can be.
fn mend_header(bytes: &mut [u8], notes: &mut Vec<String>) -> Result<()> {
    let promised = promised_count(bytes).unwrap_or_default();
    let (records, rest) = bytes[HEADER_BYTES..].as_chunks::<TRIANGLE_BYTES>();
    let is_padding = |record: &[u8; TRIANGLE_BYTES]| record.iter().all(|&byte| byte == record[0]);
    let unpadded = records.iter().rposition(|record| !is_padding(record)).map_or(0, |last| last + 1);
    let has_other_ending = !rest.is_empty() && promised > 0;
    let count = if has_other_ending { promised } else { promised.max(unpadded) }.min(records.len());
    if count != promised {
        let cause = format!("the header promises {promised} triangles, but the file holds {count}");
        if count == 0 {
            refuse!("{cause}");
        }
        notes.push(cause);
    }
    if records[..count].iter().any(|record| record[48..] != records[0][48..]) {
        notes.push("the facets' own colours are not shown".into());
    }
    limits::check_model(count as u64 / 2, count as u64)?;
    bytes[..80].fill(b'\n');
    bytes[80..HEADER_BYTES].copy_from_slice(&(count as u32).to_le_bytes());
    Ok(())
}

/// One solid in the strict spelling that stl_io reads. That reads `f32`, so far-off positions are given from the
/// first of them, which is returned too.
fn tidy(text: &str, raw: &mut RawModel) -> Result<(Vec<u8>, DVec3)> {
    let (mut tidied, mut numbers, mut origin, mut corners) =
        (String::from("solid \n"), NumberReader::default(), None, Vec::new());
    let mut is_closed = false;
    for (line, number) in text.lines().zip(1..) {
        let mut tidy_line = || {
            let (keyword, rest) = text::keyword(text::without_comment(line));
            match keyword.to_ascii_lowercase().as_str() {
                "vertex" => {
                    let &[x, y, z] = numbers.list(rest)? else { refuse!("a vertex needs 3 numbers") };
                    let position = DVec3::new(x, y, z);
                    if !text::is_usable(position) {
                        raw.first_unusable_line.get_or_insert(number);
                        corners.push(DVec3::splat(f32::MAX.into()) / 2.0);
                        return Ok(());
                    }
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
    raw.notes.extend((!is_closed).then(|| "there is no \"endsolid\", so the file may have been cut short".into()));
    numbers.add_notes(&mut raw.notes);
    Ok(((tidied + "endsolid\n").into_bytes(), origin.unwrap_or_default()))
}
