//! From a scene, which only names its models and images, to a world that can be drawn.

pub mod assets;
mod flatten;
mod material;
pub mod shader;
