//! Meshes and images made by code, and the scene files that ship inside the program.

mod die;
pub mod faces;
pub mod lettering;
mod patterns;
mod puzzles;
pub mod scenes;
pub mod shaders;
mod shapes;
mod surroundings;
pub mod terrain;

use crate::scene::{CubeMap, Cylinder, Mesh};
use image::DynamicImage;

pub const MESHES: [&str; 15] = [
    "cube",
    "sphere",
    "coarse-sphere",
    "knot",
    "cylinder",
    "plane",
    "square",
    "die",
    "volcano",
    "faces",
    "triangle",
    "fan",
    "cycle",
    "crossing",
    "torus",
];
pub const IMAGES: [&str; 9] = [
    "checker",
    "labelled-grid",
    "die-color",
    "die-normals",
    "die-height",
    "die-shininess",
    "volcano",
    "lattice",
    "leaf",
];
pub const ENVIRONMENTS: [&str; 2] = ["room", "labelled-cube"];

pub fn is_environment(source: &str) -> bool {
    source.strip_prefix(crate::scene::BUILTIN).is_some_and(|name| ENVIRONMENTS.contains(&name))
}

/// `volcano` is a heightmap and `faces` a face model, so those two are not made here.
pub fn mesh(name: &str, cylinder: Cylinder) -> Option<Mesh> {
    Some(match name {
        "cube" => shapes::cube(),
        "sphere" => shapes::sphere(64),
        "coarse-sphere" => shapes::sphere(14),
        "knot" => shapes::torus_knot(),
        "torus" => shapes::torus(),
        "cylinder" => shapes::cylinder(cylinder),
        "plane" => shapes::square(glam::Vec3::Y),
        "square" => shapes::square(glam::Vec3::Z),
        "die" => die::mesh(),
        "triangle" => puzzles::color_triangle(),
        "fan" => puzzles::fan(),
        "cycle" => puzzles::cycle(),
        "crossing" => puzzles::crossing(),
        _ => return None,
    })
}

pub fn image(name: &str) -> Option<DynamicImage> {
    Some(match name {
        "checker" => patterns::checker().into(),
        "labelled-grid" => patterns::labelled_grid().into(),
        "lattice" => patterns::lattice().into(),
        "leaf" => patterns::leaf().into(),
        "die-color" => die::color_map().into(),
        "die-normals" => die::normal_map().into(),
        "die-height" => die::height_map().into(),
        "die-shininess" => die::shininess_map().into(),
        "volcano" => terrain::volcano().into(),
        _ => return None,
    })
}

pub fn environment(name: &str, is_srgb: bool) -> Option<CubeMap> {
    match name {
        "room" => Some(surroundings::room(is_srgb)),
        "labelled-cube" => Some(surroundings::labelled_cube(is_srgb)),
        _ => None,
    }
}

/// 0 below `from`, 1 above `to`, and a smooth step between; the two may come in either order.
fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
