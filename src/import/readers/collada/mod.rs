//! COLLADA 1.4 and 1.5, through roxmltree: the static meshes of one scene, with its nodes' transforms baked in.

mod effects;
mod geometry;
mod xml;

use super::raw::RawModel;
use crate::error::{Result, refuse};
use crate::import::io::{Source, text};
use crate::scene::limits;
use geometry::Piece;
use glam::{DMat4, DVec3};
use roxmltree::Node;
use std::collections::hash_map::Entry;
use std::f64::consts::FRAC_PI_2;
use xml::{Element, Index};

/// A geometry where a node has it.
struct Placed<'a> {
    geometry: Node<'a, 'a>,
    /// Says which material each of the geometry's symbols means.
    instance: Node<'a, 'a>,
    transform: DMat4,
}

pub fn read(source: &Source, raw: &mut RawModel) -> Result<()> {
    let text = text::decode(source.bytes()?, &mut raw.notes)?;
    let document = xml::parse(&text)?;
    let (root, index) = (document.root_element(), Index::new(&document));
    if !root.is("COLLADA") {
        refuse!("this XML is no COLLADA");
    }
    let upright = match root.path(&["asset", "up_axis"]).map(Element::words) {
        Some("Z_UP") => DMat4::from_rotation_x(-FRAC_PI_2),
        Some("X_UP") => DMat4::from_rotation_z(FRAC_PI_2),
        _ => DMat4::IDENTITY,
    };
    // So that a right angle is exact.
    let upright = DMat4::from_cols_array(&upright.to_cols_array().map(f64::round));
    raw.notes.extend(root.path(&["library_animations", "animation"]).map(|_| "animations are not played".into()));
    let placed = placed_geometries(root, &index, upright, &mut raw.notes)?;

    let (mut pieces, mut totals) = (foldhash::HashMap::<_, Vec<Piece>>::default(), [0; 2]);
    for Placed { geometry, .. } in &placed {
        if let Entry::Vacant(entry) = pieces.entry(geometry.id()) {
            entry.insert(geometry::read(*geometry, &index, &mut raw.notes)?);
        }
        for Piece { model, .. } in &pieces[&geometry.id()] {
            totals = [totals[0] + model.positions.len() as u64, totals[1] + model.triangles.len() as u64];
        }
        limits::MODEL_VERTICES.check(totals[0]).and(limits::MODEL_TRIANGLES.check(totals[1]))?;
    }
    limits::check_model(totals[0], totals[1])?;
    let mut materials = effects::Materials::new(source, &index);
    for Placed { geometry, instance, transform } in placed {
        let bindings = instance
            .path(&["bind_material", "technique_common"])
            .into_iter()
            .flat_map(|list| list.all("instance_material"));
        let bound: foldhash::HashMap<_, _> =
            bindings.filter_map(|one| one.attribute("symbol").zip(one.attribute("target"))).collect();
        for Piece { model, symbol, is_double_sided } in &pieces[&geometry.id()] {
            let target = symbol.map(|symbol| bound.get(symbol).copied().unwrap_or(symbol));
            let material = materials.number_of(target, raw)?;
            raw.materials[material as usize].is_two_sided |= is_double_sided;
            raw.append(model, transform, material, false);
        }
    }
    Ok(())
}

fn placed_geometries<'a>(
    root: Node<'a, 'a>,
    index: &Index<'a>,
    upright: DMat4,
    notes: &mut Vec<String>,
) -> Result<Vec<Placed<'a>>> {
    let chosen = root.path(&["scene", "instance_visual_scene"]).and_then(|instance| index.linked(instance, "url").ok());
    let Some(scene) = chosen.or(root.path(&["library_visual_scenes", "visual_scene"])) else {
        let geometries = root.all("library_geometries").flat_map(|library| library.all("geometry"));
        return Ok(geometries.map(|geometry| Placed { geometry, instance: geometry, transform: upright }).collect());
    };
    let (mut waiting, mut placed, mut visits) =
        (std::collections::VecDeque::from([(scene, upright)]), Vec::new(), 0_u64);
    while let Some((node, mut transform)) = waiting.pop_front() {
        for child in node.children() {
            transform *= step_of(child, notes)?;
        }
        for instance in node.children().filter(Node::is_element) {
            // Nodes that instance each other, or themselves, multiply without end.
            visits += 1;
            limits::INSTANCES
                .check(visits / 8)
                .map_err(|error| instance.fault(format!("its nodes multiply past {error}")))?;
            match instance.tag_name().name() {
                "node" => waiting.push_back((instance, transform)),
                "instance_node" => waiting.push_back((index.linked(instance, "url")?, transform)),
                "instance_geometry" => {
                    placed.push(Placed { geometry: index.linked(instance, "url")?, instance, transform })
                }
                "instance_controller" => {
                    notes.push("skins and morphs are shown as they were bound".into());
                    let (geometry, shape) = bound_shape(index.linked(instance, "url")?, index)?;
                    placed.push(Placed { geometry, instance, transform: transform * shape });
                }
                "instance_camera" | "instance_light" => notes.push("its cameras and lights are not used".into()),
                _ => {}
            }
        }
    }
    Ok(placed)
}

/// The geometry under a skin, a morph, or one over the other; and how the skin holds it.
fn bound_shape<'a>(mut node: Node<'a, 'a>, index: &Index<'a>) -> Result<(Node<'a, 'a>, DMat4)> {
    let mut shape = DMat4::IDENTITY;
    for _ in 0..4 {
        let Some(deformer) = node.child("skin").or(node.child("morph")) else { break };
        if let Some(matrix) = deformer.child("bind_shape_matrix") {
            shape *= DMat4::from_cols_array(&matrix.exactly()?).transpose();
        }
        node = index.linked(deformer, "source")?;
    }
    Ok((node, shape))
}

/// What one child of a node does to its transform.
fn step_of(element: Node, notes: &mut Vec<String>) -> Result<DMat4> {
    Ok(match element.tag_name().name() {
        "matrix" => DMat4::from_cols_array(&element.exactly()?).transpose(),
        "translate" => DMat4::from_translation(element.exactly()?.into()),
        "scale" => DMat4::from_scale(element.exactly()?.into()),
        "rotate" => {
            let [x, y, z, degrees] = element.exactly()?;
            DVec3::new(x, y, z)
                .try_normalize()
                .map_or(DMat4::IDENTITY, |axis| DMat4::from_axis_angle(axis, degrees.to_radians()))
        }
        "lookat" => {
            let numbers: [f64; 9] = element.exactly()?;
            let [eye, target, up] = [0, 3, 6].map(|first| DVec3::from_slice(&numbers[first..]));
            let back = (eye - target).normalize_or(DVec3::Z);
            let right = up.cross(back).normalize_or(back.any_orthonormal_vector());
            DMat4::from_cols(right.extend(0.0), back.cross(right).extend(0.0), back.extend(0.0), eye.extend(1.0))
        }
        name => {
            notes.extend((name == "skew").then(|| "a node's skew is not applied".into()));
            DMat4::IDENTITY
        }
    })
}
