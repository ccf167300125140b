//! The checks and repairs that follow every reader.
//!
//! | Module | Mends |
//! |---|---|
//! | [`numbers`] | Positions, normals, colours and texture coordinates that cannot be used |
//! | [`winding`] | Which side of each triangle is its outside |
//! | [`flats`] | Smoothing that would round off a flat face |
//! | [`edges`] | Finds the neighbours that those two go by |

pub mod edges;
pub mod flats;
pub mod numbers;
pub mod winding;
