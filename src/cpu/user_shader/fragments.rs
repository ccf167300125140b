//! The fragment shader runs on a whole 2×2 quad at once, as on a GPU. Its answers are kept for the quad's other pixels.

use super::images::Bound;
use super::{Leeway, Running};
use crate::cpu::textbook::depth::{DepthPlane, FARTHEST};
use crate::cpu::textbook::fragment::Shaded;
use crate::cpu::textbook::{Fragment, Frame, Shape, Triangle};
use crate::glsl::machine::Observer;
use crate::glsl::observers::{Probe, Wobble};
use crate::glsl::{ALL_LANES, Interpolation, Lanes, Stage, Word};
use crate::scene::AlphaMode;
use glam::{DMat3, IVec2, Vec2, Vec3, Vec4, Vec4Swizzles};
use std::sync::PoisonError;

/// From the quad's lower left.
const LANE_STEPS: [Vec2; 4] = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE];
/// What a shader that was stopped leaves.
const STOPPED: Vec4 = Vec4::new(1.0, 0.0, 1.0, 1.0);

#[derive(Clone, Copy, Default)]
pub struct Output {
    pub color: Vec4,
    pub depth: Option<u32>,
    pub is_discarded: bool,
}

/// What is worth keeping from one triangle to the next.
#[derive(Default)]
pub struct Worker {
    pub memory: Vec<Word>,
    copy: Option<usize>,
    /// Counts the shapes that it has been used for.
    shape_number: u64,
    /// For each column of quads: the shape and the row that it was last shaded for, and the answers.
    quads: Vec<((u64, i32), [Output; 4])>,
}

/// For one triangle, line or point.
pub struct Shader<'a> {
    running: &'a Running,
    frame: &'a Frame<'a>,
    triangle: &'a Triangle<'a>,
    shape: &'a Shape,
    /// The vertex shader's outputs.
    corners: [&'a [u32]; 3],
    pub worker: Worker,
}

pub fn lane_of(pixel: IVec2) -> usize {
    ((pixel.x & 1) + 2 * (pixel.y & 1)) as usize
}

impl<'a> Shader<'a> {
    pub fn new(running: &'a Running, frame: &'a Frame, triangle: &'a Triangle, shape: &'a Shape) -> Self {
        let idle = running.idle_workers.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut worker = idle.unwrap_or_else(|| Worker {
            memory: running.memories[Stage::Fragment as usize].clone(),
            quads: vec![Default::default(); frame.size.width as usize / 2 + 1],
            ..Worker::default()
        });
        let address = frame.world.locate(triangle.number);
        if worker.copy.replace(address.instance) != Some(address.instance) {
            running.set_copy(Stage::Fragment, &mut worker.memory, address.instance);
        }
        worker.shape_number += 1;

        // With w in place of z, the determinant has the sign of the area on screen, even if a corner is behind the eye.
        let [a, b, c] = triangle.clip_positions().map(|corner| corner.xyw().as_dvec3());
        let turn = DMat3::from_cols(a, b, c).determinant() * f64::from(triangle.state.front_winding.sign());
        let is_front = turn > 0.0 || triangle.state.mesh.is_point_cloud;
        worker.memory[running.program().built_in.front_facing as usize] = [is_front.into(); 4];

        let corners = triangle.state.mesh.triangles[address.triangle]
            .map(|index| running.outputs.of(address.instance, index as usize));
        Self { running, frame, triangle, shape, corners, worker }
    }

    /// Those of the quad that must run: the ones that may show, unless they need their neighbours.
    fn wanted_lanes(&self, fragment: &Fragment) -> Lanes {
        let is_independent = !self.running.program().stage(Stage::Fragment).takes_derivatives;
        let Some(nearest) = self.running.nearest.get().filter(|_| is_independent) else { return ALL_LANES };
        let may_show = |pixel: IVec2| nearest.admits(pixel, fragment.depth_plane.at(pixel.as_vec2()));
        (0..4).map(|lane| u8::from(may_show((fragment.pixel & !1) + IVec2::new(lane & 1, lane >> 1))) << lane).sum()
    }

    pub fn shade(&mut self, fragment @ &Fragment { pixel, .. }: &Fragment) -> Shaded {
        if self.running.nearest.get().is_some_and(|nearest| !nearest.admits(pixel, fragment.depth())) {
            return Shaded::default();
        }
        let (column, key) = ((pixel.x as usize / 2) % self.worker.quads.len(), (self.worker.shape_number, pixel.y / 2));
        if self.worker.quads[column].0 != key {
            let weights = self.load(pixel, Vec2::ZERO);
            let outputs = match &self.running.variable {
                None => self.run(self.wanted_lanes(fragment), Leeway::default(), &mut ()),
                Some(watched) => {
                    let mut probe = Probe::new(&watched.value, watched.line);
                    let (outputs, found) = match watched.stage {
                        Stage::Fragment => (
                            self.run(ALL_LANES, Leeway::default(), &mut probe),
                            probe.finish(&self.worker.memory, ALL_LANES),
                        ),
                        Stage::Vertex => (
                            self.run(ALL_LANES, Leeway::default(), &mut ()),
                            weights.map(|weights| Some(self.last_four(weights))),
                        ),
                    };
                    std::array::from_fn(|lane| Output {
                        color: watched.color(self.frame, found[lane]),
                        ..outputs[lane]
                    })
                }
            };
            self.worker.quads[column] = (key, outputs);
        }
        let output = self.worker.quads[column].1[lane_of(pixel)];
        self.running.variable.iter().for_each(|watched| watched.note(output.color));
        self.shaded(output)
    }

