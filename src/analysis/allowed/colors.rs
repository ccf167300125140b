//! The colours that one piece may have in a pixel: the textbook's fragment shader, with each freedom taken in turn.

use super::nearby::Piece;
use super::{Cause, TOLERANCE};
use crate::cpu::textbook::varyings::Varyings;
use crate::cpu::textbook::{Fragment, Frame, Shape, environment, framebuffer, interpolate, line, texture};
use crate::scene::{DriverChoices, Filter, MipLog, MipScale, Texture};
use glam::{IVec2, IVec3, Vec2, Vec3};
use std::ops::ControlFlow;

/// The most by which the usual approximations of log₂ fall short.
const LOG_ERROR: f32 = 0.09;
/// How much faster than evenly two mip levels may be mixed. Mesa's "brilinear" is 2.
const SHARPEST_MIX: f32 = 3.0;
/// How far rounding a normal map's texels can tilt a normal: a step and a half of its bytes.
const NORMAL_MAP_ROUNDING: f32 = 1.5 * 2.0 / 255.0;
/// The coarsest filter weights in use have 4 bits. A nearest sample this close to a texel's boundary is tied.
const WEIGHT_STEP_TEXELS: f32 = 1.0 / 16.0;
/// Through a normal map, a colour is far from linear in the mip level, so this many are tried between two.
const FINE_LEVELS: u32 = 8;
const DIAGONALS: [Vec2; 4] = [Vec2::new(1.0, 1.0), Vec2::new(-1.0, -1.0), Vec2::new(1.0, -1.0), Vec2::new(-1.0, 1.0)];

/// The least and the most of each channel among the colours seen so far, and one that is looked for between them.
struct Search {
    wanted: IVec3,
    least: IVec3,
    most: IVec3,
    /// How far a filter that rounds its results can move a colour.
    rounding: i32,
}

impl Search {
    fn new([red, green, blue, _]: [u8; 4]) -> Self {
        Self { wanted: [red, green, blue].map(i32::from).into(), least: IVec3::MAX, most: IVec3::MIN, rounding: 0 }
    }

    /// Stops the search, with this cause, once the wanted colour is in range.
    fn add(&mut self, color: [u8; 3], cause: Cause) -> ControlFlow<Cause> {
        let (color, tolerance) = (IVec3::from(color.map(i32::from)), i32::from(TOLERANCE));
        (self.least, self.most) = (self.least.min(color - self.rounding), self.most.max(color + self.rounding));
        let is_found =
            self.wanted.cmpge(self.least - tolerance).all() && self.wanted.cmple(self.most + tolerance).all();
        if is_found { ControlFlow::Break(cause) } else { ControlFlow::Continue(()) }
    }
}

pub struct Shader<'a> {
    frame: &'a Frame<'a>,
    /// Rounds nothing, and takes the mip level exactly, so that derivatives can be made up to give any.
    exact: Frame<'a>,
    sky_basis: [Vec3; 3],
}

impl<'a> Shader<'a> {
    pub fn new(frame: &'a Frame<'a>) -> Self {
        let choices = DriverChoices {
            mip_scale: MipScale::LongerSide,
            mip_log: MipLog::Exact,
            mip_mix_sharpness: 1.0,
            filter_weight_bits: 0,
            filters_in_bytes: false,
            ..frame.choices
        };
        Self {
            frame,
            exact: Frame { choices, ..frame.clone() },
            sky_basis: frame.camera.sky_basis(frame.size.aspect()),
        }
    }

    pub fn may_be_background(&self, pixel: IVec2, color: [u8; 4]) -> bool {
        let (frame, mut search) = (&self.exact, Search::new(color));
        let Some(sky) = frame.sky else { return search.add(frame.background, Cause::Filtering).is_break() };
        let mut add = |color: Vec3| search.add(stored(frame, color), Cause::Filtering).is_break();
        let mut nudges = [Vec2::ZERO].into_iter().chain(DIAGONALS).map(|nudge| pixel.as_vec2() + nudge / 16.0);
        nudges.any(|point_px| add(environment::sky_color(frame, sky, self.sky_basis, point_px)))
    }

