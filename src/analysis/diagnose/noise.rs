//! JPEG's noise. It blurs each 8×8 block's detail and each 16×16 block's hues, but keeps their means.

use crate::analysis::allowed::error;
use crate::scene::Picture;
use glam::Vec3;

pub const LUMA: Vec3 = Vec3::new(0.299, 0.587, 0.114);
const BLOCK_PX: usize = 8;
/// How far rounding at a low quality, and clamping, can move a block's mean brightness and hue, of 255.
const MOST_LUMA_DRIFT: f32 = 3.5;
const MOST_HUE_DRIFT: f32 = 12.0;

fn block_of(picture: &Picture, index: usize, side: usize) -> usize {
    let width = picture.size.width as usize;
    index / width / side * width.div_ceil(side) + index % width / side
}

/// The mean of theirs less ours in each block.
fn block_means(ours: &Picture, theirs: &Picture, side: usize) -> Vec<Vec3> {
    let mut sums = vec![(Vec3::ZERO, 0.0); block_of(ours, ours.pixels.len() - 1, side) + 1];
    let color = |[red, green, blue, _]: [u8; 4]| Vec3::from([red, green, blue].map(f32::from));
    for (index, (&our, &their)) in ours.pixels.iter().zip(&theirs.pixels).enumerate() {
        let (sum, count) = &mut sums[block_of(ours, index, side)];
        (*sum, *count) = (*sum + color(their) - color(our), *count + 1.0);
    }
    sums.into_iter().map(|(sum, count)| sum / count).collect()
}

/// Those of the differing pixels whose blocks are off in the mean too.
pub fn beyond_noise(ours: &Picture, theirs: &Picture, differing: &[usize]) -> Vec<usize> {
    let [small, large] = [BLOCK_PX, 2 * BLOCK_PX].map(|side| block_means(ours, theirs, side));
    let is_off = |&index: &usize| {
        small[block_of(ours, index, BLOCK_PX)].dot(LUMA).abs() > MOST_LUMA_DRIFT
            || large[block_of(ours, index, 2 * BLOCK_PX)].abs().max_element() > MOST_HUE_DRIFT
    };
    differing.iter().copied().filter(is_off).collect()
}

/// Whether their image rings: a pixel in the midst of one plain colour of ours, and in a block with an edge, is off a
/// little. No rasterizer does that, since nothing there differs from the pixel beside it.
pub fn rings(ours: &Picture, theirs: &Picture) -> bool {
    let width = ours.size.width as usize;
    let reach = [1, 2, width, 2 * width];
    let is_plain = |index: usize| {
        let is_same = |other: Option<usize>| {
            other.and_then(|other| ours.pixels.get(other)).is_some_and(|&other| error(other, ours.pixels[index]) <= 1)
        };
        reach.into_iter().all(|step| is_same(index.checked_sub(step)) && is_same(Some(index + step)))
    };
    // Brighter on both sides, or darker: a ripple, where a wrong term or curve gives a slope.
    let ripples = |index: usize| {
        let [left, middle, right] = [index - 1, index, index + 1].map(|index| i32::from(theirs.pixels[index][1]));
        (middle - left) * (middle - right) >= 4 && error(ours.pixels[index], theirs.pixels[index]) < 24
    };
    let rippling = (0..ours.pixels.len()).filter(|&index| is_plain(index) && ripples(index)).count();
    rippling > 30.max(ours.pixels.len() / 4000)
}
