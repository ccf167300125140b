//! The classic mistakes that Close2GL can make on purpose. Each acts in the pipeline stage where a student makes it.

use super::choice::choice;

choice! {
    /// A mistake's help text is its symptom.
    Mistake {
    AffineInterpolation = "affine-interpolation", "Affine interpolation", "Textures bend along each triangle's diagonal and swim as the camera moves.";
    PixelCorner = "pixel-corner", "Sampling at the pixel corner", "The whole picture sits half a pixel up and to the right.";
    IntegerVertices = "integer-vertices", "Integer vertices", "Edges are ragged and jump a pixel at a time as the model moves.";
    NoFillRule = "no-fill-rule", "No fill rule", "Pinholes and cracks open where a shared edge runs exactly through pixel centres.";
    NoNearClip = "no-near-clip", "No near clipping", "Triangles that reach behind the eye flip across the screen.";
    DropClippedTriangles = "drop-clipped-triangles", "Dropping clipped triangles", "Triangles vanish as soon as one corner leaves the view.";
    NoDepthTest = "no-depth-test", "No depth test", "Far parts show through near ones, depending on the order in the file.";
    ReversedDepthTest = "reversed-depth-test", "Reversed depth test", "The farthest surface wins, so the scene looks turned inside out.";
    ReversedCulling = "reversed-culling", "Reversed culling", "The near side is missing and the inside of the far side shows.";
    UpsideDown = "upside-down", "Upside down", "The picture is mirrored top to bottom.";
    SwappedRedBlue = "swapped-red-blue", "Red and blue swapped", "Warm colours turn cold, while greys and greens look right.";
    ModelMatrixNormals = "model-matrix-normals", "Normals through the model matrix", "A stretched or squashed object is lit as if it were stretched the other way.";
    UnnormalizedNormals = "unnormalized-normals", "Normals not normalised", "Light dims between vertices and highlights break into spots.";
    UnclampedDiffuse = "unclamped-diffuse", "Diffuse not clamped", "The side away from a light goes darker than the ambient light allows.";
    FlippedTexture = "flipped-texture", "Flipped texture", "Images are upside down on the surface, or land on the wrong parts of it.";
    NoGamma = "no-gamma", "No gamma encoding", "An sRGB scene is too dark, with harsh shadows.";
}}

impl Mistake {
    pub fn cure(self) -> &'static str {
        match self {
            Self::AffineInterpolation => "Interpolate attribute/w and 1/w, and divide one by the other at each pixel.",
            Self::PixelCorner => "Test coverage and interpolate at (x + 0.5, y + 0.5).",
            Self::IntegerVertices => "Keep sub-pixel positions: snap to 1/256 pixel, not to whole pixels.",
            Self::NoFillRule => "Give a pixel that lies exactly on a left or bottom edge to that triangle.",
            Self::NoNearClip => "Clip against z = -w in clip space, before dividing by w.",
            Self::DropClippedTriangles => {
                "Discard a triangle only when all its corners are outside one plane; cut the rest."
            }
            Self::NoDepthTest => "Keep a depth per pixel, and write only fragments nearer than it.",
            Self::ReversedDepthTest => "Clear depth to 1 and keep the smaller value: window depth grows with distance.",
            Self::ReversedCulling => {
                "Check the sign of the area, the mesh's winding, and whether your y axis points down."
            }
            Self::UpsideDown => "Window y points up and image rows run down: write row height - 1 - y.",
            Self::SwappedRedBlue => {
                "Write the channels in the order that the image format expects. BMP and TGA store blue first."
            }
            Self::ModelMatrixNormals => "Transform normals by the inverse transpose of the model matrix.",
            Self::UnnormalizedNormals => {
                "Normalise the normal again at each pixel: a blend of unit vectors is shorter than 1."
            }
            Self::UnclampedDiffuse => "Use max(N·L, 0): a light behind the surface adds nothing.",
            Self::FlippedTexture => "v = 0 is the image's bottom row, and files store the top row first: use 1 - v.",
            Self::NoGamma => "Light in linear units, then encode the result with the sRGB curve.",
        }
    }
}

/// A set of mistakes that is cheap to ask.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mistakes(u32);

impl Mistakes {
    pub fn of(list: &[Mistake]) -> Self {
        Self(list.iter().fold(0, |bits, &mistake| bits | 1 << mistake as u32))
    }

    #[inline(always)]
    pub fn has(self, mistake: Mistake) -> bool {
        self.0 & 1 << mistake as u32 != 0
    }
}
