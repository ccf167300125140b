//! What is built on the two renderers: comparing, timing, diagnosing and explaining their pictures.

pub mod allowed;
pub mod assignment;
pub mod bench;
pub mod diagnose;
pub mod difference;
pub mod driver;
pub mod export;
pub mod listing;
pub mod live_shaders;
pub mod maps;
pub mod marks;
pub mod outside;
pub mod report;
pub mod sheet;
#[cfg(test)]
mod tests;
