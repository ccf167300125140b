//! A tile's winning triangles become colours, each pixel shaded once.
//!
//! | Step | File | GLSL twin |
//! |---|---|---|
//! | Work out once what is the same all over a draw | [`constants`] | |
//! | Find the triangles that show, and their pixels | [`runs`] | |
//! | Shade their corners | [`corners`] | `vertex.glsl`, `flat.geom` |
//! | Interpolate, with perspective correction | [`interpolate`], [`varyings`] | fixed function |
//! | Read images | [`sampler`], [`environment`], [`taps`] | `texture()`, `sky.frag` |
//! | Shade each pixel | [`fragment`], [`lighting`], [`shadow`] | `mesh.frag`, `lighting.glsl`, `shadow.glsl` |
//!
//! This file runs those steps, the last three over sixteen 4×4 blocks at a time: a [`strip`].

mod constants;
mod corners;
mod environment;
mod fragment;
mod interpolate;
mod lighting;
mod runs;
mod sampler;
mod shadow;
mod strip;
mod taps;
mod varyings;

pub use constants::Constants;
pub use sampler::Maps;
pub use varyings::Needs;

use super::frame::Frame;
use super::lanes::{LANES, Stored};
use super::output::Shades;
use super::tile::{BLOCKS_PER_TILE, Tile};
use environment::Cube;
use fearless_simd::{Level, dispatch, prelude::*};
use runs::{Patches, VisibleSurfaces};
use strip::StripShader;
use varyings::STRIP_BLOCKS;

#[derive(Default)]
pub struct TileShader {
    patches: Patches,
    surfaces: VisibleSurfaces,
    strip: Box<StripShader>,
}

impl TileShader {
    /// Fills `out`, and returns how many pixels show a triangle; or `None` if the tile is plain background.
    pub fn shade(&mut self, level: Level, frame: &Frame, tile: &Tile, out: &mut Shades) -> Option<u64> {
        let covered = self.find_patches(level, frame, tile);
        if covered == 0 && frame.sky.is_none() {
            return None;
        }
        if covered < (BLOCKS_PER_TILE * LANES) as u64 {
            self.paint_background(level, frame, tile, out);
        }
        self.shade_patches(level, frame, tile, out);
        Some(covered)
    }

    /// The same, but where no triangle shows `out` stays as it is.
    pub fn shade_surfaces(&mut self, level: Level, frame: &Frame, tile: &Tile, out: &mut Shades) -> u64 {
        let covered = self.find_patches(level, frame, tile);
        self.shade_patches(level, frame, tile, out);
        covered
    }

    fn find_patches(&mut self, level: Level, frame: &Frame, tile: &Tile) -> u64 {
        dispatch!(level, simd => runs::find_patches(simd, frame, tile, &mut self.patches));
        self.patches.pixel_count
    }

    fn shade_patches(&mut self, level: Level, frame: &Frame, tile: &Tile, out: &mut Shades) {
        let sole_id = self.patches.sole_id;
        for patches in self.patches.list.chunk_by(|a, b| a.draw == b.draw) {
            let state = &frame.draws[patches[0].draw as usize];
            // A surface of one colour has nothing to interpolate.
            let varies = state.needs.any();
            if varies {
                dispatch!(level, simd => self.surfaces.gather(simd, frame, state, tile, patches, sole_id));
            }
            for (index, strip) in patches.chunks(STRIP_BLOCKS).enumerate() {
                if varies && sole_id.is_some() {
                    let batch = self.surfaces.first_batch();
                    dispatch!(level, simd => self.strip.interpolate_sole(simd, state, tile, strip, batch, index == 0));
                } else if varies {
                    let runs = self.surfaces.runs_of(index);
                    dispatch!(level, simd => self.strip.interpolate(simd, state, tile, strip, runs, &self.surfaces));
                }
                dispatch!(level, simd => self.strip.shade(simd, frame, state, strip, out));
            }
        }
    }

    /// At least where no triangle shows.
    pub fn paint_background(&mut self, level: Level, frame: &Frame, tile: &Tile, out: &mut Shades) {
        dispatch!(level, simd => self.paint_sky(simd, frame, tile, out));
    }

    #[inline(always)]
    fn paint_sky<S: Simd>(&mut self, simd: S, frame: &Frame, tile: &Tile, out: &mut Shades) {
        let Some(sky) = frame.sky else {
            return out.colors.fill(Stored([frame.packed_background; LANES]));
        };
        let cube = Cube::new(frame, sky);
        for (strip, colors) in out.colors.as_chunks_mut::<STRIP_BLOCKS>().0.iter_mut().enumerate() {
            self.strip.paint_sky(simd, frame, cube, tile, strip * STRIP_BLOCKS, colors);
        }
    }
}
