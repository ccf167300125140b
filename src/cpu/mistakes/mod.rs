//! The classic mistakes, each a wrong version of one of the textbook's stages, in a file named as the right one is.
//!
//! To add one, give it a name in `src/scene/mistake.rs`, write its [`Recipe`] here, and list it in [`recipe`].

mod assemble;
mod blend;
mod clip;
mod depth;
mod edge;
mod fragment;
mod framebuffer;
mod interpolate;
mod lighting;
mod matrices;
mod shadow;
mod stage;
mod texture;
mod vertex;
mod viewport;

pub use stage::Stage;

use super::textbook::Stages;
use crate::scene::{Mistake, Scene, World};

pub struct Recipe {
    pub stage: Stage,
    pub label: &'static str,
    pub symptom: &'static str,
    pub cure: &'static str,
    /// Puts the wrong stage in place of the right one.
    pub make: fn(&mut Stages),
    /// Why the mistake could not show with these settings, if it could not.
    pub why_idle: fn(&Scene, &World) -> Option<&'static str>,
}

pub fn recipe(mistake: Mistake) -> &'static Recipe {
    match mistake {
        Mistake::AffineInterpolation => &interpolate::AFFINE,
        Mistake::PixelCorner => &viewport::PIXEL_CORNER,
        Mistake::IntegerVertices => &viewport::INTEGER_VERTICES,
        Mistake::NoFillRule => &edge::NO_FILL_RULE,
        Mistake::NoNearClip => &clip::NO_NEAR_CLIP,
        Mistake::DropClippedTriangles => &clip::DROP_CLIPPED,
        Mistake::NoDepthTest => &depth::NO_TEST,
        Mistake::ReversedDepthTest => &depth::REVERSED_TEST,
        Mistake::ReversedCulling => &assemble::REVERSED_CULLING,
        Mistake::UpsideDown => &framebuffer::UPSIDE_DOWN,
        Mistake::SwappedRedBlue => &framebuffer::SWAPPED_RED_BLUE,
        Mistake::ModelMatrixNormals => &vertex::MODEL_MATRIX_NORMALS,
        Mistake::UnnormalizedNormals => &fragment::UNNORMALIZED_NORMALS,
        Mistake::UnclampedDiffuse => &lighting::UNCLAMPED_DIFFUSE,
        Mistake::FlippedTexture => &vertex::FLIPPED_TEXTURE,
        Mistake::NoGamma => &framebuffer::NO_GAMMA,
        Mistake::IntegerAspect => &matrices::INTEGER_ASPECT,
        Mistake::FovInDegrees => &matrices::FOV_IN_DEGREES,
        Mistake::ViewportOneShort => &matrices::VIEWPORT_ONE_SHORT,
        Mistake::ShortBoundingBox => &edge::SHORT_BOUNDING_BOX,
        Mistake::RotatedWeights => &interpolate::ROTATED_WEIGHTS,
        Mistake::HalfTexel => &texture::HALF_TEXEL,
        Mistake::NoMipmaps => &texture::NO_MIPMAPS,
        Mistake::SwappedUv => &texture::SWAPPED_UV,
        Mistake::ReversedLight => &lighting::REVERSED_LIGHT,
        Mistake::LightInWrongSpace => &lighting::LIGHT_IN_WRONG_SPACE,
        Mistake::ConstantView => &lighting::CONSTANT_VIEW,
        Mistake::AmbientPerLight => &lighting::AMBIENT_PER_LIGHT,
        Mistake::WrappedBytes => &framebuffer::WRAPPED_BYTES,
        Mistake::ExtraGamma => &framebuffer::EXTRA_GAMMA,
        Mistake::BlendWritesDepth => &blend::WRITES_DEPTH,
        Mistake::BlendEncoded => &blend::BLEND_ENCODED,
        Mistake::AverageEncoded => &blend::AVERAGE_ENCODED,
        Mistake::NoShadowBias => &shadow::NO_BIAS,
    }
}

/// Of two mistakes in the same stage, the one that comes first in [`Mistake::ALL`] is made.
pub fn make(mistakes: &[Mistake], stages: &mut Stages) {
    for &mistake in Mistake::ALL.iter().rev().filter(|mistake| mistakes.contains(mistake)) {
        (recipe(mistake).make)(stages);
    }
}
