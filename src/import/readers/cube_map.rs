//! Cube maps from six images, from the name of one of them, or from a panorama.

use crate::error::{Error, Result};
use crate::import::io::{file, images};
use crate::scene::CubeMap;
use glam::Vec3;
use image::RgbaImage;
use std::f32::consts::{PI, TAU};
use std::path::{Path, PathBuf};

/// The ways in which sets of faces are named, each in the order +X, -X, +Y, -Y, +Z, -Z.
const NAMINGS: [[&str; 6]; 12] = [
    ["posx", "negx", "posy", "negy", "posz", "negz"],
    ["pos_x", "neg_x", "pos_y", "neg_y", "pos_z", "neg_z"],
    ["pos-x", "neg-x", "pos-y", "neg-y", "pos-z", "neg-z"],
    ["positive_x", "negative_x", "positive_y", "negative_y", "positive_z", "negative_z"],
    ["xpos", "xneg", "ypos", "yneg", "zpos", "zneg"],
    ["right", "left", "top", "bottom", "front", "back"],
    ["right", "left", "up", "down", "front", "back"],
    ["_100", "_010", "_110", "_101", "_001", "_011"],
    ["px", "nx", "py", "ny", "pz", "nz"],
    ["xp", "xn", "yp", "yn", "zp", "zn"],
    ["+x", "-x", "+y", "-y", "+z", "-z"],
    ["rt", "lf", "up", "dn", "ft", "bk"],
];

fn all_six(one: &Path) -> Result<Vec<PathBuf>> {
    let (folder, name) =
        (one.parent().unwrap_or(Path::new("")), one.file_name().unwrap_or_default().to_string_lossy().to_lowercase());
    let siblings = |naming: &[&str; 6], word: &str| {
        let (before, after) = name.rsplit_once(word)?;
        naming.iter().map(|other| file::entry_ignoring_case(folder, &format!("{before}{other}{after}"))).collect()
    };
    let found = NAMINGS.iter().find_map(|naming| naming.iter().find_map(|word| siblings(naming, word)));
    found.ok_or_else(|| Error::new("its five other faces were not found beside it; name them posx, negx, posy, negy, posz and negz, or px, nx..., or right, left...").in_file(one))
}

/// `paths` holds all six faces, or any one.
pub fn from_faces(paths: &[String], is_srgb: bool, notes: &mut Vec<String>) -> Result<CubeMap> {
    let paths = if let [one] = paths { all_six(Path::new(one))? } else { paths.iter().map(PathBuf::from).collect() };
    let (mut side, mut texels) = (0, Vec::new());
    for path in &paths {
        let face = images::to_bytes(images::read(path, notes)?);
        if side == 0 {
            side = face.width();
        }
        if face.dimensions() != (side, side) {
            let cause = format!(
                "this face is {}x{}; a cube map's faces must be square and of one size, here {2}x{2}",
                face.width(),
                face.height(),
                side
            );
            return Err(Error::new(cause).in_file(path));
        }
        texels.extend(face.pixels().map(|pixel| pixel.0));
    }
    Ok(CubeMap::new(side, &texels, is_srgb))
}

/// An equirectangular image, whose middle is seen along -Z.
pub fn from_panorama(image: &RgbaImage, is_srgb: bool) -> CubeMap {
    let (width, height) = (image.width() as f32, image.height() as f32);
    let texel = |x: f32, y: f32| {
        let [red, green, blue, _] = image[(x.rem_euclid(width) as u32, y.clamp(0.0, height - 1.0) as u32)].0;
        Vec3::new(red.into(), green.into(), blue.into()) / 255.0
    };
    CubeMap::from_directions((image.width() / 3).clamp(16, 2048), is_srgb, |direction| {
        let x = (direction.x.atan2(-direction.z) / TAU + 0.5) * width - 0.5;
        let y = direction.y.clamp(-1.0, 1.0).acos() / PI * height - 0.5;
        let row = |y: f32| texel(x.floor(), y).lerp(texel(x.floor() + 1.0, y), x - x.floor());
        row(y.floor()).lerp(row(y.floor() + 1.0), y - y.floor())
    })
}
