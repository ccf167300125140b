//! glTF 2.0 and GLB, through the gltf crate: the default scene, with its nodes' transforms baked into one model.

use super::raw::{ModelMaterial, NamedImage, RawModel};
use crate::error::{Error, Result, refuse};
use crate::import::io::{file, images, text};
use crate::scene::limits;
use base64::Engine;
use glam::{DMat4, Mat4, Vec2, Vec3, Vec4};
use gltf::accessor::{DataType, Dimensions};
use gltf::mesh::{Mode, Semantic};
use std::path::Path;
use std::sync::Arc;

pub fn read(path: &Path, raw: &mut RawModel) -> Result<()> {
    let gltf::Gltf { document, mut blob } = parse(file::read(path)?, &mut raw.notes)?;
    raw.notes.extend(document.extensions_used().map(|name| format!("the extension {name} is ignored")));
    if document.skins().len() + document.animations().len() > 0 {
        raw.notes.push("skins and animations are ignored".into());
    }
    let mut buffers = Vec::new();
    for buffer in document.buffers() {
        buffers.push(match buffer.source() {
            gltf::buffer::Source::Bin => blob.take().ok_or_else(|| Error::new("its binary chunk is missing"))?,
            gltf::buffer::Source::Uri(uri) => fetch(path, uri, &mut raw.notes)?,
        });
    }
    let placed = placed_primitives(&document)?;
    let count =
        |accessor: Option<gltf::Accessor>| accessor.map_or(0, |accessor| accessor.count().min(u32::MAX as usize));
    limits::MODEL_VERTICES
        .check(placed.iter().map(|(primitive, _)| count(primitive.get(&Semantic::Positions))).sum::<usize>())?;
    limits::MODEL_TRIANGLES.check(placed.iter().map(|(primitive, _)| count(primitive.indices()) / 3).sum::<usize>())?;
    for (primitive, transform) in &placed {
        add_primitive(primitive, *transform, &buffers, document.materials().len() as u32, raw)?;
    }
    let mut loaded = foldhash::HashMap::default();
    for material in document.materials() {
        let mut image = |texture: gltf::Texture| {
            let image = texture.source();
            let load = || {
                load_image(path, &image, &buffers, &mut raw.notes)
                    .map_err(|error| raw.notes.push(format!("{error}; the texture is not shown")))
                    .ok()
            };
            loaded.entry(image.index()).or_insert_with(load).clone()
        };
        let converted = convert_material(&material, &mut image);
        raw.materials.push(converted);
    }
    raw.materials.push(ModelMaterial::default());
    Ok(())
}

/// The crate trusts some of what it reads and would panic on it, so those things are checked first.
fn parse(bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<gltf::Gltf> {
    let bytes = if bytes.starts_with(b"glTF") { bytes } else { text::decode(bytes, notes)?.into_bytes() };
    if bytes.starts_with(b"glTF") && bytes.get(8..12).is_none_or(|length| length[0] < 12 && length[1..] == [0; 3]) {
        refuse!("its header is damaged");
    }
    let gltf::Gltf { document, blob } = gltf::Gltf::from_slice_without_validation(&bytes).map_err(Error::new)?;
    let json = document.into_json();
    if let Some(name) = json.extensions_required.first() {
        refuse!("it needs the extension {name}, which is not read; export it without compression or quantization");
    }
    let mut accessors_cited =
        json.meshes.iter().flat_map(|mesh| &mesh.primitives).flat_map(|primitive| primitive.attributes.values());
    if accessors_cited.any(|accessor| accessor.value() >= json.accessors.len()) {
        refuse!("a mesh uses an accessor that is not there");
    }
    if json
        .images
        .iter()
        .any(|image| if image.buffer_view.is_some() { image.mime_type.is_none() } else { image.uri.is_none() })
    {
        refuse!("an image has neither a path, nor data and a type");
    }
    Ok(gltf::Gltf { document: gltf::Document::from_json(json).map_err(Error::new)?, blob })
}

fn fetch(model: &Path, uri: &str, notes: &mut Vec<String>) -> Result<Vec<u8>> {
    if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,")) {
        return base64::engine::general_purpose::STANDARD
            .decode(data)
            .map_err(|error| Error::new(format!("embedded data is damaged: {error}")));
    }
    let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
    match file::find_referenced(model.parent().unwrap_or(Path::new("")), &name, notes) {
        Some(path) => file::read(&path),
        None => refuse!("\"{}\" was not found among local files", text::excerpt(&name)),
    }
}

