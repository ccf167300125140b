//! The colours that one piece may have in a pixel: the textbook's fragment shader, with each freedom taken in turn.

use super::nearby::Piece;
use super::range::Range;
use super::{Cause, user_shader};
use crate::cpu::textbook::varyings::Varyings;
use crate::cpu::textbook::{Fragment, Frame, Shape, Triangle, environment, framebuffer, interpolate, line, texture};
use crate::cpu::user_shader::{Leeway, Running};
use crate::scene::{DriverChoices, Filter, MipLog, MipScale, Texture};
use glam::{IVec2, Vec2, Vec3};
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
pub const DIAGONALS: [Vec2; 4] =
    [Vec2::new(1.0, 1.0), Vec2::new(-1.0, -1.0), Vec2::new(1.0, -1.0), Vec2::new(-1.0, 1.0)];

/// How many texels past the footprint an anisotropic filter may read. Mesa's is a Gaussian over an ellipse.
const ANISOTROPIC_REACH_TEXELS: f32 = 1.5;

/// The colours seen so far, and when to stop.
struct Search {
    range: Range,
    wanted: Option<[u8; 4]>,
    /// No greater one is taken.
    freedom: Cause,
    /// How far a filter that rounds its results can move a colour.
    rounding: u8,
}

impl Search {
    /// Stops the search with this cause once the wanted colour is in range, and with none at too great a freedom.
    fn add(&mut self, color: Range, cause: Cause) -> Step {
        if cause > self.freedom {
            return ControlFlow::Break(None);
        }
        self.range = self.range.union(color.widened(self.rounding));
        let is_found = self.wanted.is_some_and(|wanted| self.range.admits(wanted));
        if is_found { ControlFlow::Break(Some(cause)) } else { ControlFlow::Continue(()) }
    }
}

type Step = ControlFlow<Option<Cause>>;

/// Shades under each of some frames, which differ only in their shadows.
pub struct Shader<'a>(Vec<Variant<'a>>);

impl<'a> Shader<'a> {
    pub fn new(frames: &'a [Frame<'a>]) -> Self {
        Self(frames.iter().map(Variant::new).collect())
    }

    pub fn background(&self, pixel: IVec2) -> Range {
        let frame = &self.0[0].exact;
        let Some(sky) = frame.sky else { return Range::of(frame.background, 1.0) };
        let nudges = [Vec2::ZERO].into_iter().chain(DIAGONALS).map(|nudge| pixel.as_vec2() + nudge / 16.0);
        let colors = nudges.map(|point_px| Range::of(stored(frame, environment::sky_color(frame, sky, point_px)), 1.0));
        colors.fold(Range::EMPTY, Range::union)
    }

    /// With no freedom taken.
    pub fn plain_color(&self, piece: &Piece, pixel: IVec2) -> [u8; 4] {
        let range = match Running::of(piece.triangle.state) {
            Some(running) => user_shader::shade(running, self.0[0].frame, piece, pixel, Leeway::default()),
            None => shade(self.0[0].frame, piece, &self.0[0].fragment(piece, pixel, Vec2::ZERO)),
        };
        let [red, green, blue] = range.least;
        [red, green, blue, 255]
    }

    /// The least freedom with which the piece can have this colour: filtering, then the mip level, then a shift.
    pub fn cause(&self, piece: &Piece, pixel: IVec2, color: [u8; 4]) -> Option<Cause> {
        self.search(
            piece,
            pixel,
            &mut Search { range: Range::EMPTY, wanted: Some(color), freedom: Cause::Edge, rounding: 0 },
        )
    }

    /// All that it can have with no greater freedom than this.
    pub fn range(&self, piece: &Piece, pixel: IVec2, freedom: Cause) -> Range {
        let mut search = Search { range: Range::EMPTY, wanted: None, freedom, rounding: 0 };
        self.search(piece, pixel, &mut search);
        search.range
    }

    fn search(&self, piece: &Piece, pixel: IVec2, search: &mut Search) -> Option<Cause> {
        if let [only] = &self.0[..] {
            return only.search(piece, pixel, search).break_value()?;
        }
        self.0.iter().find_map(|variant| {
            // Its corners may be lit, and so shadowed.
            let relit = Piece { triangle: Triangle::numbered(variant.frame, piece.triangle.number), ..piece.clone() };
            variant.search(&relit, pixel, search).break_value()?
        })
    }
}

