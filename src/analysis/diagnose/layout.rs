//! Faults in how the bytes are laid out in the file. They are undone first, since they scramble all other evidence.

use super::case::spread;
use super::theory::Guess;
use crate::analysis::allowed::{TOLERANCE, error};
use crate::cpu::mistakes::Stage;
use crate::scene::Picture;

/// Where the file has the byte that belongs at column x of row y.
#[derive(Clone, Copy)]
pub struct Layout {
    first_byte: isize,
    pixel_bytes: isize,
    /// Beyond those of its pixels.
    row_padding: isize,
}

const RIGHT: Layout = Layout { first_byte: 0, pixel_bytes: 3, row_padding: 0 };

impl Layout {
    fn place(self, index: usize, channel: usize, width: usize) -> Option<(usize, usize)> {
        let (x, y) = ((index % width) as isize, (index / width) as isize);
        let byte = self.first_byte
            + y * (width as isize * self.pixel_bytes + self.row_padding)
            + x * self.pixel_bytes
            + channel as isize;
        usize::try_from(byte).ok().map(|byte| (byte / 3, byte % 3))
    }

    /// A pixel as it was before it was written. What fell off the file's ends is taken from `ours`.
    fn read(self, image: &Picture, ours: &Picture, index: usize) -> [u8; 4] {
        let byte = |channel: usize| {
            self.place(index, channel, image.size.width as usize)
                .and_then(|(pixel, channel)| Some(image.pixels.get(pixel)?[channel]))
        };
        let [red, green, blue] = [0, 1, 2].map(|channel| byte(channel).unwrap_or(ours.pixels[index][channel]));
        [red, green, blue, 0]
    }

    /// The layout under which the image is all but the right picture, if it is not so as it stands.
    pub fn find(image: &Picture, right: &Picture) -> Option<Self> {
        let width = image.size.width as usize;
        let drawn: Vec<usize> = (0..image.pixels.len()).filter(|&index| right.pixels[index][3] != 0).collect();
        let samples = spread(&drawn, 2000);
        let unlike_share = |layout: Self| {
            let in_file = samples
                .iter()
                .filter(|&&index| layout.place(index, 2, width).is_some_and(|(pixel, _)| pixel < image.pixels.len()));
            let unlike = in_file
                .clone()
                .filter(|&&index| error(layout.read(image, right, index), right.pixels[index]) > TOLERANCE)
                .count();
            (unlike + 1) as f32 / (in_file.count() + 1) as f32
        };
        // A whole pixel's shift is a fault of placement, and is left to that.
        let shifted = [-2, -1, 1, 2, 4].map(|first_byte| Self { first_byte, ..RIGHT });
        let padded = [-3, -2, -1, 1, 2, 3, 4].map(|row_padding| Self { row_padding, ..RIGHT });
        let others = shifted.into_iter().chain(padded).chain([Self { pixel_bytes: 4, ..RIGHT }]);
        let (best, share) = others.map(|layout| (layout, unlike_share(layout))).min_by(|a, b| a.1.total_cmp(&b.1))?;
        // Read a byte off, a smooth picture is nearly what it is with its channels out of order.
        let is_rotated = |turn: usize| {
            let is_like = |&&index: &&usize| {
                (0..3).all(|channel| {
                    image.pixels[index][(channel + turn) % 3].abs_diff(right.pixels[index][channel]) <= TOLERANCE
                })
            };
            1.0 - (samples.iter().filter(is_like).count() as f32) / (samples.len() as f32) <= share
        };
        (share < 0.1 && 4.0 * share < unlike_share(RIGHT) && !is_rotated(1) && !is_rotated(2)).then_some(best)
    }

    pub fn undone(self, image: &Picture, right: &Picture) -> Picture {
        Picture {
            size: image.size,
            pixels: (0..image.pixels.len()).map(|index| self.read(image, right, index)).collect(),
        }
    }

    /// `picture`, written in this layout over a copy of `image`.
    pub fn applied(self, picture: &Picture, image: &Picture) -> Picture {
        let mut written = image.clone();
        for (index, channel) in (0..picture.pixels.len()).flat_map(|index| (0..3).map(move |channel| (index, channel)))
        {
            if let Some((pixel, place)) =
                self.place(index, channel, image.size.width as usize).filter(|(pixel, _)| *pixel < image.pixels.len())
            {
                written.pixels[pixel][place] = picture.pixels[index][channel];
            }
        }
        written
    }

    pub fn guess(self) -> Guess {
        let (title, seen, cure) = match self {
            Self { pixel_bytes: 4, .. } => (
                "Four bytes a pixel",
                "the file has 4 bytes a pixel, and its header says 3".into(),
                "Leave alpha out, or use a format that has it.",
            ),
            Self { row_padding: 0, first_byte, .. } => (
                "Bytes out of step",
                format!(
                    "they start {} byte(s) too {}",
                    first_byte.abs(),
                    if first_byte > 0 { "late" } else { "early" }
                ),
                "A PPM's header ends with exactly one whitespace byte. On Windows, open the file in binary mode.",
            ),
            Self { row_padding, .. } => (
                "Rows of the wrong length",
                format!(
                    "each row is {} byte(s) too {}",
                    row_padding.abs(),
                    if row_padding > 0 { "long" } else { "short" }
                ),
                "A row is exactly width pixels, and pixel (x, row) is at row · width + x.",
            ),
        };
        Guess::new(Stage::Output, [title, &format!("The picture is in the file's bytes, but {seen}."), cure])
    }
}
