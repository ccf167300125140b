//! Images as both renderers sample them: mipmapped textures, cube maps and height images.

use super::{Filter, Render, Wrap, color};
use glam::{IVec2, UVec2, Vec2, Vec3, Vec4};
use image::RgbaImage;
use rayon::prelude::*;

impl Wrap {
    /// The column or row that is read for one which may lie outside an image of `size`; `None` is the border.
    #[inline]
    pub fn texel(self, index: i32, size: u32) -> Option<usize> {
        let size = size as i32;
        let inside = match self {
            _ if (0..size).contains(&index) => index,
            Self::Repeat => index.rem_euclid(size),
            Self::Mirror => index.rem_euclid(2 * size).min((!index).rem_euclid(2 * size)),
            Self::Clamp => index.clamp(0, size - 1),
            Self::Border => return None,
        };
        Some(inside as usize)
    }
}

/// How one image is read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampler {
    pub filter: Filter,
    /// Along u, and along v.
    pub wrap: [Wrap; 2],
    /// 1 is none.
    pub anisotropy: u32,
}

impl Sampler {
    /// As cube maps and height images are read.
    pub fn bilinear(wrap: Wrap) -> Self {
        Self { filter: Filter::Bilinear, wrap: [wrap; 2], anisotropy: 1 }
    }

    /// Mesa blends in whole bytes only under these.
    pub fn wraps_plainly(self) -> bool {
        self.wrap.iter().all(|wrap| matches!(wrap, Wrap::Repeat | Wrap::Clamp))
    }