struct Variant<'a> {
    frame: &'a Frame<'a>,
    /// Rounds nothing, and takes the mip level exactly, so that derivatives can be made up to give any.
    exact: Frame<'a>,
}

impl<'a> Variant<'a> {
    fn new(frame: &'a Frame<'a>) -> Self {
        let choices = DriverChoices {
            mip_scale: MipScale::LongerSide,
            mip_log: MipLog::Exact,
            mip_mix_sharpness: 1.0,
            filter_weight_bits: 0,
            filters_in_bytes: false,
            ..frame.choices
        };
        Self { frame, exact: Frame { choices, ..frame.clone() } }
    }

    fn search(&self, piece: &Piece, pixel: IVec2, search: &mut Search) -> Step {
        let (frame, state) = (self.frame, piece.triangle.state);
        search.rounding = 0;
        if let Some(running) = Running::of(state) {
            return user_shader::search(running, [frame, &self.exact], piece, pixel, |color, cause| {
                search.add(color, cause)
            });
        }
        let at_sample = self.fragment(piece, pixel, Vec2::ZERO);
        // Maps of one material have the same uv, so the others' levels follow this one's.
        let Some(map) = state.draw.maps_in_use(state.features).next() else {
            search.add(shade(frame, piece, &at_sample), Cause::Filtering)?;
            let shifted = |shift: Vec2| shade(frame, piece, &self.fragment(piece, pixel, shift));
            shifts(piece, 0.0).try_for_each(|shift| search.add(shifted(shift), Cause::Edge))?;
            return self.extrapolated(piece, at_sample, search);
        };

        search.add(shade(frame, piece, &at_sample), Cause::Filtering)?;
        let own_level = texture::mip_level(&frame.choices, map, at_sample.uv_per_px);
        let uses_level = map.sampler(frame.render).filter.uses_mipmaps() || state.features.mip_tint;
        let levels = if uses_level { self.levels(piece, map, pixel) } else { vec![0.0] };
        let unrounded = |level: f32| shade(&self.exact, piece, &at_level(at_sample, map, level));
        let is_anisotropic = map.sampler(frame.render).anisotropy > 1;
        // An anisotropic filter need do no better than the trilinear one.
        let of_level = if is_anisotropic { Cause::Anisotropy } else { Cause::MipLevel };
        search.add(unrounded(own_level), if is_anisotropic { of_level } else { Cause::Filtering })?;
        for level in finely(&levels, if state.features.normal_map { FINE_LEVELS } else { 1 }).filter(|_| uses_level) {
            search.add(unrounded(level), of_level)?;
        }
        if is_anisotropic {
            self.over_footprint(piece, map, at_sample, search)?;
        }

        // Other roundings than ours come last, or they would be named for every small difference.
        search.rounding = 1;
        self.with_coarse_weights(piece, map, at_sample, own_level, search, Cause::Filtering)?;
        for &level in levels.iter().filter(|_| uses_level) {
            self.with_coarse_weights(piece, map, at_sample, level, search, of_level)?;
        }

        let [per_x, per_y] = at_sample.uv_per_px.map(|step| step.abs() / self.uv_per_texel(map, levels[0]));
        for shift in shifts(piece, (per_x + per_y).max_element()) {
            let shifted = self.fragment(piece, pixel, shift);
            for &level in &levels {
                // A line that runs along the image's side would be nudged off it below.
                if !piece.is_solid() {
                    self.shade_at_level(piece, map, shifted, level, search, Cause::Edge)?;
                }
                // Rounded weights can add to the shift.
                let (mut fragment, onwards) = (shifted, (shifted.varyings.uv - at_sample.varyings.uv).signum());
                fragment.varyings.uv += onwards * self.uv_per_texel(map, level) * WEIGHT_STEP_TEXELS;
                self.shade_at_level(piece, map, fragment, level, search, Cause::Edge)?;
            }
        }
        self.extrapolated(piece, at_sample, search)
    }

