//! Bytes, text and images from files, and how far the reading has come.

mod archive;
pub mod file;
pub mod images;
mod progress;
pub mod relay;
pub mod shares;
mod source;
pub mod text;

pub use archive::Archive;
pub use progress::Progress;
pub use source::Source;
