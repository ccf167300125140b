//! The scene files in `assets/scenes`.

pub struct BuiltInScene {
    pub name: &'static str,
    pub summary: &'static str,
    pub text: &'static str,
}

macro_rules! scenes {
    ($($name:literal: $summary:literal,)+) => {
        &[$(BuiltInScene { name: $name, summary: $summary, text: include_str!(concat!("../../assets/scenes/", $name, ".toml")) }),+]
    };
}

/// Plain models first; then the lessons, in the order of a course.
pub const ALL: &[BuiltInScene] = scenes! {
    "knot": "A torus knot under two lights",
    "cube": "A textured cube",
    "sphere": "A mirror ball in a room",
    "garden": "Shadows, glass, cut-outs and smooth edges",
    "projection": "Perspective and orthographic projection",
    "look-at": "The view matrix",
    "transform-order": "The order of transforms",
    "clipping": "The frustum, and why it is cut before the division",
    "culling": "Winding and back-face culling",
    "sampling": "Sampling a triangle, by spans and by edge functions",
    "barycentric": "Barycentric coordinates",
    "fill-rule": "Who owns a pixel on a shared edge",
    "lines": "Bresenham's line",
    "antialiasing": "Multisampling and supersampling",
    "painter": "Visibility: the z-buffer and the painter's algorithm",
    "z-fighting": "Depth precision and z-fighting",
    "shading": "Flat, Gouraud and Phong shading",
    "lights": "Point lights, attenuation and highlights",
    "cylinders": "A scene graph, and normals under non-uniform scale",
    "srgb": "Linear light and sRGB",
    "perspective-correction": "Interpolating through 1/w",
    "floor": "Texture filters and mipmaps",
    "anisotropy": "Anisotropic filtering",
    "die": "Texture, shininess, environment and normal maps",
    "displacement": "Tessellation and displacement maps",
    "transparency": "Blending, its order, and cut-outs",
    "shadows": "Shadow maps, acne and peter-panning",
    "first-shader": "A first shader",
    "toon": "Toon shading",
    "nan": "Finding a NaN",
    "volcano": "Terrain from a heightmap",
    "herd": "Instancing, and what indexing buys",
    "faces": "Morphing with barycentric weights",
};

/// How many of [`ALL`] come before the lessons.
pub const PLAIN_COUNT: usize = 4;

pub fn find(name: &str) -> Option<&'static BuiltInScene> {
    ALL.iter().find(|scene| scene.name == name)
}
