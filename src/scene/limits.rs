//! How much the program takes on. Each limit is checked before the memory is allocated.

use crate::error::{Result, refuse};

#[derive(Clone, Copy)]
pub struct Limit {
    pub most: u64,
    unit: &'static str,
}

pub const FILE_BYTES: Limit = Limit { most: 4 << 30, unit: "bytes in one file" };
pub const UNPACKED_BYTES: Limit = Limit { most: 1 << 30, unit: "bytes unpacked from one file" };
pub const SCENE_FILE_BYTES: Limit = Limit { most: 16 << 20, unit: "bytes in a scene file" };
pub const MODEL_TRIANGLES: Limit = Limit { most: 50_000_000, unit: "triangles in one model" };
pub const MODEL_VERTICES: Limit = Limit { most: 150_000_000, unit: "vertices in one model" };
/// A triangle's number and two more bits fit the visibility buffer's 32.
pub const SCENE_TRIANGLES: Limit = Limit { most: 1_000_000_000, unit: "triangles in the scene, copies included" };
pub const SORTED_TRIANGLES: Limit =
    Limit { most: 5_000_000, unit: "triangles to sort, for the painter's algorithm or for blending" };
pub const TESSELLATED_TRIANGLES: Limit = Limit { most: 20_000_000, unit: "tessellated triangles in one object" };
pub const INSTANCES: Limit = Limit { most: 1_000_000, unit: "copies of objects" };
pub const IMAGE_SIDE: Limit = Limit { most: 16_384, unit: "pixels along an image's side" };
pub const OUTPUT_SIDE: Limit = Limit { most: 16_384, unit: "pixels along the output's side" };
/// As many as the largest picture has without antialiasing.
pub const SAMPLES: Limit = Limit { most: 1 << 28, unit: "samples in one picture" };
/// Every map counts as large as the largest, since OpenGL keeps them as the layers of one texture.
pub const SHADOW_TEXELS: Limit = Limit { most: 1 << 27, unit: "texels in the shadow maps" };
/// Close2GL keeps them for the whole frame.
pub const VERTEX_OUTPUTS: Limit = Limit { most: 1 << 27, unit: "numbers from a vertex shader, copies included" };
pub const NESTING: Limit = Limit { most: 32, unit: "levels of nesting" };
pub const LIGHTS: Limit = Limit { most: 8, unit: "lights" };

/// A larger heightmap is scaled down to this many vertices a side.
pub const HEIGHTMAP_SIDE: u32 = 2048;

/// Squares of coordinates, and sums of a few of them, must stay finite in `f32`.
pub const LARGEST_NUMBER: f64 = 1e15;

impl Limit {
    pub fn check(self, count: impl TryInto<u64>) -> Result<()> {
        let count = count.try_into().unwrap_or(u64::MAX);
        if count > self.most {
            refuse!("{count} {}; the limit is {}", self.unit, self.most);
        }
        Ok(())
    }
}

/// Within the limits a machine can still be too small, and running out of memory would end the program. So this asks
/// for the address space first, and gives it back untouched.
pub fn check_memory(bytes: u64) -> Result<()> {
    let mut trial = Vec::<u8>::new();
    if usize::try_from(bytes).map_or(true, |bytes| trial.try_reserve_exact(bytes).is_err()) {
        refuse!("it needs {} MB of memory, and there is not so much", bytes / 1_000_000);
    }
    // Or the compiler would drop an allocation that nothing uses.
    std::hint::black_box(&mut trial);
    Ok(())
}

/// Of a model that is about to be put together.
pub fn check_model(vertex_count: u64, triangle_count: u64) -> Result<()> {
    MODEL_VERTICES.check(vertex_count)?;
    MODEL_TRIANGLES.check(triangle_count)?;
    check_memory(120 * vertex_count + 100 * triangle_count)
}
