//! The names of the classic mistakes. What each one is, does and is cured by is in `src/cpu/mistakes`.

macro_rules! mistakes {
    ($($variant:ident = $key:literal,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        pub enum Mistake {
            $(#[serde(rename = $key)] $variant),+
        }

        impl Mistake {
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The spelling in scene files and on the command line.
            pub fn key(self) -> &'static str {
                match self { $(Self::$variant => $key),+ }
            }
        }
    };
}

mistakes! {
    AffineInterpolation = "affine-interpolation",
    PixelCorner = "pixel-corner",
    IntegerVertices = "integer-vertices",
    NoFillRule = "no-fill-rule",
    NoNearClip = "no-near-clip",
    DropClippedTriangles = "drop-clipped-triangles",
    NoDepthTest = "no-depth-test",
    ReversedDepthTest = "reversed-depth-test",
    ReversedCulling = "reversed-culling",
    UpsideDown = "upside-down",
    SwappedRedBlue = "swapped-red-blue",
    ModelMatrixNormals = "model-matrix-normals",
    UnnormalizedNormals = "unnormalized-normals",
    UnclampedDiffuse = "unclamped-diffuse",
    FlippedTexture = "flipped-texture",
    NoGamma = "no-gamma",
    IntegerAspect = "integer-aspect",
    FovInDegrees = "fov-in-degrees",
    ViewportOneShort = "viewport-one-short",
    ShortBoundingBox = "short-bounding-box",
    RotatedWeights = "rotated-weights",
    HalfTexel = "half-texel",
    NoMipmaps = "no-mipmaps",
    SwappedUv = "swapped-uv",
    ReversedLight = "reversed-light",
    LightInWrongSpace = "light-in-wrong-space",
    ConstantView = "constant-view",
    AmbientPerLight = "ambient-per-light",
    WrappedBytes = "wrapped-bytes",
    ExtraGamma = "extra-gamma",
    BlendWritesDepth = "blend-writes-depth",
    BlendEncoded = "blend-encoded",
    AverageEncoded = "average-encoded",
    NoShadowBias = "no-shadow-bias",
}