    /// With no freedom taken.
    pub fn plain_color(&self, piece: &Piece, pixel: IVec2) -> [u8; 4] {
        let [red, green, blue] = shade(self.frame, piece, &self.fragment(piece, pixel, Vec2::ZERO));
        [red, green, blue, 255]
    }

    /// The least freedom with which the piece can have this colour: filtering, then the mip level, then a shift.
    pub fn cause(&self, piece: &Piece, pixel: IVec2, color: [u8; 4]) -> Option<Cause> {
        self.search(piece, pixel, &mut Search::new(color)).break_value()
    }

    fn search(&self, piece: &Piece, pixel: IVec2, search: &mut Search) -> ControlFlow<Cause> {
        let (frame, state) = (self.frame, piece.triangle.state);
        let at_sample = self.fragment(piece, pixel, Vec2::ZERO);
        let Some(map) = first_map(piece) else {
            search.add(shade(frame, piece, &at_sample), Cause::Filtering)?;
            let shifted = |shift: Vec2| shade(frame, piece, &self.fragment(piece, pixel, shift));
            return shifts(piece, 0.0).try_for_each(|shift| search.add(shifted(shift), Cause::Edge));
        };

        search.add(shade(frame, piece, &at_sample), Cause::Filtering)?;
        let own_level = texture::mip_level(&frame.choices, map, at_sample.uv_per_px);
        let uses_level = frame.render.filter.uses_mipmaps() || state.features.mip_tint;
        let levels = if uses_level { self.levels(piece, map, pixel) } else { vec![0.0] };
        let unrounded = |level: f32| shade(&self.exact, piece, &at_level(at_sample, map, level));
        search.add(unrounded(own_level), Cause::Filtering)?;
        for level in finely(&levels, if state.features.normal_map { FINE_LEVELS } else { 1 }).filter(|_| uses_level) {
            search.add(unrounded(level), Cause::MipLevel)?;
        }

        // Other roundings than ours come last, or they would be named for every small difference.
        search.rounding = 1;
        self.with_coarse_weights(piece, map, at_sample, own_level, search, Cause::Filtering)?;
        for &level in levels.iter().filter(|_| uses_level) {
            self.with_coarse_weights(piece, map, at_sample, level, search, Cause::MipLevel)?;
        }

        let [per_x, per_y] = at_sample.uv_per_px.map(|step| step.abs() / self.uv_per_texel(map, levels[0]));
        for shift in shifts(piece, (per_x + per_y).max_element()) {
            let shifted = self.fragment(piece, pixel, shift);
            for &level in &levels {
                // Rounded weights can add to the shift.
                let (mut fragment, onwards) = (shifted, (shifted.varyings.uv - at_sample.varyings.uv).signum());
                fragment.varyings.uv += onwards * self.uv_per_texel(map, level) * WEIGHT_STEP_TEXELS;
                self.shade_at_level(piece, map, fragment, level, search, Cause::Edge)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// In the sharpest image that is read at this level.
    fn uv_per_texel(&self, map: &Texture, level: f32) -> Vec2 {
        (if self.frame.render.filter.uses_mipmaps() { level.floor().exp2() } else { 1.0 }) / map.size().as_vec2()
    }

    fn with_coarse_weights(
        &self,
        piece: &Piece,
        map: &Texture,
        fragment: Fragment,
        level: f32,
        search: &mut Search,
        cause: Cause,
    ) -> ControlFlow<Cause> {
        self.shade_at_level(piece, map, fragment, level, search, cause)?;
        DIAGONALS.into_iter().try_for_each(|side| {
            let uv = fragment.varyings.uv + side * self.uv_per_texel(map, level) * WEIGHT_STEP_TEXELS;
            let nudged = at_level(Fragment { varyings: Varyings { uv, ..fragment.varyings }, ..fragment }, map, level);
            search.add(shade(&self.exact, piece, &nudged), cause)
        })
    }

    /// With a normal map, also with the normal tilted as far as its rounding can.
    fn shade_at_level(
        &self,
        piece: &Piece,
        map: &Texture,
        fragment: Fragment,
        level: f32,
        search: &mut Search,
        cause: Cause,
    ) -> ControlFlow<Cause> {
        let (state, fragment, v) = (piece.triangle.state, at_level(fragment, map, level), fragment.varyings);
        search.add(shade(&self.exact, piece, &fragment), cause)?;
        let tangent = v.tangent.truncate() * NORMAL_MAP_ROUNDING * state.draw.material.normal_strength.abs();
        DIAGONALS.into_iter().filter(|_| state.features.normal_map).try_for_each(|side| {
            let normal = v.normal + tangent * side.x + v.normal.cross(tangent) * side.y;
            search.add(shade(&self.exact, piece, &Fragment { varyings: Varyings { normal, ..v }, ..fragment }), cause)
        })
    }

    fn weights(&self, piece: &Piece, point_px: Vec2) -> Vec3 {
        (self.frame.stages.weights)(&piece.triangle, &piece.shape, point_px)
    }

    /// The fragment that the piece would give if it lay `-shift_px` from where it is.
    fn fragment(&self, piece: &Piece, pixel: IVec2, shift_px: Vec2) -> Fragment {
        let mut weights = self.weights(piece, pixel.as_vec2() + shift_px);
        // A sliver that has moved over the sample shows what is on it or just beyond, and not what its plane has far outside.
        let overshoot = if piece.is_solid() { -0.25 } else { -1.0 };
        if weights.min_element() < overshoot && piece.triangle.clip_positions().iter().all(|corner| corner.w > 0.0) {
            weights = weights.max(Vec3::splat(overshoot));
            weights /= weights.element_sum();
        }
        let uv_per_px = match shift_px == Vec2::ZERO && piece.triangle.state.features.has_maps() {
            true => interpolate::uv_per_px(self.frame, &piece.triangle, &piece.shape, pixel),
            false => [Vec2::ZERO; 2],
        };
        Fragment { pixel, depth: 0, weights, varyings: Varyings::blend(&piece.triangle.corners, weights), uv_per_px }
    }

    /// The least and the greatest mip level that are allowed, and the whole ones between. A colour is linear in the
    /// level from one to the next, so these hold its extremes.
    fn levels(&self, piece: &Piece, map: &Texture, pixel: IVec2) -> Vec<f32> {
        // Whether by quad or by pixel, a derivative is the difference between two neighbours among these nine.
        let grid = [-1, 0, 1].map(|y| [-1, 0, 1].map(|x| self.weights(piece, (pixel + IVec2::new(x, y)).as_vec2())));
        let texels = |change: Vec3| (interpolate::uv_change(&piece.triangle, change) * map.size().as_vec2()).abs();
        let extremes = |step: &dyn Fn(usize, usize) -> Vec3| {
            let steps = (0..6).map(|index| texels(step(index / 2, index % 2)));
            steps.fold((f32::MAX, Vec2::ZERO), |(least, most), step| (least.min(step.max_element()), most.max(step)))
        };
        let (least_x, most_x) = extremes(&|y, x| grid[y][x + 1] - grid[y][x]);
        let (least_y, most_y) = extremes(&|x, y| grid[y + 1][x] - grid[y][x]);

        // From the largest derivative to the sum of two. The long axis of the pixel's ellipse lies between.
        let sum = most_x.max(most_y).element_sum().max((most_x + most_y).max_element());
        // Along a slanting line a step is longer than a pixel, and OpenGL may share it between x and y.
        let slant = if piece.is_solid() { 0.0 } else { 1.0 };
        let sharpened = |level: f32| level.floor() + ((level.fract() - 0.5) * SHARPEST_MIX + 0.5).clamp(0.0, 1.0);
        let within = |level: f32| level.max(0.0).min((map.levels.len() - 1) as f32);
        let (low, high) = (within(least_x.max(least_y).log2() - LOG_ERROR - slant), within(sum.log2()));
        let (low, high) = match self.frame.render.filter {
            Filter::Trilinear => (low.min(sharpened(low)), high.max(sharpened(high))),
            _ => (low, high),
        };
        let between = (low as u32 + 1..high.ceil() as u32).map(|level| level as f32);
        let mut levels: Vec<f32> = [low].into_iter().chain(between).chain((high > low).then_some(high)).collect();
        if piece.triangle.state.features.mip_tint {
            // The tint jumps half way between two levels.
            let beside_jumps = (0..map.levels.len()).flat_map(|level| [0.499, 0.501].map(|share| level as f32 + share));
            levels.extend(beside_jumps.filter(|level| (low..high).contains(level)));
            levels.sort_by(f32::total_cmp);
        }
        levels
    }
}

/// With derivatives that give this level.
fn at_level(fragment: Fragment, map: &Texture, level: f32) -> Fragment {
    let uv_per_px = level.exp2() / map.size().as_vec2();
    Fragment { uv_per_px: [uv_per_px * Vec2::X, uv_per_px * Vec2::Y], ..fragment }
}

/// The levels, with each gap between them cut into `steps`.
fn finely(levels: &[f32], steps: u32) -> impl Iterator<Item = f32> {
    let between = move |pair: &[f32]| {
        let (from, to) = (pair[0], pair[1]);
        (1..steps).map(move |step| from + (to - from) * step as f32 / steps as f32)
    };
    levels.iter().copied().chain(levels.windows(2).flat_map(between))
}

fn stored(frame: &Frame, color: Vec3) -> [u8; 3] {
    framebuffer::stored_color(&frame.stages, frame.render, color)
}

fn shade(frame: &Frame, piece: &Piece, fragment: &Fragment) -> [u8; 3] {
    stored(frame, (frame.stages.shade_fragment)(frame, piece.triangle.state, fragment).color)
}

/// Maps of one material have the same uv, so the others' levels follow this one's.
fn first_map<'a>(piece: &Piece<'a>) -> Option<&'a Texture> {
    let (material, features) = (&piece.triangle.state.draw.material, piece.triangle.state.features);
    let maps = [
        (features.texture, &material.texture),
        (features.normal_map, &material.normal_map),
        (features.shininess_map, &material.shininess_map),
    ];
    maps.into_iter().find_map(|(is_used, map)| map.as_deref().filter(|_| is_used))
}

/// The shifts to try: over a square for a triangle, and along a line. They are close enough to miss no texel.
fn shifts(piece: &Piece, texels_per_px: f32) -> impl Iterator<Item = Vec2> + use<> {
    let (slack_px, texels_crossed) = (piece.slack_px, 2.0 * piece.slack_px * texels_per_px);
    let steps = |least: f32, most: f32| (3.0 * texels_crossed).ceil().max(least).min(most) as i32;
    let (counts, axes) = match &piece.shape {
        Shape::Triangle(_) => (IVec2::splat(steps(1.0, 8.0)), Vec2::ONE),
        Shape::Line(ends) if line::is_shallow(ends) => (IVec2::new(steps(6.0, 48.0), 0), Vec2::X),
        Shape::Line(_) => (IVec2::new(0, steps(6.0, 48.0)), Vec2::Y),
        Shape::Point(_) => (IVec2::NEG_ONE, Vec2::ZERO),
    };
    let grid = (0..=counts.y).flat_map(move |y| (0..=counts.x).map(move |x| IVec2::new(x, y)));
    grid.map(move |step| (2.0 * step.as_vec2() / counts.max(IVec2::ONE).as_vec2() - 1.0) * axes * slack_px)
}
