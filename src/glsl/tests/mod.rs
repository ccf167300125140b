//! The language, mostly by drawing the same source with the driver and on the CPU.

mod debugging;
mod library;
mod pictures;
mod programs;
mod refusals;

use crate::cpu::CpuRenderer;
use crate::gl::GlRenderer;
use crate::import::Assets;
use crate::scene::*;
use crate::testing::size;

/// Stretches the built-in triangle over the whole picture.
const EVERYWHERE: &str = "#version 330 core
void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0.0, 1.0); }";

fn with_shader(mut scene: Scene, vertex: Option<&str>, fragment: &str, keys: &str) -> LoadedScene {
    let (vertex_source, fragment_source) = (vertex.map(String::from), Some(format!("#version 330 core\n{fragment}")));
    let mut keys = Some(ShaderKeys { vertex_source, fragment_source, ..toml::from_str(keys).unwrap() });
    scene.for_each_object_mut(&mut |object| object.shader = keys.take_if(|_| object.mesh.is_some()));
    Assets::default().load(scene).unwrap()
}

/// The text starts on line 2.
fn everywhere(fragment: &str, keys: &str) -> LoadedScene {
    let scene = Scene { objects: vec![Object::with_mesh("builtin:triangle")], ..Scene::default() };
    with_shader(scene, Some(EVERYWHERE), fragment, keys)
}

/// OpenGL's picture and Close2GL's.
fn both(gl: &mut GlRenderer, loaded: &LoadedScene, size: Size) -> [Picture; 2] {
    let by_gl = gl.render(loaded, size).unwrap();
    let source = &loaded.world.shaders().next().unwrap().1.newest.sources[1].text;
    assert_eq!((gl.shader_error(), loaded.world.shader_error()), (None, None), "{source}");
    [by_gl, CpuRenderer::default().render(loaded, size)]
}

/// The bits of up to four components of each expression: as the driver has them, and as Close2GL has.
fn evaluate(gl: &mut GlRenderer, head: &str, keys: &str, expressions: &[String]) -> Vec<[[u32; 4]; 2]> {
    let mut source = format!("out vec4 color;\n{head}\n");
    for (size, rest) in [(1, ", 0, 0, 0"), (2, ", 0, 0"), (3, ", 0"), (4, "")] {
        for (scalar, letter, inner) in
            [("float", "", "floatBitsToUint(v)"), ("int", "i", "v"), ("uint", "u", "v"), ("bool", "b", "v")]
        {
            let ty = if size == 1 { scalar.into() } else { format!("{letter}vec{size}") };
            source += &format!("uvec4 bits({ty} v) {{ return uvec4({inner}{rest}); }}\n");
        }
    }
    source += "void main() {\nivec2 at = ivec2(gl_FragCoord);\nuvec4 found = uvec4(0);\n";
    for (index, expression) in expressions.iter().enumerate() {
        source += &format!("if (at.x == {index}) found = bits({expression});\n");
    }
    source += "uint part = found[at.y / 2] >> 16 * (at.y & 1);\ncolor = vec4(part & 255u, part >> 8 & 255u, 0, 255) / 255.0;\n}";
    let pictures = both(gl, &everywhere(&source, keys), size(expressions.len() as u32, 8));
    let half = |picture: &Picture, x: usize, y: u32| {
        picture.rgb(x as u32, 7 - y).map(|[low, high, _]| u32::from(low) | u32::from(high) << 8).unwrap()
    };
    let bits = |picture: &Picture, x: usize| [0, 2, 4, 6].map(|y| half(picture, x, y) | half(picture, x, y + 1) << 16);
    (0..expressions.len()).map(|x| pictures.each_ref().map(|picture| bits(picture, x))).collect()
}

/// Whole numbers must be equal, and floats within a thousandth.
fn assert_alike(gl: &mut GlRenderer, head: &str, keys: &str, cases: &[(String, bool)]) {
    let mut unlike = Vec::new();
    for cases in cases.chunks(120) {
        let expressions: Vec<String> = cases.iter().map(|(expression, _)| expression.clone()).collect();
        for ((expression, is_float), [theirs, ours]) in cases.iter().zip(evaluate(gl, head, keys, &expressions)) {
            let floats = [theirs, ours].map(|bits| bits.map(f32::from_bits));
            let is_near = (0..4).all(|at| (floats[0][at] - floats[1][at]).abs() <= 1e-3 * floats[0][at].abs().max(0.3));
            match is_float {
                true if !is_near => unlike.push(format!("{expression}: {floats:?}")),
                false if theirs != ours => unlike.push(format!("{expression}: {theirs:?} {ours:?}")),
                _ => {}
            }
        }
    }
    assert!(unlike.is_empty(), "{}", unlike.join("\n"));
}
