//! A tile's winning triangles become colours, each pixel shaded once.
//!
//! | Step | File | GLSL twin |
//! |---|---|---|
//! | Find the triangles that show, and their pixels | [`runs`] | |
//! | Shade their corners | [`corners`] | `vertex.glsl`, `flat.geom` |
//! | Interpolate, with perspective correction | [`interpolate`], [`varyings`] | fixed function |
//! | Read images | [`sampler`], [`environment`], [`taps`] | `texture()`, `sky.frag` |
//! | Shade each pixel | [`fragment`], [`lighting`], [`shadow`] | `mesh.frag`, `lighting.glsl`, `shadow.glsl` |
//!
//! This file runs those steps, the last three over sixteen 4×4 blocks at a time: a *strip*.

mod corners;
mod environment;
mod fragment;
mod interpolate;
mod lighting;
mod runs;
mod sampler;
mod shadow;
mod taps;
mod varyings;

pub use varyings::Needs;

use super::frame::{DrawState, Frame};
use super::lanes::{Floats, LANES, Mask, MaskedWriter, Stored, Vec3s, block_offsets, set_bits};
use super::output::{self, Shades};
use super::tile::{BLOCKS_PER_TILE, FragmentId, Tile};
use crate::scene::AlphaMode;
use fearless_simd::{Level, dispatch, prelude::*};
use fragment::{Fragments, Inputs, Texels};
use runs::{Patch, Run, VisibleSurfaces};
use sampler::{Blending, Sampler};
use varyings::{Colors, STRIP_BLOCKS, Strip};

#[derive(Default)]
pub struct TileShader {
    patches: Vec<Patch>,
    surfaces: VisibleSurfaces,
    strip: Box<StripShader>,
}

#[derive(Default)]
struct StripShader {
    varyings: Strip,
    /// For each column: its pixels' x and y.
    pixels: [[Stored<f32>; 2]; STRIP_BLOCKS],
    sampler: Sampler,
    texels: Texels,
    fragments: Fragments,
    /// What the surface mirrors, or the sky.
    reflected: Colors,
}

