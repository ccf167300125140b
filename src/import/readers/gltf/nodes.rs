//! Where the tree of nodes puts each mesh, and each joint of a skin.

use super::accessors::Accessors;
use super::asset::{Asset, Json, JsonExt};
use crate::error::{Result, refuse};
use crate::scene::limits;
use glam::{DMat4, DQuat, DVec3, DVec4};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

pub struct PlacedMesh<'a> {
    pub json: Json<'a>,
    /// Null in a file without scenes.
    pub node: Json<'a>,
    /// One for each copy.
    pub transforms: Vec<DMat4>,
}

pub struct Tree<'a> {
    asset: &'a Asset<'a>,
    nodes: Vec<Json<'a>>,
    world_from_node: Vec<DMat4>,
    roots: Vec<usize>,
    skins: RefCell<foldhash::HashMap<Option<usize>, Rc<Vec<DMat4>>>>,
}

fn composed(translation: Option<DVec3>, rotation: Option<DVec4>, scale: Option<DVec3>) -> DMat4 {
    let rotation = rotation.and_then(DVec4::try_normalize).map_or(DQuat::IDENTITY, DQuat::from_vec4);
    DMat4::from_scale_rotation_translation(scale.unwrap_or(DVec3::ONE), rotation, translation.unwrap_or_default())
}

fn parent_from_node(node: Json) -> DMat4 {
    let [translation, scale] = ["translation", "scale"].map(|key| node.at(key).numbers().map(DVec3::from_array));
    let matrix = node.at("matrix").numbers().map(|columns| DMat4::from_cols_array(&columns));
    matrix.unwrap_or_else(|| composed(translation, node.at("rotation").numbers().map(DVec4::from_array), scale))
}

impl<'a> Tree<'a> {
    pub fn new(asset: &'a Asset<'a>) -> Result<Self> {
        let nodes: Vec<Json> = asset.root().at("nodes").items().collect();
        let mut has_parent = vec![false; nodes.len()];
        let mut tree = Self {
            asset,
            world_from_node: vec![DMat4::NAN; nodes.len()],
            nodes,
            roots: Vec::new(),
            skins: RefCell::default(),
        };
        for node in &tree.nodes {
            for child in tree.numbers(node.at("children"))? {
                if std::mem::replace(&mut has_parent[child], true) {
                    refuse!("node {child} has two parents, or is its own ancestor");
                }
            }
        }
        tree.roots = (0..has_parent.len()).filter(|&node| !has_parent[node]).collect();
        let (mut waiting, mut reached): (Vec<_>, _) =
            (tree.roots.iter().map(|&node| (node, DMat4::IDENTITY)).collect(), 0);
        while let Some((node, parent)) = waiting.pop() {
            let transform = parent * parent_from_node(tree.nodes[node]);
            (tree.world_from_node[node], reached) = (transform, reached + 1);
            waiting.extend(tree.numbers(tree.nodes[node].at("children"))?.into_iter().map(|child| (child, transform)));
        }
        if reached < tree.nodes.len() {
            refuse!("a node is its own ancestor");
        }
        Ok(tree)
    }

    /// Of a list of nodes.
    fn numbers(&self, list: Json) -> Result<Vec<usize>> {
        list.items().map(|node| self.asset.entry("nodes", node).map(|_| node.index().unwrap_or_default())).collect()
    }

    /// The nodes that have a mesh, from these down.
    fn with_meshes(&self, roots: Vec<usize>) -> Result<Vec<usize>> {
        let (mut waiting, mut found, mut seen) = (VecDeque::from(roots), Vec::new(), foldhash::HashSet::default());
        while let Some(number) = waiting.pop_front() {
            let node = self.nodes[number];
            if seen.insert(number) && node.extension("KHR_node_visibility").at("visible").as_bool() != Some(false) {
                found.extend((!node.at("mesh").is_null()).then_some(number));
                waiting.extend(self.numbers(node.at("children"))?);
            }
        }
        Ok(found)
    }

    /// Of the default scene; or, if that has none, of the first one that has.
    pub fn placed_meshes(&self, accessors: &Accessors, notes: &mut Vec<String>) -> Result<Vec<PlacedMesh<'a>>> {
        let root = self.asset.root();
        let scenes: Vec<Json> =
            root.at("scenes").items().filter(|scene| scene.at("nodes").items().next().is_some()).collect();
        let default = root.at("scenes").at(root.at("scene").index().unwrap_or(0));
        let mut nodes = Vec::new();
        for scene in std::iter::once(&default).chain(scenes.iter().take(64)) {
            if nodes.is_empty() {
                nodes = self.with_meshes(self.numbers(scene.at("nodes"))?)?;
            }
        }
        notes.extend((scenes.len() > 1).then(|| format!("it has {} scenes, of which one is shown", scenes.len())));
        if nodes.is_empty() {
            nodes = self.with_meshes(self.roots.clone())?;
        }
        if self.nodes.iter().all(|node| node.at("mesh").is_null()) {
            let unplaced =
                |json: Json<'a>| PlacedMesh { json, node: Json::default(), transforms: vec![DMat4::IDENTITY] };
            return Ok(root.at("meshes").items().map(unplaced).collect());
        }
        let mut copies = 0;
        let place = |number: usize| {
            let (node, transforms) = (self.nodes[number], self.copies(number, accessors)?);
            copies += transforms.len();
            limits::INSTANCES.check(copies)?;
            Ok(PlacedMesh { json: self.asset.entry("meshes", node.at("mesh"))?, node, transforms })
        };
        nodes.into_iter().map(place).collect()
    }

    fn copies(&self, node: usize, accessors: &Accessors) -> Result<Vec<DMat4>> {
        let lists = self.nodes[node].extension("EXT_mesh_gpu_instancing").at("attributes");
        let get = |name: &str, width: usize| accessors.get(lists.at(name), width);
        let lists = [get("TRANSLATION", 3)?, get("ROTATION", 4)?, get("SCALE", 3)?];
        let count = lists.iter().flatten().map(|list| list.count).min().unwrap_or(1);
        limits::INSTANCES.check(count)?;
        let copy = |index: usize| {
            let [translation, rotation, scale] =
                lists.each_ref().map(|list| list.as_ref().map(|list| list.vector(index)));
            self.world_from_node[node]
                * composed(translation.map(DVec4::truncate), rotation, scale.map(DVec4::truncate))
        };
        Ok((0..count).map(copy).collect())
    }

    /// For each joint, from the mesh as it was bound to where the joint's node holds it.
    pub fn joints(&self, index: Json, accessors: &Accessors) -> Result<Rc<Vec<DMat4>>> {
        if let Some(known) = self.skins.borrow().get(&index.index()) {
            return Ok(known.clone());
        }
        let skin = self.asset.entry("skins", index)?;
        let inverses = accessors.get(skin.at("inverseBindMatrices"), 16)?;
        let joint = |(joint, node): (usize, usize)| {
            let columns = inverses.as_ref().map(|list| std::array::from_fn(|entry| list.component(joint, entry)));
            self.world_from_node[node] * columns.as_ref().map_or(DMat4::IDENTITY, DMat4::from_cols_array)
        };
        let joints = Rc::new(self.numbers(skin.at("joints"))?.into_iter().enumerate().map(joint).collect());
        Ok(self.skins.borrow_mut().entry(index.index()).or_insert(joints).clone())
    }
}