fn placed_primitives(document: &gltf::Document) -> Result<Vec<(gltf::Primitive<'_>, DMat4)>> {
    let Some(scene) = document.default_scene().or_else(|| document.scenes().next()) else {
        return Ok(document
            .meshes()
            .flat_map(|mesh| mesh.primitives())
            .map(|primitive| (primitive, DMat4::IDENTITY))
            .collect());
    };
    let mut waiting: std::collections::VecDeque<_> = scene.nodes().map(|node| (node, DMat4::IDENTITY)).collect();
    let (mut placed, mut is_visited) = (Vec::new(), vec![false; document.nodes().len()]);
    while let Some((node, parent)) = waiting.pop_front() {
        if std::mem::replace(&mut is_visited[node.index()], true) {
            refuse!("node {} has two parents, or is its own ancestor", node.index());
        }
        let transform = parent * Mat4::from_cols_array_2d(&node.transform().matrix()).as_dmat4();
        placed
            .extend(node.mesh().into_iter().flat_map(|mesh| mesh.primitives()).map(|primitive| (primitive, transform)));
        limits::INSTANCES.check(placed.len())?;
        waiting.extend(node.children().map(|child| (child, transform)));
    }
    Ok(placed)
}

/// Refuses an accessor of a type that its use does not allow, or one that does not fit in its buffer.
fn check_accessor(
    accessor: Option<gltf::Accessor>,
    shapes: &[Dimensions],
    types: &[DataType],
    buffers: &[Vec<u8>],
) -> Result<()> {
    let Some(accessor) = accessor else { return Ok(()) };
    let fits = |view: gltf::buffer::View, offset: usize, count: usize, size: usize| {
        let stride = view.stride().unwrap_or(size);
        let end =
            count.checked_sub(1).and_then(|last| last.checked_mul(stride)?.checked_add(offset)?.checked_add(size));
        stride >= size && end.is_some_and(|end| end <= view.length()) && view_bytes(&view, buffers).is_some()
    };
    let sparse_fits = accessor.sparse().is_none_or(|sparse| {
        let (indices, values) = (sparse.indices(), sparse.values());
        fits(indices.view(), indices.offset(), sparse.count(), indices.index_type().size())
            && fits(values.view(), values.offset(), sparse.count(), accessor.size())
    });
    let is_typed = shapes.contains(&accessor.dimensions()) && types.contains(&accessor.data_type());
    if !is_typed
        || !sparse_fits
        || !accessor.view().is_some_and(|view| fits(view, accessor.offset(), accessor.count(), accessor.size()))
    {
        refuse!("accessor {} has the wrong type for its use, or does not fit in its buffer", accessor.index());
    }
    Ok(())
}

fn view_bytes<'a>(view: &gltf::buffer::View, buffers: &'a [Vec<u8>]) -> Option<&'a [u8]> {
    buffers[view.buffer().index()].get(view.offset()..)?.get(..view.length())
}

/// Adds a primitive's values of one attribute. Vertices that lack it, here or earlier, get `blank`.
fn append<T: Copy>(
    list: &mut Vec<T>,
    values: Option<impl Iterator<Item = T>>,
    vertices: std::ops::Range<usize>,
    blank: T,
) {
    if let Some(values) = values {
        list.resize(vertices.start, blank);
        list.extend(values);
    }
    if !list.is_empty() {
        list.resize(vertices.end, blank);
    }
}

