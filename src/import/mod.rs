//! Files in: a reader for each format, the scene file, and the step from a scene to a [`World`].
//!
//! [`World`]: crate::scene::World

mod assets;
mod close2gl_in;
mod comp3811;
mod cube_map;
mod face_folder;
mod face_layout;
pub mod file;
mod flatten;
mod gltf;
pub mod images;
mod model;
mod mtl;
mod obj;
mod obj_tidy;
mod open;
mod ply;
mod polygon;
mod progress;
pub mod scene_file;
mod scene_keys;
mod stl;
#[cfg(test)]
mod tests;
mod text;

pub use assets::{Assets, is_heightmap};
pub use face_folder::available_faces;
pub use open::{Opened, is_missing, is_model, open};
pub use progress::Progress;
pub use scene_keys::apply_setting;
pub use text::read as read_text;

/// What a file dialog offers.
pub const MODEL_EXTENSIONS: [&str; 8] = ["obj", "in", "stl", "ply", "gltf", "glb", "comp3811bin", "csv"];
pub const IMAGE_EXTENSIONS: [&str; 9] = ["png", "jpg", "jpeg", "tga", "bmp", "hdr", "ppm", "pgm", "pnm"];

/// The candidate spelled most like `name`, for "did you mean".
fn nearest_name<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let likeness = |candidate: &str| strsim::jaro_winkler(&name.to_lowercase(), candidate);
    candidates.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}
