//! Wavefront OBJ: [`Tidy`] feeds tobj clean lines, and the polygons that come back are triangulated.

use super::model::{ModelMaterial, RawModel};
use super::obj_tidy::{Outline, Tidy};
use super::{Progress, mtl, polygon, text};
use crate::error::{Error, Result};
use glam::{DVec2, DVec3};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;

fn parse(lines: &mut impl BufRead) -> std::result::Result<tobj::Mesh, tobj::LoadError> {
    let options = tobj::LoadOptions { single_index: true, ..Default::default() };
    let (mut models, _) = tobj::load_obj_buf(lines, &options, |_| Err(tobj::LoadError::OpenFileFailed))?;
    // The tidy lines have no groups, so there is one model.
    Ok(models.pop().map(|model| model.mesh).unwrap_or_default())
}

/// Tidies on one thread while tobj parses on another. `None` if anything is wrong.
fn parse_side_by_side(text: &str, progress: &Progress, notes: &mut Vec<String>) -> Option<(tobj::Mesh, Outline)> {
    const CHUNK_BYTES: usize = 1 << 16;
    let (reader, writer) = std::io::pipe().ok()?;
    std::thread::scope(|scope| {
        let tidying = scope.spawn(move || {
            let (mut tidy, mut writer) =
                (Tidy::new(text, progress).ok()?, BufWriter::with_capacity(CHUNK_BYTES, writer));
            while let line @ [_, ..] = tidy.fill_buf().ok()? {
                let count = writer.write(line).ok()?;
                tidy.consume(count);
            }
            writer.flush().ok().map(|()| tidy)
        });
        let parsed = parse(&mut BufReader::with_capacity(CHUNK_BYTES, reader));
        let tidy = tidying.join().ok()??;
        Some((parsed.ok()?, tidy.finish(None, notes).ok()?))
    })
}

pub fn read(path: &Path, progress: &Progress, raw: &mut RawModel) -> Result<()> {
    let text = text::read(path, &mut raw.notes)?;
    // Run side by side, the tidying is ahead of tobj and no longer knows which line tobj refuses; in step it does.
    let (mesh, outline) = match parse_side_by_side(&text, progress, &mut raw.notes) {
        Some(parsed) => parsed,
        None => {
            let mut tidy = Tidy::new(&text, progress)?;
            let parsed = parse(&mut tidy);
            let outline = tidy.finish(parsed.as_ref().err(), &mut raw.notes)?;
            (parsed.map_err(Error::new)?, outline)
        }
    };
    drop(text);

    let vectors =
        |values: &[f64]| values.as_chunks().0.iter().map(|&vector| DVec3::from_array(vector)).collect::<Vec<_>>();
    raw.positions = vectors(&mesh.positions);
    raw.normals = vectors(&mesh.normals).into_iter().map(|normal| normal.as_vec3()).collect();
    raw.colors = vectors(&mesh.vertex_color).into_iter().map(|color| color.as_vec3()).collect();
    raw.uvs = mesh.texcoords.as_chunks().0.iter().map(|&uv| DVec2::from_array(uv).as_vec2()).collect();

    let mut corners = &mesh.indices[..];
    for face in &outline.faces {
        let polygon =
            corners.split_off(..face.corner_count as usize).ok_or_else(|| Error::new("a face was lost in parsing"))?;
        polygon::triangulate(polygon, &raw.positions, &mut raw.triangles);
        raw.triangle_materials.resize(raw.triangles.len(), face.material);
    }

    let library = mtl::read_libraries(path, &outline.libraries, outline.material_names.len() > 1, &mut raw.notes);
    let material =
        |name: &String| if name.is_empty() { ModelMaterial::default() } else { library.material(name, &mut raw.notes) };
    raw.materials = outline.material_names.iter().map(material).collect();
    Ok(())
}
