//! A second copy of an image, in which a bilinear sample's four texels lie side by side and take one load.
//!
//! Each texel is followed by the one above it. A frame round the image repeats it, so no sample is at an edge.

use crate::scene::{CubeMap, MipLevel, Render, Texture, World};
use foldhash::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

/// For all the copies together. An image that does not fit is read where it is, which gives the same colours.
const MOST_BYTES: usize = 128 << 20;
/// Above about 1024×1024 with its levels, twice the size costs more in cache misses than the loads save.
const MOST_TEXELS: usize = 3 << 19;

pub struct Pairs {
    pub texels: Vec<[u8; 4]>,
    /// For each mip level or face: where its first texel is, within the frame.
    pub first_texels: [i32; 16],
}

impl Pairs {
    fn texel_count(images: &[MipLevel]) -> usize {
        images.iter().map(|image| 2 * (image.width as usize + 2) * (image.height as usize + 1)).sum()
    }

    fn new(texels: &[[u8; 4]], images: &[MipLevel]) -> Self {
        let mut pairs: Vec<[[u8; 4]; 2]> = Vec::with_capacity(Self::texel_count(images) / 2);
        let mut first_texels = [0; 16];
        for (image, first_texel) in images.iter().zip(&mut first_texels) {
            let (width, height) = (image.width as usize, image.height as usize);
            *first_texel = 2 * (pairs.len() + width + 3) as i32;
            let row = |y: usize| &texels[image.first_texel + y % height * width..][..width];
            for (lower, upper) in (0..=height).map(|y| (row(y + height - 1), row(y))) {
                pairs.push([lower[width - 1], upper[width - 1]]);
                pairs.extend(lower.iter().zip(upper).map(|(&lower, &upper)| [lower, upper]));
                pairs.push([lower[0], upper[0]]);
            }
        }
        Self { texels: pairs.into_flattened(), first_texels }
    }
}

enum Image {
    Flat(Arc<Texture>),
    Cube(Arc<CubeMap>),
}

impl Image {
    fn texels(&self) -> &[[u8; 4]] {
        match self {
            Self::Flat(texture) => &texture.texels,
            Self::Cube(cube) => &cube.texels,
        }
    }

    fn parts(&self) -> Vec<MipLevel> {
        match self {
            Self::Flat(texture) => texture.levels.clone(),
            Self::Cube(cube) => {
                let (side, per_face) = (cube.framed_side(), cube.texels.len() / 6);
                (0..6).map(|face| MipLevel { width: side, height: side, first_texel: face * per_face }).collect()
            }
        }
    }
}

/// By the address of an image's texels, which no other image can take while this one is held.
#[derive(Default)]
pub struct PairCache(HashMap<usize, (Image, Option<Pairs>)>);

impl PairCache {
    /// An image is copied for its second frame, so a picture that is drawn only once does not wait for that.
    pub fn updated(mut self, world: &World, render: &Render) -> Self {
        let maps = world.draws.iter().flat_map(|draw| draw.maps_in_use(draw.features(render)));
        let images = maps.cloned().map(Image::Flat).chain(world.environment.clone().map(Image::Cube));
        let (mut last_frame, mut room_bytes) = (std::mem::take(&mut self.0), MOST_BYTES);
        for image in images {
            let address = image.texels().as_ptr().addr();
            let is_worth_it = (1..=MOST_TEXELS).contains(&image.texels().len());
            let Entry::Vacant(entry) = self.0.entry(address) else { continue };
            let pairs = last_frame.remove(&address).filter(|_| is_worth_it).and_then(|(_, pairs)| {
                let parts = image.parts();
                room_bytes = room_bytes.checked_sub(4 * Pairs::texel_count(&parts))?;
                pairs.or_else(|| Some(Pairs::new(image.texels(), &parts)))
            });
            entry.insert((image, pairs));
        }
        self
    }

    #[inline]
    pub fn of(&self, texels: &[[u8; 4]]) -> Option<&Pairs> {
        self.0.get(&texels.as_ptr().addr())?.1.as_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Draw, Material, Mesh};

    #[test]
    fn images_are_copied_for_their_second_frame_while_there_is_room_and_then_let_go() {
        let textures: Vec<_> = std::iter::once(1100)
            .chain([1024; 12])
            .map(|side| Arc::new(Texture::new(&image::RgbaImage::new(side, side), false)))
            .collect();
        let draw = |texture: &Arc<Texture>| {
            Draw::plain(Mesh::default(), Material { texture: Some(texture.clone()), ..Default::default() })
        };
        let world = World { draws: textures.iter().chain(&textures).map(draw).collect(), ..World::default() };
        let copied =
            |cache: &PairCache| Vec::from_iter((0..13).filter(|&index| cache.of(&textures[index].texels).is_some()));

        let first = PairCache::default().updated(&world, &Render::default());
        assert_eq!(copied(&first), [0; 0]);
        let second = first.updated(&world, &Render::default());
        assert_eq!(copied(&second), Vec::from_iter(1..=11));
        assert!(second.updated(&World::default(), &Render::default()).0.is_empty());
    }
}
