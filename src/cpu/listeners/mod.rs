//! The tools that look inside the pipeline. Each listens to the textbook's stages, so none can tell another story
//! than the picture.

pub mod census;
pub mod edges;
pub mod fate;
pub mod inspect;
pub mod playhead;
pub mod samples;
pub mod steps;
pub mod terms;
pub mod views;
pub mod winner;