    /// As another driver might.
    pub fn shade_with(&mut self, pixel: IVec2, leeway: Leeway) -> Shaded {
        self.load(pixel, leeway.shift_px);
        let outputs = match leeway.wobble {
            0 => self.run(self.lanes_for(pixel), leeway, &mut ()),
            seed => self.run(self.lanes_for(pixel), leeway, &mut Wobble(seed)),
        };
        self.shaded(outputs[lane_of(pixel)])
    }

    /// Those that must run for this one pixel.
    pub fn lanes_for(&self, pixel: IVec2) -> Lanes {
        if self.running.program().stage(Stage::Fragment).takes_derivatives { ALL_LANES } else { 1 << lane_of(pixel) }
    }

    fn shaded(&self, Output { color, depth, is_discarded }: Output) -> Shaded {
        // A NaN is stored as 0.
        let color = Vec4::select(color.is_nan_mask(), Vec4::ZERO, color);
        let alpha = if self.triangle.state.features.alpha == AlphaMode::Blend { color.w.clamp(0.0, 1.0) } else { 1.0 };
        Shaded {
            color: color.truncate(),
            alpha: if is_discarded { 0.0 } else { alpha },
            is_discarded,
            depth,
            ..Shaded::default()
        }
    }

    fn last_four(&self, weights: Vec3) -> [f32; 4] {
        [4, 3, 2, 1]
            .map(|back| weights.dot(self.corners.map(|corner| f32::from_bits(corner[corner.len() - back])).into()))
    }

    /// Gives each lane of the pixel's quad its inputs. Returns their weights.
    pub fn load(&mut self, pixel: IVec2, shift_px: Vec2) -> [Vec3; 4] {
        let (frame, triangle, program, memory) =
            (self.frame, self.triangle, self.running.program(), &mut self.worker.memory);
        let points_px = LANE_STEPS.map(|step| (pixel & !1).as_vec2() + step);
        let weights = points_px.map(|point_px| (frame.stages.weights)(triangle, self.shape, point_px + shift_px));
        let by_corner = |weights: [Vec3; 4]| [0, 1, 2].map(|corner| Vec4::from(weights.map(|weights| weights[corner])));
        let (smooth, mut next) = (by_corner(weights), 4);
        for varying in &program.varyings {
            let [_, second, third] = match varying.interpolation {
                Interpolation::NoPerspective => by_corner(weights.map(|weights| triangle.screen_weights(weights))),
                _ => smooth,
            };
            for word in &mut memory[varying.input_at as usize..][..varying.output.ty.words() as usize] {
                // From one corner on, so that a value which all three share stays exact.
                let [a, b, c] = self.corners.map(|corner| f32::from_bits(corner[next]));
                let mixed = (a + (b - a) * second + (c - a) * third).to_array().map(f32::to_bits);
                *word = if varying.interpolation == Interpolation::Flat { [c.to_bits(); 4] } else { mixed };
                next += 1;
            }
        }
        if let Some(at) = program.built_in.frag_coord {
            let (plane, w) = (DepthPlane::of(self.shape), Vec3::from(triangle.clip_positions().map(|corner| corner.w)));
            for lane in 0..4 {
                let depth = plane.at(points_px[lane] + shift_px) as f32 / FARTHEST as f32;
                let coordinates =
                    [points_px[lane].x + 0.5, points_px[lane].y + 0.5, depth, weights[lane].dot(w).recip()];
                coordinates.into_iter().zip(at as usize..).for_each(|(number, at)| memory[at][lane] = number.to_bits());
            }
        }
        weights
    }

    pub fn run(&mut self, lanes: Lanes, leeway: Leeway, observer: &mut impl Observer) -> [Output; 4] {
        let (running, memory) = (self.running, &mut self.worker.memory);
        let (program, images) = (running.program(), Bound { running, frame: self.frame, leeway });
        let Some(discarded) = running.run(Stage::Fragment, memory, lanes, &images, observer) else {
            return [Output { color: STOPPED, ..Output::default() }; 4];
        };
        std::array::from_fn(|lane| {
            let (mut color, number) = (Vec4::W, |at: u32| f32::from_bits(memory[at as usize][lane]));
            program
                .color
                .iter()
                .flat_map(|output| output.named.range().enumerate())
                .for_each(|(channel, at)| color[channel] = number(at));
            let depth = program.depth.map(|at| (number(at).clamp(0.0, 1.0) * FARTHEST as f32).round_ties_even() as u32);
            Output { color, depth, is_discarded: discarded & 1 << lane != 0 }
        })
    }
}

impl Drop for Shader<'_> {
    fn drop(&mut self) {
        self.running.idle_workers.lock().unwrap_or_else(PoisonError::into_inner).push(std::mem::take(&mut self.worker));
    }
}

impl Running {
    /// One fragment, as another driver might shade it.
    pub fn shade_with(
        &self,
        frame: &Frame,
        triangle: &Triangle,
        shape: &Shape,
        pixel: IVec2,
        leeway: Leeway,
    ) -> Shaded {
        Shader::new(self, frame, triangle, shape).shade_with(pixel, leeway)
    }
}
