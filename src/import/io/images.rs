//! Image files. The content decides the format, since extensions lie.

use super::{Source, file};
use crate::error::{Error, Result, refuse};
use crate::scene::{HeightImage, Picture, Size, Texture, color, limits};
use image::{DynamicImage, ImageDecoder, ImageEncoder, ImageFormat, ImageReader, RgbaImage};
use std::path::Path;

pub fn read(path: &Path, notes: &mut Vec<String>) -> Result<DynamicImage> {
    read_from(&Source::on_disk(path), notes)
}

pub fn read_from(source @ Source { path, .. }: &Source, notes: &mut Vec<String>) -> Result<DynamicImage> {
    let bytes = source.bytes()?;
    let image = decode(&bytes).map_err(|error| error.in_file(path))?;
    let format = format_of(&bytes);
    if ImageFormat::from_path(path).is_ok_and(|named| named != format) {
        notes.push(format!(
            "{} is really a {} image",
            path.file_name().unwrap_or_default().display(),
            format!("{format:?}").to_uppercase()
        ));
    }
    Ok(image)
}

/// TGA alone has no signature.
fn format_of(bytes: &[u8]) -> ImageFormat {
    image::guess_format(bytes).ok().filter(|&format| format != ImageFormat::Ico).unwrap_or(ImageFormat::Tga)
}

pub fn decode(bytes: &[u8]) -> Result<DynamicImage> {
    let format = format_of(bytes);
    let reader = || {
        let mut reader = ImageReader::with_format(std::io::Cursor::new(bytes), format);
        reader.no_limits();
        reader
    };
    let unreadable = |cause: image::ImageError| match format {
        _ if format == ImageFormat::Tga || !format.reading_enabled() => {
            Error::new("this is not a readable PNG, JPEG, TGA, BMP, PPM, HDR, WebP or TIFF image")
        }
        _ if matches!(cause, image::ImageError::Unsupported(_)) => {
            Error::new("its kind of pixel or of compression is not read; save it as PNG")
        }
        // A decoder's own words are for programmers.
        _ => Error::new("the image is damaged or cut short"),
    };
    let decoder = reader().into_decoder().map_err(unreadable)?;
    let (width, height) = decoder.dimensions();
    limits::IMAGE_SIDE.check(width.max(height))?;
    let pixel_count = Size::new(width, height)?.pixel_count() as u64;
    if pixel_count / most_pixels_per_byte(format) > bytes.len() as u64 {
        refuse!("the image is damaged or cut short: {} bytes cannot hold {width}x{height} pixels", bytes.len());
    }
    // As decoded, as bytes, and with its mip levels.
    limits::check_memory(decoder.total_bytes() + 4 * pixel_count + Texture::byte_count(pixel_count))?;
    DynamicImage::from_decoder(decoder).map_err(unreadable)
}

/// What the format's compression can reach at best. Some can say "all the rest is alike" in a few bytes.
fn most_pixels_per_byte(format: ImageFormat) -> u64 {
    match format {
        // Deflate reaches 1,032 to 1. A pixel can be one bit.
        ImageFormat::Png => 1032 * 8,
        ImageFormat::Jpeg => 2048,
        ImageFormat::Tga => 128,
        ImageFormat::Pnm => 8,
        _ => u64::MAX,
    }
}

/// Eight bits a channel. An HDR image holds linear light, which is cut off at 1 and encoded like any other picture.
pub fn to_bytes(image: DynamicImage) -> RgbaImage {
    let DynamicImage::ImageRgb32F(linear) = image else { return image.into_rgba8() };
    RgbaImage::from_fn(linear.width(), linear.height(), |x, y| {
        let [red, green, blue] = linear[(x, y)].0.map(|value| color::byte(color::srgb_from_linear(value)));
        image::Rgba([red, green, blue, 255])
    })
}

/// Grey levels at the file's full precision, with no gamma; alpha is ignored.
pub fn to_heights(image: &DynamicImage) -> HeightImage {
    let greys: Vec<f32> = if image.color().has_color() {
        let luminance = |pixel: &image::Rgb<f32>| {
            glam::Vec3::from(pixel.0).dot(glam::Vec3::new(0.2126, 0.7152, 0.0722)).clamp(0.0, 1.0)
        };
        image.to_rgb32f().rows().rev().flatten().map(luminance).collect()
    } else {
        image.to_luma16().rows().rev().flatten().map(|grey| f32::from(grey[0]) / 65535.0).collect()
    };
    HeightImage { width: image.width(), height: image.height(), greys }
}

/// Someone else's rendering. Which pixels it covered is not known, so none is marked.
pub fn read_picture(path: &Path) -> Result<Picture> {
    unmarked(&to_bytes(read(path, &mut Vec::new())?))
}

fn unmarked(image: &RgbaImage) -> Result<Picture> {
    let pixels = image.pixels().map(|pixel| [pixel[0], pixel[1], pixel[2], 0]).collect();
    Ok(Picture { size: Size::new(image.width(), image.height())?, pixels })
}

/// Someone else's rendering, which may have left its background transparent.
#[derive(Clone)]
pub struct Rendering {
    pub picture: Picture,
    transparent: Vec<usize>,
}

impl Rendering {
    pub fn read(path: &Path) -> Result<Self> {
        let image = to_bytes(read(path, &mut Vec::new())?);
        let picture = unmarked(&image)?;
        let mut transparent: Vec<usize> =
            (0..).zip(image.pixels()).filter(|(_, pixel)| pixel[3] == 0).map(|(index, _)| index).collect();
        // Where there is a picture in the transparent pixels, alpha was only forgotten.
        if transparent.iter().any(|&index| picture.pixels[index] != picture.pixels[transparent[0]]) {
            transparent.clear();
        }
        Ok(Self { picture, transparent })
    }

    pub fn over(&self, [red, green, blue]: [u8; 3]) -> Picture {
        let mut picture = self.picture.clone();
        self.transparent.iter().for_each(|&index| picture.pixels[index] = [red, green, blue, 0]);
        picture
    }
}

pub fn png_bytes(picture: &Picture) -> Result<Vec<u8>> {
    let (mut bytes, Size { width, height }) = (Vec::new(), picture.size);
    let encoder = image::codecs::png::PngEncoder::new(&mut bytes);
    encoder.write_image(&picture.to_rgb_bytes(), width, height, image::ExtendedColorType::Rgb8).map_err(Error::new)?;
    Ok(bytes)
}

pub fn write_png(path: &Path, picture: &Picture) -> Result<()> {
    let bytes = png_bytes(picture).map_err(|error| error.in_file(path))?;
    file::write_whole(path, |out| out.write_all(&bytes))
}

/// With its alpha.
pub fn write_rgba_png(path: &Path, image: &RgbaImage) -> Result<()> {
    let mut bytes = Vec::new();
    let encoded = image.write_with_encoder(image::codecs::png::PngEncoder::new(&mut bytes));
    encoded.map_err(|error| Error::new(error).in_file(path))?;
    file::write_whole(path, |out| out.write_all(&bytes))
}

/// Binary, with the plainest header there is.
pub fn write_ppm(path: &Path, image: &RgbaImage) -> Result<()> {
    file::write_whole(path, |out| {
        write!(out, "P6\n{} {}\n255\n", image.width(), image.height())?;
        image.pixels().try_for_each(|pixel| out.write_all(&pixel.0[..3]))
    })
}
