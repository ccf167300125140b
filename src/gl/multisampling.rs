//! Which sample counts the driver has, and where it puts the samples.

use super::ExtraCalls;
use super::object::Gl;
use super::offscreen::{SampleFormat, Samples};
use crate::scene::{Antialiasing, SampleLayout, SamplePatterns, Size};
use glam::Vec2;
use glow::HasContext;

#[derive(Clone, Debug, Default)]
pub struct Multisampling {
    /// Of those that a scene may ask for, the ones that it gives exactly.
    pub counts: Vec<u32>,
    /// The standard ones, where it does not tell.
    pub patterns: SamplePatterns,
}

impl Multisampling {
    /// A driver may answer a request with more samples, so each count is tried on a picture of one pixel.
    pub fn query(gl: &Gl, ExtraCalls { get_multisample, .. }: ExtraCalls) -> Self {
        let (mut found, most) = (Self::default(), unsafe { gl.get_parameter_i32(glow::MAX_SAMPLES) });
        for &count in Antialiasing::Msaa.sample_counts().iter().filter(|&&count| count as i32 <= most) {
            let (size, layout) = (Size { width: 1, height: 1 }, SampleLayout { supersampling: 1, multisamples: count });
            let Ok(samples) = Samples::new(gl, SampleFormat { size, layout, is_srgb: false }) else { continue };
            samples.bind();
            if unsafe { gl.get_parameter_i32(glow::SAMPLES) } == count as i32 {
                found.counts.push(count);
                let mut positions = vec![Vec2::NAN; count as usize];
                for (position, index) in positions.iter_mut().zip(0..) {
                    get_multisample
                        .inspect(|get| unsafe { get(glow::SAMPLE_POSITION, index, position.as_mut().as_mut_ptr()) });
                }
                // One that does not know leaves them alone, or puts them all in the middle.
                if positions.iter().all(|position| position.is_finite()) && positions[0] != positions[1] {
                    found.patterns.set(&positions);
                }
            }
            unsafe { gl.bind_framebuffer(glow::FRAMEBUFFER, None) };
        }
        found
    }

    /// The count that is drawn with when this one is asked for: 1 if there is no multisampling.
    pub fn nearest(&self, count: u32) -> u32 {
        let offered = self.counts.iter().copied().filter(|_| count > 1);
        offered.min_by_key(|offered| offered.abs_diff(count)).unwrap_or(1)
    }
}
