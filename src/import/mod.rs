//! Files in. Each layer uses only those listed after it.
//!
//! | Module | Job |
//! |---|---|
//! | [`open`](mod@open) | Any input as a scene |
//! | [`exported`] | A folder that `export` wrote |
//! | [`course`] | A folder of scene files |
//! | [`scene_file`], [`bindings`], [`scene_keys`] | The scene file, its lesson's widgets, and `--set` |
//! | [`world`] | From a scene to its [`World`](crate::scene::World), through a cache of what has been read |
//! | [`model`] | Chooses a model's reader |
//! | [`repair`] | Checks and mends what a reader gave |
//! | [`readers`] | A file for each format |
//! | [`io`] | Bytes, text and images, on disk or in a zip |

pub mod bindings;
pub mod course;
pub mod exported;
mod face_layout;
mod io;
mod model;
mod open;
mod readers;
mod repair;
pub mod scene_file;
mod scene_keys;
mod spelling;
#[cfg(test)]
mod tests;
mod world;

pub use io::file::{self, IMAGE_EXTENSIONS, MODEL_EXTENSIONS};
pub use io::text::read as read_text;
pub use io::{Progress, images};
pub use open::{Opened, is_missing, is_model, open};
pub use readers::face_folder::available_faces;
pub use scene_keys::apply_setting;
pub use world::assets::{Assets, is_heightmap};
pub use world::shader::{SHADER_EXTENSIONS, give_file as give_shader_file, stage_of};
