//! glTF 2.0 and GLB: one scene at rest, with its nodes' transforms baked into one model.
//!
//! draco-gltf parses the JSON, reads accessors, and unpacks Draco and meshopt. It is asked only for what is drawn, so
//! nothing else in a file can get that refused.

mod accessors;
mod asset;
mod materials;
mod nodes;
mod primitives;

use super::raw::RawModel;
use crate::error::{Result, refuse};
use crate::import::io::Source;
use crate::scene::limits;
use asset::{Asset, Json, JsonExt};
use primitives::Primitive;

const READ: [&str; 14] = [
    "KHR_draco_mesh_compression",
    "EXT_meshopt_compression",
    "KHR_meshopt_compression",
    "KHR_mesh_quantization",
    "EXT_mesh_gpu_instancing",
    "KHR_node_visibility",
    "KHR_texture_transform",
    "EXT_texture_webp",
    "KHR_materials_unlit",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_emissive_strength",
    "KHR_materials_transmission",
    "KHR_xmp",
    "KHR_xmp_json_ld",
];
/// An extension with one of these words in its name changes no geometry.
const HARMLESS: [&str; 8] = ["material", "light", "texture", "animation", "audio", "interactivity", "metadata", "lod"];

fn check_extensions(root: Json, notes: &mut Vec<String>) -> Result<()> {
    let unread = |list: &str| root.at(list).items().filter_map(Json::as_str).filter(|name| !READ.contains(name));
    if let Some(name) = unread("extensionsRequired").find(|name| !HARMLESS.iter().any(|word| name.contains(word))) {
        refuse!("it needs the extension {name}, which is not read");
    }
    let ignored = unread("extensionsUsed").chain(unread("extensionsRequired"));
    notes.extend(ignored.map(|name| format!("the extension {name} is ignored")));
    notes.extend(root.at("animations").items().next().map(|_| "animations are not played".into()));
    notes.extend(root.at("cameras").items().next().map(|_| "its cameras are not used".into()));
    Ok(())
}

pub fn read(source: &Source, raw: &mut RawModel) -> Result<()> {
    let asset = Asset::read(source, &mut raw.notes)?;
    let accessors = accessors::Accessors::new(&asset);
    let tree = nodes::Tree::new(&asset)?;
    let placed = tree.placed_meshes(&accessors, &mut raw.notes)?;
    let mut primitives = Vec::new();
    for mesh in &placed {
        primitives.extend(mesh.json.at("primitives").items().map(|json| Primitive { json, mesh, asset: &asset }));
        limits::INSTANCES.check(primitives.len())?;
    }
    if primitives.iter().any(Primitive::has_faces) && !primitives.iter().all(Primitive::has_faces) {
        raw.notes.push("points and lines are not drawn beside faces".into());
        primitives.retain(Primitive::has_faces);
    }
    let totals = primitives.iter().map(Primitive::most_counts);
    let [vertices, triangles] =
        totals.fold([0_u64; 2], |sums, counts| [0, 1].map(|at| sums[at].saturating_add(counts[at])));
    limits::check_model(vertices, triangles)?;

    let mut materials = materials::Materials::new(&asset);
    for primitive in &primitives {
        let (material, uv_set) = materials.number_of(primitive.json, raw)?;
        let (piece, transforms) = primitive.read(&accessors, &tree, uv_set)?;
        // The specification asks for flat normals where there are none.
        transforms.iter().for_each(|&transform| raw.append(&piece, transform, material, piece.normals.is_empty()));
    }
    Ok(())
}