fn add_primitive(
    primitive: &gltf::Primitive,
    transform: DMat4,
    buffers: &[Vec<u8>],
    default_material: u32,
    raw: &mut RawModel,
) -> Result<()> {
    use {DataType::*, Dimensions as Shape};
    let uv_set =
        primitive.material().pbr_metallic_roughness().base_color_texture().map_or(0, |texture| texture.tex_coord());
    check_accessor(primitive.get(&Semantic::Positions), &[Shape::Vec3], &[F32], buffers)?;
    check_accessor(primitive.get(&Semantic::Normals), &[Shape::Vec3], &[F32], buffers)?;
    check_accessor(primitive.get(&Semantic::TexCoords(uv_set)), &[Shape::Vec2], &[F32, U8, U16], buffers)?;
    check_accessor(primitive.get(&Semantic::Colors(0)), &[Shape::Vec3, Shape::Vec4], &[F32, U8, U16], buffers)?;
    check_accessor(primitive.indices(), &[Shape::Scalar], &[U8, U16, U32], buffers)?;

    let reader = primitive.reader(|buffer| buffers.get(buffer.index()).map(Vec::as_slice));
    let first = raw.positions.len();
    raw.positions.extend(
        reader
            .read_positions()
            .into_iter()
            .flatten()
            .map(|position| transform.transform_point3(Vec3::from(position).as_dvec3())),
    );
    let vertices = first..raw.positions.len();
    let normal_matrix =
        if transform.determinant() == 0.0 { Mat4::ZERO } else { transform.inverse().transpose().as_mat4() };
    append(
        &mut raw.normals,
        reader.read_normals().map(|normals| normals.map(|normal| normal_matrix.transform_vector3(normal.into()))),
        vertices.clone(),
        Vec3::ZERO,
    );
    // glTF's v runs down the image.
    append(
        &mut raw.uvs,
        reader.read_tex_coords(uv_set).map(|uvs| uvs.into_f32().map(|[u, v]| Vec2::new(u, 1.0 - v))),
        vertices.clone(),
        Vec2::ZERO,
    );
    append(
        &mut raw.colors,
        reader.read_colors(0).map(|colors| colors.into_rgb_f32().map(Vec3::from)),
        vertices.clone(),
        Vec3::ONE,
    );
    append(
        &mut raw.alphas,
        reader.read_colors(0).map(|colors| colors.into_rgba_f32().map(|color| color[3])),
        vertices.clone(),
        1.0,
    );

    let indices: Vec<u32> = reader
        .read_indices()
        .map_or_else(|| (0..vertices.len() as u32).collect(), |indices| indices.into_u32().collect());
    if let Some(index) = indices.iter().find(|&&index| index as usize >= vertices.len()) {
        refuse!("a primitive uses vertex {index}, but has only {}", vertices.len());
    }
    let triangles: Vec<[u32; 3]> = match primitive.mode() {
        Mode::Triangles => indices.as_chunks().0.to_vec(),
        Mode::TriangleStrip => (2..indices.len())
            .map(|last| [indices[last - 2], indices[last - 1 + last % 2], indices[last - last % 2]])
            .collect(),
        Mode::TriangleFan => (2..indices.len()).map(|last| [indices[0], indices[last - 1], indices[last]]).collect(),
        _ => {
            raw.notes.push("points and lines are not drawn beside faces".into());
            Vec::new()
        }
    };
    let is_mirrored = transform.determinant() < 0.0;
    raw.triangles.extend(
        triangles
            .into_iter()
            .map(|[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|index| first as u32 + index)),
    );
    raw.triangle_materials
        .resize(raw.triangles.len(), primitive.material().index().map_or(default_material, |index| index as u32));
    limits::MODEL_TRIANGLES.check(raw.triangles.len())
}

fn load_image(model: &Path, image: &gltf::Image, buffers: &[Vec<u8>], notes: &mut Vec<String>) -> Result<NamedImage> {
    let name = format!("{}#image{}", model.display(), image.index());
    let bytes = match image.source() {
        gltf::image::Source::View { view, .. } => view_bytes(&view, buffers).unwrap_or_default().to_vec(),
        gltf::image::Source::Uri { uri, .. } => fetch(model, uri, notes)?,
    };
    let pixels = images::decode(&bytes).map_err(|error| error.in_file(&name))?;
    Ok(NamedImage { name, pixels: Arc::new(images::to_bytes(pixels)) })
}

fn convert_material(
    material: &gltf::Material,
    image: &mut dyn FnMut(gltf::Texture) -> Option<NamedImage>,
) -> ModelMaterial {
    let pbr = material.pbr_metallic_roughness();
    let roughness = pbr.roughness_factor().clamp(0.2, 1.0);
    ModelMaterial {
        name: Some(
            material.name().map_or_else(|| format!("material {}", material.index().unwrap_or_default()), String::from),
        ),
        diffuse: Vec4::from(pbr.base_color_factor()).truncate().clamp(Vec3::ZERO, Vec3::ONE),
        // The usual match between a microfacet roughness and a Phong exponent.
        specular: Vec3::splat(0.6 * (1.0 - roughness)),
        shininess: (2.0 / roughness.powi(4) - 2.0).max(1.0),
        texture: pbr.base_color_texture().and_then(|info| image(info.texture())),
        normal_map: material.normal_texture().and_then(|info| image(info.texture())),
        normal_strength: material.normal_texture().map_or(1.0, |info| info.scale().clamp(-100.0, 100.0)),
        ..ModelMaterial::default()
    }
}
