//! One of a shader's variables, as a picture.

use super::Running;
use crate::cpu::Abandon;
use crate::cpu::textbook::Frame;
use crate::glsl::{Named, Program, Scalar, Stage};
use crate::scene::{Variable, color};
use glam::{Vec3, Vec4};
use std::sync::{Mutex, OnceLock, PoisonError};

const NOT_FINITE: Vec3 = Vec3::new(1.0, 0.0, 1.0);
const NOT_REACHED: Vec3 = Vec3::new(0.0, 0.2, 0.4);

pub struct Watched {
    pub stage: Stage,
    pub value: Named,
    /// 0 is the shader's end.
    pub line: u32,
    /// Until this is known, the values are only measured.
    range: OnceLock<[f32; 2]>,
    seen: Mutex<[f32; 2]>,
}

impl Watched {
    /// `None` if this program has no such variable.
    pub fn new(program: &Program, &Variable { ref name, line, stage, range }: &Variable) -> Option<Self> {
        let (value, line) = program.stage(stage).find_variable(name, line)?;
        let is_bool = value.ty.shape()?.scalar == Scalar::Bool;
        let range = range.or(is_bool.then_some([0.0, 1.0])).map_or(OnceLock::new(), OnceLock::from);
        Some(Self { stage, value: value.clone(), line, range, seen: Mutex::new([0.0; 2]) })
    }

    /// One number is a grey; more are red, green and blue.
    pub fn color(&self, frame: &Frame, found: Option<[f32; 4]>) -> Vec4 {
        let count = self.value.ty.words();
        let numbers = found.map(|[x, y, z, _]| if count == 1 { Vec3::splat(x) } else { Vec3::new(x, y, z) });
        let Some(&[black, white]) = self.range.get() else { return numbers.unwrap_or_default().extend(1.0) };
        let shown = match numbers {
            None => NOT_REACHED,
            Some(numbers) if !numbers.is_finite() => NOT_FINITE,
            Some(numbers) => {
                ((numbers - black) / (white - black)).clamp(Vec3::ZERO, Vec3::new(1.0, 1.0, f32::from(count != 2)))
            }
        };
        if frame.render.srgb { shown.map(color::linear_from_srgb) } else { shown }.extend(1.0)
    }

    /// Hears the colour of each pixel that is really covered.
    pub fn note(&self, color: Vec4) {
        if self.range.get().is_none() && color.is_finite() {
            let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
            *seen = [seen[0].min(color.truncate().min_element()), seen[1].max(color.truncate().max_element())];
        }
    }
}

/// Round numbers, so that the picture keeps its meaning as the camera moves.
fn rounded([least, most]: [f32; 2]) -> [f32; 2] {
    let reach = (most.max(-least) / 1.02).max(1e-30);
    let power = 10_f32.powf(reach.log10().floor());
    let round =
        [1.0, 2.0, 5.0, 10.0].map(|factor| factor * power).into_iter().find(|&round| round >= reach).unwrap_or(reach);
    let round = if (0.2..1.0).contains(&reach) || reach <= 1e-30 { 1.0 } else { round };
    [if least < -0.01 * round { -round } else { 0.0 }, round]
}

/// If a variable is shown, settles which of its values are black and white. That may take drawing the frame once.
pub fn fit_variable(frame: &Frame, abandon: Abandon) -> Option<[f32; 2]> {
    let all = || frame.draws.iter().filter_map(|state| Running::of(state)?.variable.as_ref());
    if all().any(|watched| watched.range.get().is_none()) {
        crate::cpu::draw_frame(frame, abandon);
        let seen = all().map(|watched| *watched.seen.lock().unwrap_or_else(PoisonError::into_inner));
        let range = rounded(seen.fold([0.0; 2], |all: [f32; 2], one| [all[0].min(one[0]), all[1].max(one[1])]));
        all().for_each(|watched| _ = watched.range.set(range));
    }
    all().find_map(|watched| watched.range.get().copied())
}
