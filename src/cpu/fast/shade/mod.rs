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
//! This file runs those steps, the last three over one row of 4×4 blocks at a time: a *strip*.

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
use super::lanes::{Floats, LANES, Mask, Stored, Vec3s, WriteMask, block_offsets, set_bits};
use super::output::{self, Shades};
use super::tile::{BLOCKS_PER_ROW, BLOCKS_PER_TILE, FragmentId, Tile};
use crate::scene::AlphaMode;
use fearless_simd::{Level, dispatch, prelude::*};
use fragment::Texels;
use runs::{Run, VisibleSurfaces};
use sampler::{Blending, Sampler};
use varyings::{Colors, Strip, Varyings};

#[derive(Default)]
pub struct TileShader {
    surfaces: VisibleSurfaces,
    strip: Box<StripShader>,
}

#[derive(Default)]
struct StripShader {
    varyings: Strip,
    /// A bit for each block that has a run, and each block's covered lanes.
    columns: u16,
    coverage: [u16; BLOCKS_PER_ROW],
    sampler: Sampler,
    texels: Texels,
    /// With a reflection: the surface's own colour, and what it mirrors.
    unreflected: Colors,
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
        let covered = self.surfaces.gather(level, frame, tile);
        if covered == 0 && frame.sky.is_none() {
            return None;
        }
        if covered < (BLOCKS_PER_TILE * LANES) as u64 {
            self.paint_background(level, frame, tile, out);
        }
        self.shade_gathered(level, frame, tile, out);
        Some(covered)
    }

    /// The same, but where no triangle shows `out` stays as it is.
    pub fn shade_surfaces(&mut self, level: Level, frame: &Frame, tile: &Tile, out: &mut Shades) -> u64 {
        let covered = self.surfaces.gather(level, frame, tile);
        self.shade_gathered(level, frame, tile, out);
        covered
    }

    fn shade_gathered(&mut self, level: Level, frame: &Frame, tile: &Tile, out: &mut Shades) {
        for runs in self.surfaces.strips() {
            let (state, row) = (&frame.draws[runs[0].draw as usize], usize::from(runs[0].block) / BLOCKS_PER_ROW);
            dispatch!(level, simd => self.strip.load(simd, frame, tile, runs, &self.surfaces));
            let colors = &mut out.colors.as_chunks_mut().0[row];
            if frame.lights.iter().any(|light| light.shadow.is_some()) {
                dispatch!(level, simd => self.strip.shade::<_, true>(simd, frame, state, colors));
            } else {
                dispatch!(level, simd => self.strip.shade::<_, false>(simd, frame, state, colors));
            }
            if state.features.alpha != AlphaMode::Opaque {
                dispatch!(level, simd => self.strip.write_alphas(simd, state, &mut out.alphas.as_chunks_mut().0[row]));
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
        for (row, colors) in out.colors.as_chunks_mut::<BLOCKS_PER_ROW>().0.iter_mut().enumerate() {
            let mut columns = 0;
            for (column, block) in (row * BLOCKS_PER_ROW..).take(BLOCKS_PER_ROW).enumerate() {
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
            );
            for column in set_bits(columns) {
                colors[column].store(output::pack(frame, Vec3s::load(simd, &self.strip.reflected[column])));
            }
        }
    }
}

impl StripShader {
    /// Interpolates the runs' varyings, and samples the material's maps there.
    #[inline(always)]
    fn load<S: Simd>(&mut self, simd: S, frame: &Frame, tile: &Tile, runs: &[Run], surfaces: &VisibleSurfaces) {
        let state = &frame.draws[runs[0].draw as usize];
        let (mut columns, mut coverage) = (0, [0; BLOCKS_PER_ROW]);
        for run in runs {
            let column = usize::from(run.block) % BLOCKS_PER_ROW;
            // A block's first run also fills the lanes that no triangle covers, so that they hold nothing stale.
            let written = WriteMask::new(Mask::from_bitmask(simd, (run.lanes | !coverage[column]).into()));
            columns |= 1 << column;
            coverage[column] |= run.lanes;
            let (batch, lane) = (&surfaces.batches[run.surface as usize / LANES], run.surface as usize % LANES);
            batch.interpolate(
                lane,
                pixel_positions(simd, tile, run.block.into()),
                written,
                &state.needs,
                &mut self.varyings,
                column,
            );
        }
        (self.columns, self.coverage) = (columns, coverage);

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
    fn write_alphas<S: Simd>(&self, simd: S, state: &DrawState, out: &mut [Stored<f32>; BLOCKS_PER_ROW]) {
        for column in set_bits(self.columns) {
            let alpha = fragment::alpha(state, &Varyings::new(simd, &self.varyings, column), &self.texels);
            WriteMask::new(Mask::from_bitmask(simd, self.coverage[column].into()))
                .write(&mut out[column], alpha.bitcast());
        }
    }

    #[inline(always)]
    fn shade<S: Simd, const SHADOWS: bool>(
        &mut self,
        simd: S,
        frame: &Frame,
        state: &DrawState,
        out: &mut [Stored<u32>; BLOCKS_PER_ROW],
    ) {
        let surroundings = frame.world.environment.as_ref().filter(|_| state.features.reflection);
        for column in set_bits(self.columns) {
            let v = Varyings::new(simd, &self.varyings, column);
            let shaded = fragment::shade::<S, SHADOWS>(frame, state, &v, &self.texels);
            match surroundings {
                None => write_covered(
                    frame,
                    fragment::with_emission(state, shaded.color, &self.texels, column),
                    self.coverage[column],
                    &mut out[column],
                ),
                Some(cube) => {
                    shaded.color.store(&mut self.unreflected[column]);
                    environment::aim(&mut self.sampler.taps[column], cube, fragment::mirrored_view(frame, &v, &shaded));
                }
            }
        }
        let Some(cube) = surroundings else { return };
        self.sampler.finish(
            simd,
            &cube.texels,
            Blending::new(cube.is_srgb, true),
            [self.columns, 0],
            &mut self.reflected,
        );
        for column in set_bits(self.columns) {
            let color = fragment::with_reflection(
                state,
                Vec3s::load(simd, &self.unreflected[column]),
                Vec3s::load(simd, &self.reflected[column]),
            );
            write_covered(
                frame,
                fragment::with_emission(state, color, &self.texels, column),
                self.coverage[column],
                &mut out[column],
            );
        }
    }
}

#[inline(always)]
fn write_covered<S: Simd>(frame: &Frame, color: Vec3s<S>, lanes: u16, out: &mut Stored<u32>) {
    WriteMask::new(Mask::from_bitmask(color.x.simd, lanes.into())).write(out, output::pack(frame, color));
}
