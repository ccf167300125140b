//! The GLSL in `assets/shaders`: what stands in for a stage that a user leaves out, and templates to start from.

use crate::glsl::Stage;

const VERTEX: &str = include_str!("../../assets/shaders/plain.vert");
const FRAGMENT: &str = include_str!("../../assets/shaders/plain.frag");

/// Labels, and fragment shaders.
pub const TEMPLATES: [(&str, &str); 3] = [
    ("Normals as colours", include_str!("../../assets/shaders/normals.frag")),
    ("Phong lighting", include_str!("../../assets/shaders/phong.frag")),
    ("Moving stripes", include_str!("../../assets/shaders/stripes.frag")),
];

/// The vertex colour has an alpha if the fragment shader asks for one.
pub fn stand_in(stage: Stage, fragment: &str) -> String {
    let words: Vec<&str> = fragment
        .split(|letter: char| letter.is_whitespace() || letter == ';')
        .filter(|word| !word.is_empty())
        .collect();
    match stage {
        Stage::Vertex if words.windows(2).any(|pair| pair == ["vec4", "vertex_color"]) => {
            VERTEX.replace("vec3 vertex_color", "vec4 vertex_color").replace("vec3 color", "vec4 color")
        }
        Stage::Vertex => VERTEX.into(),
        Stage::Fragment => FRAGMENT.into(),
    }
}
