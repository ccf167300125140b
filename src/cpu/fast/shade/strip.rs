//! Sixteen blocks, from their triangles' planes to their colours.

use super::environment::{self, Cube};
use super::fragment::{Fragments, Inputs, Texels};
use super::interpolate::Batch;
use super::runs::{Patch, Run, VisibleSurfaces};
use super::sampler::Sampler;
use super::varyings::{Colors, STRIP_BLOCKS, Strip};
use crate::cpu::fast::frame::{DrawState, Frame};
use crate::cpu::fast::lanes::{Floats, Mask, MaskedWriter, Stored, Vec3s, block_offsets, set_bits};
use crate::cpu::fast::output::{self, Shades};
use crate::cpu::fast::tile::{BLOCKS_PER_TILE, FragmentId, Tile};
use crate::scene::AlphaMode;
use fearless_simd::prelude::*;

#[derive(Default)]
pub struct StripShader {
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

impl StripShader {
    /// In those of the sixteen blocks from `first_block` on that have a bare pixel.
    #[inline(always)]
    pub fn paint_sky<S: Simd>(
        &mut self,
        simd: S,
        frame: &Frame,
        cube: Cube,
        tile: &Tile,
        first_block: usize,
        colors: &mut [Stored<u32>; STRIP_BLOCKS],
    ) {
        let mut columns = 0;
        for (column, block) in (first_block..).take(STRIP_BLOCKS).enumerate() {
            if tile.is_empty || tile.ids[block].load(simd).simd_eq(FragmentId::NONE.0).any_true() {
                let direction = environment::sky_direction(frame, pixel_positions(simd, tile, block));
                environment::aim(&mut self.sampler.taps[column], cube, direction);
                columns |= 1 << column;
            }
        }
        self.sampler.finish(simd, cube.texels(), cube.blending(), [columns, 0], &mut self.reflected, None);
        for column in set_bits(columns) {
            colors[column].store(output::pack(frame, Vec3s::load(simd, &self.reflected[column])));
        }
    }

    #[inline(always)]
    pub fn interpolate<S: Simd>(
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

    /// Where one triangle is all that shows in the tile.
    #[inline(always)]
    pub fn interpolate_sole<S: Simd>(
        &mut self,
        simd: S,
        state: &DrawState,
        tile: &Tile,
        patches: &[Patch],
        batch: &Batch,
        is_first: bool,
    ) {
        for (stored, patch) in self.pixels.iter_mut().zip(patches) {
            let [x, y] = pixel_positions(simd, tile, patch.block.into());
            *stored = [Stored(x.to_array()), Stored(y.to_array())];
        }
        batch.interpolate_first(simd, &self.pixels[..patches.len()], &state.needs, &mut self.varyings);
        if is_first && state.needs.slopes {
            batch.spread_first_slopes(&mut self.varyings);
        }
    }

    #[inline(always)]
    fn sample_maps<S: Simd>(&mut self, simd: S, state: &DrawState, columns: u16) {
        let texels = &mut self.texels;
        let alphas = (state.features.alpha != AlphaMode::Opaque).then_some(&mut texels.alphas);
        let maps = [
            (&state.maps.color, &mut texels.color_map, alphas),
            (&state.maps.shininess, &mut texels.shininess_map, None),
            (&state.maps.normal, &mut texels.normal_map, None),
            (&state.maps.emission, &mut texels.emission_map, None),
        ];
        let mut aimed = None;
        for map in maps {
            if let (Some(source), colors, alphas) = map {
                match aimed.replace(*source).filter(|&last| source.has_taps_of(last)) {
                    Some(_) => self.sampler.texture_again(simd, *source, columns, colors, alphas),
                    None => self.sampler.texture(simd, *source, &self.varyings, columns, colors, alphas),
                }
            }
        }
    }

    #[inline(always)]
    pub fn shade<S: Simd>(&mut self, simd: S, frame: &Frame, state: &DrawState, patches: &[Patch], out: &mut Shades) {
        let columns = u16::MAX >> (16 - patches.len());
        self.sample_maps(simd, state, columns);
        let inputs = Inputs {
            simd,
            frame,
            state,
            varyings: &self.varyings,
            pixels: &self.pixels,
            texels: &self.texels,
            block_count: patches.len(),
        };
        if let Some(color) = state.constants.color {
            return write(
                inputs,
                patches,
                out,
                #[inline(always)]
                |column| match state.features.texture {
                    true => Vec3s::load(simd, &self.texels.color_map[column]) * color,
                    false => Vec3s::splat(simd, color),
                },
            );
        }
        self.fragments.shade(inputs);
        if let Some(map) = frame.world.environment.as_ref().filter(|_| state.features.reflection) {
            let cube = Cube::new(frame, map);
            for column in inputs.columns() {
                environment::aim(&mut self.sampler.taps[column], cube, self.fragments.mirrored_view(inputs, column));
            }
            self.sampler.finish(simd, cube.texels(), cube.blending(), [columns, 0], &mut self.reflected, None);
            self.fragments.add_reflection(inputs, &self.reflected);
        }
        self.fragments.add_emission(inputs);
        write(
            inputs,
            patches,
            out,
            #[inline(always)]
            |column| Vec3s::load(simd, &self.fragments.colors[column]),
        );
    }
}

/// Packs each column's colours into its block, and with them any alphas.
#[inline(always)]
fn write<S: Simd>(inputs: Inputs<S>, patches: &[Patch], out: &mut Shades, color_of: impl Fn(usize) -> Vec3s<S>) {
    let (Inputs { simd, frame, state, .. }, writer) = (inputs, MaskedWriter::new());
    for (column, &Patch { block, lanes, .. }) in inputs.columns().zip(patches) {
        let (block, is_covered) = (usize::from(block) % BLOCKS_PER_TILE, Mask::from_bitmask(simd, lanes.into()));
        let color = output::pack(frame, color_of(column));
        writer.write(is_covered, &mut out.colors[block], color);
    }
    if state.features.alpha != AlphaMode::Opaque {
        for (column, &Patch { block, lanes, .. }) in inputs.columns().zip(patches) {
            let (block, is_covered) = (usize::from(block) % BLOCKS_PER_TILE, Mask::from_bitmask(simd, lanes.into()));
            writer.write(is_covered, &mut out.alphas[block], inputs.alpha(column).bitcast());
        }
    }
}
