//! A reader for each format. A model's reader fills in a [`raw::RawModel`], and knows nothing of what becomes of it.

pub mod close2gl_in;
pub mod collada;
pub mod comp3811;
pub mod cube_map;
pub mod face_folder;
pub mod gltf;
pub mod maps;
mod mtl;
mod mtl_map;
pub mod obj;
mod obj_tidy;
pub mod off;
pub mod ply;
mod ply_rows;
pub mod polygon;
pub mod raw;
pub mod stl;