/// The positions of a block's pixels.
#[inline(always)]
fn pixel_positions<S: Simd>(simd: S, tile: &Tile, block: usize) -> [Floats<S>; 2] {
    let ((columns, rows), origin) = (block_offsets(simd), tile.block_origin(block));
    [(columns + origin.x).to_float(), (rows + origin.y).to_float()]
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
        dispatch!(level, simd => runs::find_patches(simd, frame, tile, &mut self.patches))
    }

    fn shade_patches(&mut self, level: Level, frame: &Frame, tile: &Tile, out: &mut Shades) {
        for patches in self.patches.chunk_by(|a, b| a.draw == b.draw) {
            let state = &frame.draws[patches[0].draw as usize];
            dispatch!(level, simd => self.surfaces.gather(simd, frame, state, tile, patches));
            for (index, strip) in patches.chunks(STRIP_BLOCKS).enumerate() {
                let runs = self.surfaces.runs_of(index);
                dispatch!(level, simd => self.strip.interpolate(simd, state, tile, strip, runs, &self.surfaces));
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
        for (strip, colors) in out.colors.as_chunks_mut::<STRIP_BLOCKS>().0.iter_mut().enumerate() {
            let mut columns = 0;
            for (column, block) in (strip * STRIP_BLOCKS..).take(STRIP_BLOCKS).enumerate() {
                if tile.is_empty || tile.ids[block].load(simd).simd_eq(FragmentId::NONE.0).any_true() {
                    environment::aim(
                        &mut self.strip.sampler.taps[column],
                        sky,
                        environment::sky_direction(frame, pixel_positions(simd, tile, block)),
                    );
                    columns |= 1 << column;
                }
            }
            self.strip.sampler.finish(
                simd,
                &sky.texels,
                Blending::new(sky.is_srgb, true),
                [columns, 0],
                &mut self.strip.reflected,
                None,
            );
            for column in set_bits(columns) {
                colors[column].store(output::pack(frame, Vec3s::load(simd, &self.strip.reflected[column])));
            }
        }
    }
}

impl StripShader {
    #[inline(always)]
    fn interpolate<S: Simd>(
        &mut self,
        simd: S,
        state: &DrawState,
        tile: &Tile,
        patches: &[Patch],
        runs: &[Run],
        surfaces: &VisibleSurfaces,
    ) {
        let (strip, (firsts, others)) = (&mut self.varyings.0, runs.split_at(patches.len()));
        // A first run fills its whole block, so that the lanes that no triangle covers hold nothing stale.
        for (column, (patch, run)) in (0..STRIP_BLOCKS).zip(patches.iter().zip(firsts)) {
            let ((batch, lane), pixels) = (surfaces.surface(run), pixel_positions(simd, tile, patch.block.into()));
            self.pixels[column] = [Stored(pixels[0].to_array()), Stored(pixels[1].to_array())];
            batch.interpolate(
                lane,
                pixels,
                &state.needs,
                #[inline(always)]
                |slot, values| strip[slot][column].store(values),
            );
        }
        let writer = MaskedWriter::new();
        for run in others {
            let (column, mask) = (usize::from(run.column) % STRIP_BLOCKS, Mask::from_bitmask(simd, run.lanes.into()));
            let ((batch, lane), [x, y]) = (surfaces.surface(run), &self.pixels[column]);
            batch.interpolate(
                lane,
                [x.load(simd), y.load(simd)],
                &state.needs,
                #[inline(always)]
                |slot, values| writer.write(mask, &mut strip[slot][column], values.bitcast()),
            );
        }
    }

    #[inline(always)]
    fn sample_maps<S: Simd>(&mut self, simd: S, frame: &Frame, state: &DrawState, columns: u16) {
        let (material, features, texels) = (&state.draw.material, &state.features, &mut self.texels);
        let alphas = (features.alpha != AlphaMode::Opaque).then_some(&mut texels.alphas);
        let maps = [
            (features.texture, &material.texture, &mut texels.color_map, alphas),
            (features.shininess_map, &material.shininess_map, &mut texels.shininess_map, None),
            (features.normal_map, &material.normal_map, &mut texels.normal_map, None),
            (features.emission_map, &material.emission_map, &mut texels.emission_map, None),
        ];
        for map in maps {
            if let (true, Some(image), colors, alphas) = map {
                self.sampler.texture(
                    simd,
                    (image, image.sampler(frame.render)),
                    &self.varyings,
                    columns,
                    colors,
                    alphas,
                );
            }
        }
    }

    #[inline(always)]
    fn shade<S: Simd>(&mut self, simd: S, frame: &Frame, state: &DrawState, patches: &[Patch], out: &mut Shades) {
        let columns = u16::MAX >> (16 - patches.len());
        self.sample_maps(simd, frame, state, columns);
        let inputs =
            Inputs { simd, frame, state, varyings: &self.varyings, texels: &self.texels, block_count: patches.len() };
        self.fragments.shade(inputs);
        if let Some(cube) = frame.world.environment.as_ref().filter(|_| state.features.reflection) {
            for column in inputs.columns() {
                environment::aim(&mut self.sampler.taps[column], cube, self.fragments.mirrored_view(inputs, column));
            }
            let blending = Blending::new(cube.is_srgb, true);
            self.sampler.finish(simd, &cube.texels, blending, [columns, 0], &mut self.reflected, None);
            self.fragments.add_reflection(inputs, &self.reflected);
        }
        self.fragments.add_emission(inputs);

        let writer = MaskedWriter::new();
        for (column, &Patch { block, lanes, .. }) in inputs.columns().zip(patches) {
            let (block, is_covered) = (usize::from(block) % BLOCKS_PER_TILE, Mask::from_bitmask(simd, lanes.into()));
            let color = output::pack(frame, Vec3s::load(simd, &self.fragments.colors[column]));
            writer.write(is_covered, &mut out.colors[block], color);
        }
        if state.features.alpha != AlphaMode::Opaque {
            for (column, &Patch { block, lanes, .. }) in inputs.columns().zip(patches) {
                let (block, is_covered) =
                    (usize::from(block) % BLOCKS_PER_TILE, Mask::from_bitmask(simd, lanes.into()));
                writer.write(is_covered, &mut out.alphas[block], inputs.alpha(column).bitcast());
            }
        }
    }
}
