//! Wavefront OBJ: [`Tidy`] feeds tobj clean lines from another thread, and the polygons that come back are triangulated.

use super::obj_tidy::{Outline, Tidy};
use super::raw::{ModelMaterial, RawModel};
use super::{mtl, polygon};
use crate::error::{Error, Result};
use crate::import::io::{Progress, Source, relay, text};
use crate::scene::normals::BY_CREASE;
use glam::{DVec2, DVec3};

pub fn read(source: &Source, progress: &Progress, raw: &mut RawModel) -> Result<()> {
    let text = source.text(&mut raw.notes)?;
    let (tidy, (lines, mut reader)) = (Tidy::new(&text, progress)?, relay::channel());
    // With positions alone the two ways come to the same, and this one hashes less.
    let options = tobj::LoadOptions { single_index: tidy.has_attributes(), ..Default::default() };
    let (outline, parsed) = std::thread::scope(|scope| {
        let parse = move || tobj::load_obj_buf(&mut reader, &options, |_| Err(tobj::LoadError::OpenFileFailed));
        let parser = std::thread::Builder::new().spawn_scoped(scope, parse).map_err(Error::new)?;
        let outline = tidy.send(lines, &mut raw.notes);
        let parsed = parser.join().map_err(|_| Error::new("the parser gave up"))?;
        outline.map(|outline| (outline, parsed))
    })?;
    // The tidy lines have no groups, so there is one model.
    let mesh = parsed.map_err(Error::new)?.0.pop().map(|model| model.mesh).unwrap_or_default();

    let vectors =
        |values: &[f64]| values.as_chunks().0.iter().map(|&vector| DVec3::from_array(vector)).collect::<Vec<_>>();
    raw.positions = vectors(&mesh.positions);
    raw.normals = vectors(&mesh.normals).into_iter().map(|normal| normal.as_vec3()).collect();
    raw.colors = vectors(&mesh.vertex_color).into_iter().map(|color| color.as_vec3()).collect();
    raw.uvs = mesh.texcoords.as_chunks().0.iter().map(|&uv| DVec2::from_array(uv).as_vec2()).collect();

    raw.alphas = outline.alphas.clone();
    if !outline.corner_vertices.is_empty() {
        raw.alphas.resize(raw.positions.len(), 1.0);
        for (&vertex, &in_file) in mesh.indices.iter().zip(&outline.corner_vertices) {
            raw.alphas[vertex as usize] = outline.alphas[in_file as usize];
        }
    }

    raw.first_unusable_line = outline.first_unusable_line;
    let materials = read_materials(source, &outline, raw);
    let (mut corners, has_groups) = (&mesh.indices[..], outline.faces.iter().any(|face| face.smoothing != BY_CREASE));
    for face in &outline.faces {
        let polygon =
            corners.split_off(..face.corner_count as usize).ok_or_else(|| Error::new("a face was lost in parsing"))?;
        polygon::triangulate(polygon, &raw.positions, &mut raw.triangles);
        raw.triangle_materials.resize(raw.triangles.len(), materials[face.material as usize]);
        raw.smoothing.resize(if has_groups { raw.triangles.len() } else { 0 }, face.smoothing);
    }
    Ok(())
}

/// Returns the material that each `usemtl` name means. Several names can mean one.
fn read_materials(source: &Source, outline: &Outline, raw: &mut RawModel) -> Vec<u32> {
    let mut library = mtl::read_libraries(source, &outline.libraries, outline.material_names.len() > 1, &mut raw.notes);
    let mut numbers = foldhash::HashMap::default();
    let number_of = |name: &String| {
        let found = library.find(name).filter(|_| !name.is_empty());
        if found.is_none() && !text::without_comment(name).is_empty() {
            raw.notes.push(format!("the material \"{name}\" is not defined; the default is used"));
        }
        *numbers.entry(found).or_insert_with(|| {
            raw.materials
                .push(found.map_or_else(ModelMaterial::default, |index| library.material(index, &mut raw.notes)));
            raw.materials.len() as u32 - 1
        })
    };
    outline.material_names.iter().map(number_of).collect()
}
