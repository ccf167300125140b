//! A `<geometry>`: lists of faces whose corners have an index for each of their attributes.

use super::xml::{Element, Index};
use crate::error::Result;
use crate::import::readers::polygon;
use crate::import::readers::raw::RawModel;
use crate::scene::limits;
use glam::{DVec4, Vec4Swizzles};
use roxmltree::{Node, NodeId};
use std::rc::Rc;

/// The faces of one material.
pub struct Piece<'a> {
    pub model: RawModel,
    pub symbol: Option<&'a str>,
    pub is_double_sided: bool,
}

/// The attributes that are read, and where each stands in a corner's key.
const SEMANTICS: [&str; 4] = ["POSITION", "NORMAL", "TEXCOORD", "COLOR"];

/// One attribute's values, and which of a corner's indices picks among them.
struct Input {
    values: Rc<Vec<DVec4>>,
    offset: usize,
}

type Sources = foldhash::HashMap<NodeId, Rc<Vec<DVec4>>>;

pub fn is_double_sided(node: Node) -> bool {
    node.descendants().any(|flag| flag.is("double_sided") && matches!(flag.text().map(str::trim), Some("1" | "true")))
}

pub fn read<'a>(geometry: Node<'a, 'a>, index: &Index<'a>, notes: &mut Vec<String>) -> Result<Vec<Piece<'a>>> {
    let Some(mesh) = geometry.child("mesh") else {
        notes.push("shapes that are not meshes were skipped".into());
        return Ok(Vec::new());
    };
    let (mut pieces, mut sources) = (Vec::new(), Sources::default());
    let is_double_sided = geometry.all("extra").any(is_double_sided);
    for list in mesh.children() {
        match list.tag_name().name() {
            "triangles" | "polylist" | "polygons" | "tristrips" | "trifans" => {
                let model = read_faces(list, index, &mut sources, notes)?;
                pieces.push(Piece { model, symbol: list.attribute("material"), is_double_sided });
            }
            "lines" | "linestrips" => notes.push("lines were skipped".into()),
            _ => {}
        }
    }
    Ok(pieces)
}

fn whole_attribute(node: Node, name: &str) -> Option<usize> {
    node.attribute(name)?.trim().parse::<u16>().ok().map(usize::from)
}

/// A missing fourth number is 1, as a colour's alpha is.
fn read_source<'a>(source: Node<'a, 'a>, index: &Index<'a>) -> Result<Vec<DVec4>> {
    let accessor = source.path(&["technique_common", "accessor"]);
    let own = source.child("float_array").or(source.child("int_array"));
    let numbers = own.map_or_else(|| index.linked(accessor.unwrap_or(source), "source"), Ok)?.numbers()?;
    let [stride, offset] = ["stride", "offset"].map(|name| whole_attribute(accessor?, name));
    let rows = numbers.get(offset.unwrap_or(0)..).unwrap_or_default().chunks_exact(stride.unwrap_or(3).max(1));
    Ok(rows.map(|row| DVec4::from([0, 1, 2, 3].map(|at| row.get(at).copied().unwrap_or(DVec4::W[at])))).collect())
}

/// The first input of each of [`SEMANTICS`], and how many indices a corner has.
fn read_inputs<'a>(
    list: Node<'a, 'a>,
    index: &Index<'a>,
    sources: &mut Sources,
) -> Result<([Option<Input>; 4], usize)> {
    let (mut inputs, mut stride) = ([const { None }; 4], 1);
    for shared in list.all("input") {
        let offset = whole_attribute(shared, "offset").unwrap_or(0);
        stride = stride.max(offset + 1);
        let members: Vec<Node> = match shared.attribute("semantic") {
            Some("VERTEX") => index.linked(shared, "source")?.all("input").collect(),
            _ => vec![shared],
        };
        for input in members {
            let kind = SEMANTICS.iter().position(|name| input.attribute("semantic") == Some(name));
            let Some(slot) = kind.map(|kind| &mut inputs[kind]).filter(|slot| slot.is_none()) else { continue };
            let source = index.linked(input, "source")?;
            let values =
                sources.get(&source.id()).cloned().map_or_else(|| read_source(source, index).map(Rc::new), Ok)?;
            sources.insert(source.id(), values.clone());
            *slot = Some(Input { values, offset });
        }
    }
    Ok((inputs, stride))
}

fn read_faces<'a>(
    list: Node<'a, 'a>,
    index: &Index<'a>,
    sources: &mut Sources,
    notes: &mut Vec<String>,
) -> Result<RawModel> {
    let (inputs, stride) = read_inputs(list, index, sources)?;
    let (mut model, mut vertices) = (RawModel::default(), foldhash::HashMap::default());
    notes.extend(list.child("ph").map(|_| "holes in polygons are filled".into()));
    for face_list in list.all("p").chain(list.all("ph").filter_map(|holed| holed.child("p"))) {
        let mut corners = Vec::new();
        for indices in face_list.numbers()?.chunks_exact(stride) {
            let key = inputs.each_ref().map(|input| input.as_ref().map_or(-1, |input| indices[input.offset] as i64));
            let next = model.positions.len() as u32;
            corners.push(*vertices.entry(key).or_insert(next));
            if corners.last() != Some(&next) {
                continue;
            }
            // Outside its list an attribute is missing, which the repairs make up for; a position cannot be.
            let [position, normal, uv, color] =
                [0, 1, 2, 3].map(|kind| Some(inputs[kind].as_ref()?.values.get(key[kind] as usize).copied()));
            let missing = || face_list.fault(format!("a face uses position {}, which is not there", key[0]));
            model.positions.push(position.flatten().ok_or_else(missing)?.xyz());
            model.normals.extend(normal.map(|normal| normal.unwrap_or_default().xyz().as_vec3()));
            model.uvs.extend(uv.map(|uv| uv.unwrap_or_default().xy().as_vec2()));
            model.colors.extend(color.map(|color| color.unwrap_or(DVec4::ONE).xyz().as_vec3()));
            model.alphas.extend(color.map(|color| color.unwrap_or(DVec4::ONE).w as f32));
        }
        limits::MODEL_TRIANGLES
            .check(model.triangles.len() + corners.len() / if list.is("triangles") { 3 } else { 1 })?;
        add_faces(list, &corners, &mut model)?;
    }
    Ok(model)
}

fn add_faces<'a>(list: Node<'a, 'a>, mut corners: &[u32], model: &mut RawModel) -> Result<()> {
    match list.tag_name().name() {
        "triangles" => model.triangles.extend(corners.as_chunks().0),
        "tristrips" => polygon::strip(corners, &mut model.triangles),
        "trifans" => model.triangles.extend(polygon::fan(corners)),
        "polygons" => polygon::triangulate(corners, &model.positions, &mut model.triangles),
        _ => {
            let counts = list.child("vcount").unwrap_or(list);
            for count in counts.numbers()? {
                let polygon = corners
                    .split_off(..count as usize)
                    .ok_or_else(|| counts.fault("these faces need more corners than follow"))?;
                polygon::triangulate(polygon, &model.positions, &mut model.triangles);
            }
        }
    }
    Ok(())
}
