//! Bytes, text and images from files, and how far the reading has come.

pub mod file;
pub mod images;
mod progress;
pub mod text;

pub use progress::Progress;