    /// The place among an image's texels of one that may lie outside it; `None` is the border.
    #[inline]
    pub fn texel_index(self, texel: IVec2, size: UVec2) -> Option<usize> {
        Some(self.wrap[1].texel(texel.y, size.y)? * size.x as usize + self.wrap[0].texel(texel.x, size.x)?)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct MipLevel {
    pub width: u32,
    pub height: u32,
    pub first_texel: usize,
}

pub struct Texture {
    pub levels: Vec<MipLevel>,
    /// Each level's `first_texel` again, as a table that fits one SIMD register.
    pub first_texels: [i32; 16],
    /// RGBA. All levels end to end, each with its bottom row first.
    pub texels: Vec<[u8; 4]>,
    /// The texels are sRGB-encoded, and are decoded before they are filtered.
    pub is_srgb: bool,
    /// What its model's file asks for, which yields to the scene's settings; and what its object does, which does not.
    pub asked: SamplerWishes,
    pub chosen: SamplerWishes,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SamplerWishes {
    pub filter: Option<Filter>,
    pub wrap: Option<[Wrap; 2]>,
}

/// Colour is averaged as light.
fn mean<'a>(texels: impl Iterator<Item = &'a [u8; 4]> + Clone, is_srgb: bool) -> [u8; 4] {
    let add = |(sum, count): (Vec4, f32), texel: &[u8; 4]| (sum + Vec4::from(texel.map(f32::from)), count + 1.0);
    let (sum, count) = texels.clone().fold((Vec4::ZERO, 0.0), add);
    let mut mean = (sum / count + 0.5).to_array().map(|channel| channel as u8);
    if is_srgb {
        let linear =
            texels.map(|&[red, green, blue, _]| Vec3::from([red, green, blue].map(color::linear_from_srgb_byte)));
        mean[..3].copy_from_slice(&color::bytes((linear.sum::<Vec3>() / count).map(color::srgb_from_linear)));
    }
    mean
}

impl Texture {
    #[inline]
    pub fn sampler(&self, render: &Render) -> Sampler {
        let filter = self.chosen.filter.or(render.filter).or(self.asked.filter).unwrap_or_default();
        let wrap = self.chosen.wrap.or(render.wrap.map(|wrap| [wrap; 2])).or(self.asked.wrap).unwrap_or_default();
        Sampler { filter, wrap, anisotropy: if filter == Filter::Trilinear { render.anisotropy } else { 1 } }
    }

    /// What the levels of an image of so many pixels can take, at most.
    pub fn byte_count(pixel_count: u64) -> u64 {
        4 * (pixel_count + pixel_count / 3 + 32_768)
    }

    /// Builds the mip levels with a box filter.
    pub fn new(image: &RgbaImage, is_srgb: bool) -> Self {
        let mut texels: Vec<[u8; 4]> = Vec::with_capacity(image.len() / 3 + (image.width() + image.height()) as usize);
        let rows = image.as_chunks().0.chunks(image.width().max(1) as usize);
        rows.rev().for_each(|row| texels.extend_from_slice(row));
        let mut level = MipLevel { width: image.width(), height: image.height(), first_texel: 0 };
        let mut levels = vec![level];
        while level.width > 1 || level.height > 1 {
            let above = level;
            level = MipLevel {
                width: (above.width / 2).max(1),
                height: (above.height / 2).max(1),
                first_texel: texels.len(),
            };
            texels.resize(level.first_texel + level.width as usize * level.height as usize, [0; 4]);
            let (larger, own) = texels[above.first_texel..].split_at_mut(level.first_texel - above.first_texel);
            // With an odd size one box is three texels wide, so that none is left out.
            let footprint = |at: usize, size: u32, size_above: u32| {
                if size_above == 2 * size {
                    return 2 * at..2 * at + 2;
                }
                at * size_above as usize / size as usize..(at + 1) * size_above as usize / size as usize
            };
            own.par_chunks_mut(level.width as usize).with_min_len(32).enumerate().for_each(|(y, row)| {
                let rows = footprint(y, level.height, above.height).map(|y| &larger[y * above.width as usize..]);
                for (x, texel) in row.iter_mut().enumerate() {
                    let columns = footprint(x, level.width, above.width);
                    *texel = mean(rows.clone().flat_map(|row| &row[columns.clone()]), is_srgb);
                }
            });
            levels.push(level);
        }
        let first_texels = std::array::from_fn(|level| levels.get(level).map_or(0, |level| level.first_texel as i32));
        Self {
            levels,
            first_texels,
            texels,
            is_srgb,
            asked: SamplerWishes::default(),
            chosen: SamplerWishes::default(),
        }
    }

    /// A square texture each of whose levels is one colour, so that a sample of it tells the level.
    pub fn with_plain_levels(side: u32, color_of_level: impl Fn(u8) -> [u8; 4]) -> Self {
        let mut texture = Self::new(&RgbaImage::new(side, side), false);
        for (level, number) in texture.levels.iter().zip(0..) {
            texture.texels[level.first_texel..].fill(color_of_level(number));
        }
        texture
    }

    /// Level 0, top row first.
    pub fn to_image(&self) -> RgbaImage {
        let MipLevel { width, height, .. } = self.levels[0];
        RgbaImage::from_fn(width, height, |x, y| image::Rgba(self.texels[((height - 1 - y) * width + x) as usize]))
    }

    /// Of level 0.
    #[inline]
    pub fn size(&self) -> UVec2 {
        UVec2::new(self.levels[0].width, self.levels[0].height)
    }

    pub fn level_texels(&self, level: MipLevel) -> &[[u8; 4]] {
        &self.texels[level.first_texel..][..level.width as usize * level.height as usize]
    }
}

pub struct CubeMap {
    pub side: u32,
    /// RGBA. The faces +X, -X, +Y, -Y, +Z, -Z end to end, each with its top row first. Each has a frame one texel
    /// wide, copied from its neighbours, so that filtering runs over the cube's edges without a seam.
    pub texels: Vec<[u8; 4]>,
    pub is_srgb: bool,
}

impl CubeMap {
    /// Takes the six faces end to end, without frames.
    pub fn new(side: u32, faces: &[[u8; 4]], is_srgb: bool) -> Self {
        let (last, size) = (side as i32 - 1, side as usize);
        let own = |face: usize, x: i32, y: i32| {
            faces[(face * size + y.clamp(0, last) as usize) * size + x.clamp(0, last) as usize]
        };
        let across_edge = |face: usize, x: i32, y: i32| {
            let centered = |texel: i32| ((2 * texel + 1) as f32 / side as f32 - 1.0).clamp(-1.000_001, 1.000_001);
            let direction = Self::direction(face, centered(x), centered(y));
            let axis = direction.abs().max_position();
            let neighbour = 2 * axis + usize::from(direction[axis] < 0.0);
            let along = |right: f32, down: f32| {
                direction.dot(Self::direction(neighbour, right, down) - Self::direction(neighbour, 0.0, 0.0))
            };
            let texel = |centered: f32| ((centered + 1.0) / 2.0 * side as f32) as i32;
            own(neighbour, texel(along(1.0, 0.0)), texel(along(0.0, 1.0)))
        };
        let framed = |face: usize, x: i32, y: i32| match ((0..=last).contains(&x), (0..=last).contains(&y)) {
            (true, true) => own(face, x, y),
            // Only three texels meet at a corner of the cube; their mean stands in for the fourth.
            (false, false) => {
                let three =
                    [own(face, x, y), across_edge(face, x.clamp(0, last), y), across_edge(face, x, y.clamp(0, last))];
                std::array::from_fn(|channel| {
                    ((three.iter().map(|texel| u32::from(texel[channel])).sum::<u32>() + 1) / 3) as u8
                })
            }
            _ => across_edge(face, x, y),
        };
        let mut texels = Vec::with_capacity(6 * (size + 2) * (size + 2));
        for (face, y) in (0..6).flat_map(|face| (-1..=last + 1).map(move |y| (face, y))) {
            if (0..=last).contains(&y) {
                texels.push(framed(face, -1, y));
                texels.extend_from_slice(&faces[(face * size + y as usize) * size..][..size]);
                texels.push(framed(face, last + 1, y));
            } else {
                texels.extend((-1..=last + 1).map(|x| framed(face, x, y)));
            }
        }
        Self { side, texels, is_srgb }
    }

    pub fn framed_side(&self) -> u32 {
        self.side + 2
    }

    /// The direction through a point of a face in OpenGL's layout; `right` and `down` run from -1 to 1.
    pub fn direction(face: usize, right: f32, down: f32) -> Vec3 {
        match face {
            0 => Vec3::new(1.0, -down, -right),
            1 => Vec3::new(-1.0, -down, right),
            2 => Vec3::new(right, 1.0, down),
            3 => Vec3::new(right, -1.0, -down),
            4 => Vec3::new(right, -down, 1.0),
            _ => Vec3::new(-right, -down, -1.0),
        }
    }

    /// Paints each texel with the colour seen in its unit direction.
    pub fn from_directions(side: u32, is_srgb: bool, seen: impl Fn(Vec3) -> Vec3 + Sync) -> Self {
        let centered = |texel: u32| 2.0 * (texel as f32 + 0.5) / side as f32 - 1.0;
        let mut faces = vec![[0; 4]; 6 * side as usize * side as usize];
        faces.par_chunks_mut(side as usize).zip(0..6 * side).for_each(|(texels, row)| {
            for (texel, x) in texels.iter_mut().zip(0..) {
                let direction = Self::direction((row / side) as usize, centered(x), centered(row % side));
                let [red, green, blue] = color::bytes(seen(direction.normalize()));
                *texel = [red, green, blue, 255];
            }
        });
        Self::new(side, &faces, is_srgb)
    }

    /// Each face without its frame.
    pub fn faces(&self) -> impl Iterator<Item = Vec<[u8; 4]>> {
        let (side, framed) = (self.side as usize, self.framed_side() as usize);
        let unframed = move |face: &[[u8; 4]]| {
            face.chunks_exact(framed).skip(1).take(side).flat_map(|row| &row[1..=side]).copied().collect()
        };
        self.texels.chunks_exact(framed * framed).map(unframed)
    }
}

/// Grey levels on 0 to 1 at full precision, for heightmaps and displacement.
pub struct HeightImage {
    pub width: u32,
    pub height: u32,
    /// Bottom row first.
    pub greys: Vec<f32>,
}

impl HeightImage {
    /// A bilinear sample, as OpenGL takes it.
    pub fn sample(&self, uv: Vec2, wrap: Wrap) -> f32 {
        let at = uv * Vec2::new(self.width as f32, self.height as f32) - 0.5;
        let (corner, fraction) = (at.floor().as_ivec2(), at - at.floor());
        let grey = |dx: i32, dy: i32| {
            let (x, y) = (corner.x.wrapping_add(dx), corner.y.wrapping_add(dy));
            let texel = wrap.texel(x, self.width).zip(wrap.texel(y, self.height));
            texel.map_or(0.0, |(x, y)| self.greys[y * self.width as usize + x])
        };
        let row = |dy: i32| grey(0, dy) + (grey(1, dy) - grey(0, dy)) * fraction.x;
        row(0) + (row(1) - row(0)) * fraction.y
    }
}
