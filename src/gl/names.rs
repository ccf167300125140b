//! OpenGL's names for the scene's settings: each constant, and how it is spelled in C without its `GL_`.

use crate::scene::{Filter, Mode, Sampler, Wrap};

pub type Named = (u32, &'static str);

macro_rules! named {
    ($constant:ident) => {
        (glow::$constant, stringify!($constant))
    };
}

pub fn polygon_mode(mode: Mode) -> Named {
    match mode {
        Mode::Solid => named!(FILL),
        Mode::Wireframe => named!(LINE),
        Mode::Points => named!(POINT),
    }
}

/// Each `glTexParameteri`, and its value.
pub fn texture_parameters(sampler: Sampler) -> [(Named, Named); 4] {
    let (minify, magnify) = match sampler.filter {
        Filter::Nearest => (named!(NEAREST), named!(NEAREST)),
        Filter::Bilinear => (named!(LINEAR), named!(LINEAR)),
        Filter::NearestMipmap => (named!(NEAREST_MIPMAP_NEAREST), named!(NEAREST)),
        Filter::BilinearMipmap => (named!(LINEAR_MIPMAP_NEAREST), named!(LINEAR)),
        Filter::Trilinear => (named!(LINEAR_MIPMAP_LINEAR), named!(LINEAR)),
    };
    let [along_s, along_t] = sampler.wrap.map(|wrap| match wrap {
        Wrap::Repeat => named!(REPEAT),
        Wrap::Mirror => named!(MIRRORED_REPEAT),
        Wrap::Clamp => named!(CLAMP_TO_EDGE),
        Wrap::Border => named!(CLAMP_TO_BORDER),
    });
    [
        (named!(TEXTURE_MIN_FILTER), minify),
        (named!(TEXTURE_MAG_FILTER), magnify),
        (named!(TEXTURE_WRAP_S), along_s),
        (named!(TEXTURE_WRAP_T), along_t),
    ]
}
