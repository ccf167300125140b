//! `texture()` and its relatives: from their arguments to a question for whoever has the images.

use super::code::{ALL_LANES, Detail, Lanes, TextureCall, Word, each_lane};
use glam::{IVec2, Vec2, Vec3, Vec4};

/// Where in an image to read.
#[derive(Clone, Copy)]
pub enum Lookup {
    Filtered { place: Vec3, level: Level, offset_texels: IVec2 },
    Texel { texel: IVec2, level: i32 },
}

#[derive(Clone, Copy)]
pub enum Level {
    Given(f32),
    /// How the place changes from pixel to pixel, along x and along y.
    BySlopes([Vec2; 2]),
    /// The same, in a quad whose fragments have parted ways. GLSL leaves that undefined.
    ByUnsureSlopes([Vec2; 2]),
}

/// The images behind the samplers, which are numbered from 1.
pub trait Images {
    fn read(&self, sampler: u32, lookup: Lookup) -> Vec4;
    fn size(&self, sampler: u32, level: i32) -> IVec2;
}

/// Returns a word for each channel.
pub fn run(call: &TextureCall, memory: &[Word], lanes: Lanes, images: &impl Images) -> [Word; 4] {
    let float = |at: u32, lane: usize| f32::from_bits(memory[at as usize][lane]);
    let int = |at: u32, lane: usize| memory[at as usize][lane].cast_signed();
    let pair = |at: u32, lane: usize| Vec2::new(float(at, lane), float(at + 1, lane));
    let int_pair = |at: u32, lane: usize| IVec2::new(int(at, lane), int(at + 1, lane));
    let mut results = [[0; 4]; 4];
    for lane in each_lane(lanes) {
        let (sampler, at) = (memory[call.sampler as usize][lane], call.place.at);
        let offset_texels = call.offset_texels.map_or(IVec2::ZERO, |at| int_pair(at, lane));
        let filtered = |level: Level| {
            let place = pair(at, lane).extend(if call.place.count > 2 { float(at + 2, lane) } else { 0.0 });
            Lookup::Filtered { place, level, offset_texels }
        };
        let lookup = match call.detail {
            Detail::Quad(bias) => {
                let scale = bias.map_or(1.0, |bias| float(bias, lane).exp2());
                let slopes = [(pair(at, 1) - pair(at, 0)) * scale, (pair(at, 2) - pair(at, 0)) * scale];
                filtered(if lanes == ALL_LANES || call.is_at_input {
                    Level::BySlopes(slopes)
                } else {
                    Level::ByUnsureSlopes(slopes)
                })
            }
            Detail::Level(level) => filtered(Level::Given(float(level, lane))),
            Detail::Slopes(slopes) => filtered(Level::BySlopes(slopes.map(|at| pair(at, lane)))),
            Detail::Texel(level) => {
                Lookup::Texel { texel: int_pair(at, lane).wrapping_add(offset_texels), level: int(level, lane) }
            }
            Detail::Size(level) => {
                let IVec2 { x, y } = images.size(sampler, int(level, lane));
                results[lane] = [x, y, 0, 0].map(i32::cast_unsigned);
                continue;
            }
        };
        results[lane] = images.read(sampler, lookup).to_array().map(f32::to_bits);
    }
    std::array::from_fn(|channel| std::array::from_fn(|lane| results[lane][channel]))
}