    /// A multisampled triangle is shaded at a centre that may lie outside it. How far its varyings run on to there
    /// depends on its width, and moving the vertices of a thin one changes that by much.
    fn extrapolated(&self, piece: &Piece, at_center: Fragment, search: &mut Search) -> Step {
        let beyond = self.weights(piece, at_center.pixel.as_vec2());
        if !self.frame.is_multisampled() || beyond.min_element() >= 0.0 || !piece.is_solid() {
            return ControlFlow::Continue(());
        }
        let per_px = Vec2::AXES.map(|step| (self.weights(piece, at_center.pixel.as_vec2() + step) - beyond).abs());
        let narrowing = (2.0 * piece.slack_px * (per_px[0] + per_px[1]).max_element()).min(0.9);
        let on_edge = beyond.max(Vec3::ZERO) / beyond.max(Vec3::ZERO).element_sum();
        let shares = [1.0 / (1.0 + narrowing), 1.0, 1.0 / (1.0 - narrowing)];
        let mut cases = shifts(piece, 0.0).flat_map(|shift| shares.map(|share| (shift, share)));
        cases.try_for_each(|(shift, share)| {
            let weights = on_edge.lerp(self.weights(piece, at_center.pixel.as_vec2() + shift), share);
            let fragment =
                Fragment { weights, varyings: Varyings::blend(&piece.triangle.corners, weights), ..at_center };
            search.add(shade(self.frame, piece, &fragment), Cause::Edge)
        })
    }

    /// OpenGL does not say how an anisotropic filter weighs its texels, so any mix of those near the footprint is allowed.
    fn over_footprint(&self, piece: &Piece, map: &Texture, fragment: Fragment, search: &mut Search) -> Step {
        let (size, most) = (map.size().as_vec2(), map.sampler(self.frame.render).anisotropy as f32);
        let (longer, ratio) = texture::elongation(map, fragment.uv_per_px, most);
        let own_level = ((longer * size).length() / ratio).log2().max(0.0).min((map.levels.len() - 1) as f32).floor();
        for level in [own_level, (own_level - 1.0).max(0.0)].into_iter().take(1 + usize::from(own_level > 0.0)) {
            let uv_per_texel = self.uv_per_texel(map, level);
            let (along, [x, y]) =
                ((longer / uv_per_texel).normalize_or(Vec2::X), fragment.uv_per_px.map(|step| step / uv_per_texel));
            let [length, width] =
                [along, along.perp()].map(|axis| (axis.dot(x).hypot(axis.dot(y)) + ANISOTROPIC_REACH_TEXELS).min(64.0));
            let steps = |reach: f32, most: f32| {
                let count = (2.0 * reach).ceil().min(most);
                (-count as i32..=count as i32).map(move |step| step as f32 * reach / count)
            };
            for place in steps(width, 4.0)
                .flat_map(|across| steps(length, 32.0).map(move |up| along * up + along.perp() * across))
            {
                let varyings = Varyings { uv: fragment.varyings.uv + place * uv_per_texel, ..fragment.varyings };
                search.add(
                    shade(&self.exact, piece, &at_level(Fragment { varyings, ..fragment }, map, level)),
                    Cause::Anisotropy,
                )?;
            }
        }
        ControlFlow::Continue(())
    }

    /// In the sharpest image that is read at this level.
    fn uv_per_texel(&self, map: &Texture, level: f32) -> Vec2 {
        (if map.sampler(self.frame.render).filter.uses_mipmaps() { level.floor().exp2() } else { 1.0 })
            / map.size().as_vec2()
    }

    fn with_coarse_weights(
        &self,
        piece: &Piece,
        map: &Texture,
        fragment: Fragment,
        level: f32,
        search: &mut Search,
        cause: Cause,
    ) -> Step {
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
    ) -> Step {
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
        let is_shaded_outside = self.frame.is_multisampled() && shift_px == Vec2::ZERO;
        if weights.min_element() < overshoot
            && !is_shaded_outside
            && piece.triangle.clip_positions().iter().all(|corner| corner.w > 0.0)
        {
            weights = weights.max(Vec3::splat(overshoot));
            weights /= weights.element_sum();
        }
        let uv_per_px = match shift_px == Vec2::ZERO && piece.triangle.state.features.has_maps() {
            true => interpolate::uv_per_px(self.frame, &piece.triangle, &piece.shape, pixel),
            false => [Vec2::ZERO; 2],
        };
        let (varyings, is_front) = (Varyings::blend(&piece.triangle.corners, weights), piece.triangle.is_front);
        Fragment { pixel, depth_plane: Default::default(), is_front, weights, varyings, uv_per_px }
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
        let (low, high) = match map.sampler(self.frame.render).filter {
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

fn shade(frame: &Frame, piece: &Piece, fragment: &Fragment) -> Range {
    let shaded = (frame.stages.shade_fragment)(frame, piece.triangle.state, fragment);
    Range::of(stored(frame, shaded.color), shaded.alpha)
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
