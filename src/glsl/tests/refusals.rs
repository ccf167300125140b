use super::*;
use crate::cpu::user_shader::{may_be_endless, try_out};
use crate::glsl::{Kind, Stage, compile};
use crate::testing::seeded;
use proptest::prelude::*;

fn problem(source: &str) -> (Kind, u32, String) {
    let loaded = everywhere(source, "");
    let problem = loaded.world.shaders().next().unwrap().1.newest.program.as_ref().err().expect(source).clone();
    (problem.kind, problem.line, problem.cause)
}

#[test]
fn what_is_not_glsl_is_refused_with_its_line_and_by_the_driver_too() {
    let mut gl = GlRenderer::without_window().unwrap();
    for (body, line, words) in [
        ("float a = 1.0\n\nfloat b;", 3, "expected `;` after `1.0`"),
        ("\nvec3 normal; c = norml;", 4, "`norml` is not declared; did you mean `normal`?"),
        ("c = vec3(1);", 3, "expected `vec4`, and found `vec3`"),
        ("int a = 1.5;", 3, "expected `int`, and found `float`"),
        ("c = c +\nvec2(1);", 3, "there is no `+` for `vec4` and `vec2`"),
        ("c = normalise(c);", 3, "did you mean `normalize`?"),
        ("c.x = dot(c, c.xy);", 3, "there is no `dot(vec4, vec2)`"),
        ("u = 1.0;", 3, "`u` is a uniform"),
        ("c.xx = vec2(1);", 3, "twice"),
        ("c.x = c.xy.z;", 3, "`vec2` has no `.z`"),
        ("c[4] = 1.0;", 3, "index 4 is out of range"),
        ("c = vec4(1, 2);", 3, "takes 4 numbers, and is given 2"),
        ("if (u) discard;", 3, "expected `bool`"),
        ("break;", 3, "no loop"),
        ("Vec3 a;", 3, "is a type misspelled"),
        ("c = vec4(absent);", 2, "the vertex shader gives no `absent`"),
        ("}\nvoid f();\nvoid g() { f(); }\nvoid f() { g(); ", 0, ""),
        ("\n#error stop here\n", 4, "stop here"),
        ("{", 3, "ends too soon"),
    ] {
        let is_recursive = line == 0;
        let source = format!(
            "out vec4 c; uniform float u; in float absent; void f(); void main() {{\n{}{body} }}",
            if is_recursive { "f();" } else { "" }
        );
        let (kind, found_line, cause) = problem(&source);
        let (line, words) = if is_recursive { (5, "GLSL has no recursion") } else { (line, words) };
        assert!(kind == Kind::Invalid && found_line == line && cause.contains(words), "{body}: {found_line} {cause}");
        gl.render(&everywhere(&source, ""), size(4, 4)).unwrap();
        // Mesa lets an input go without an output, which the specification does not.
        assert!(gl.shader_error().is_some() || body.contains("absent"), "{body}");
    }
}

#[test]
fn what_is_unsupported_is_named_and_opengl_still_draws_it() {
    let mut gl = GlRenderer::without_window().unwrap();
    for (head, green, name) in [
        ("uniform sampler3D volume;", "1.0", "`sampler3D`"),
        ("", "1.0 + gl_PrimitiveID", "`gl_PrimitiveID`"),
        ("", "1.0 + abs(noise1(1.0))", "`noise1`"),
    ] {
        let source = format!(
            "out vec4 c; uniform float red; uniform float blue = 1.0;\n{head} void main() {{ c = vec4(red, {green}, blue, 1); }}"
        );
        assert_eq!(problem(&source), (Kind::Unsupported, 3, format!("Close2GL does not support {name}")));
        assert_eq!(
            gl.render(&everywhere(&source, "uniforms.red = 0.2"), size(4, 4)).unwrap().pixels[0],
            [51, 255, 255, 255]
        );
    }
}

#[test]
fn size_and_nesting_are_limited_before_the_driver_sees_them() {
    let chain = |link: &dyn Fn(usize) -> String, count: usize| (1..=count).map(link).collect::<String>();
    let sources = [
        format!("void main() {{}} //{}", "x".repeat(140_000)),
        format!("void main() {{ {}1{}; }}", "(".repeat(30_000), ")".repeat(30_000)),
        format!("void main() {{ {}true; }}", "!".repeat(120_000)),
        format!("void main() {}{}", "{".repeat(50_000), "}".repeat(50_000)),
        format!("#define A0 1\n{}void main() {{ A60; }}", chain(&|n| format!("#define A{n} A{0}+A{0}\n", n - 1), 60)),
        format!("#define D(x) x+x+x+x\nvoid main() {{ {}1{}; }}", "D(".repeat(30), ")".repeat(30)),
        format!(
            "void f0() {{}}\n{}void main() {{ f60(); }}",
            chain(&|n| format!("void f{n}() {{ f{0}(); f{0}(); }}\n", n - 1), 60)
        ),
        format!(
            "void f0() {{}}\n{}void main() {{ f2000(); }}",
            chain(&|n| format!("void f{n}() {{ f{}(); }}\n", n - 1), 2000)
        ),
        format!(
            "struct S0 {{ int a; }};\n{}void main() {{}}",
            chain(&|n| format!("struct S{n} {{ S{} a; }};\n", n - 1), 2000)
        ),
        "void main() { mat4 a[2000000000]; }".into(),
    ];
    let mut gl = GlRenderer::without_window().unwrap();
    for source in sources {
        let (kind, _, cause) = problem(&source);
        assert_eq!(kind, Kind::TooLarge, "{cause}");
        gl.render(&everywhere(&source, ""), size(4, 4)).unwrap();
        assert!(gl.shader_error().unwrap().to_string().ends_with(&cause));
    }
}

#[test]
fn an_endless_loop_is_found_at_its_line_even_in_one_pixel_and_a_counted_one_is_not_tried() {
    let shader =
        |body: &str| everywhere(&format!("out vec4 c; uniform int n = 3; void main() {{ c = vec4(0);\n{body} }}"), "");
    for body in [
        "while (true) c.x += 1.0;",
        "for (int i = 0; i < 4; i++) i--;",
        "for (float x = 0.0; x != 1.0; x += 0.3) c.x += x;",
        "for (uint i = 3u; i >= 0u; i--) c.x += 1.0;",
        "for (float x = 1e9; x < 1.1e9; x++) c.x += 1.0;",
        "while (gl_FragCoord.xy == vec2(37.5, 20.5))\n for (int i = 0; i < n; i++) c.x += 1.0;",
    ] {
        let error = try_out(&shader(body), size(40, 30), &|| false).unwrap().unwrap_err().to_string();
        assert!(error.starts_with("fragment shader:3: this loop was stopped"), "{body}: {error}");
    }
    assert!(!may_be_endless(&shader("for (int i = 0; i < 64; ++i) for (float x = 1.; x >= 0.; x -= .25) c.x += x;")));
    for body in ["for (int i = 0; i < n; i++) c.x += 1.0;", "while (true) if ((c.x += 1.0) > gl_FragCoord.x) discard;"]
    {
        assert!(may_be_endless(&shader(body)) && try_out(&shader(body), size(40, 30), &|| false) == Some(Ok(())));
    }
}

const SAMPLES: [(&str, &str); 3] = [
    (include_str!("../../../tests/shaders/lamps.vert"), include_str!("../../../tests/shaders/lamps.frag")),
    (include_str!("../../../tests/shaders/ripple.vert"), include_str!("../../../tests/shaders/ripple.frag")),
    (include_str!("../../../tests/shaders/everything.vert"), include_str!("../../../tests/shaders/everything.frag")),
];

/// Takes out, doubles, swaps or replaces some words. Most of the replacements leave it GLSL.
fn mutated(source: &str, edits: &[(u8, usize, usize)]) -> String {
    let mut words: Vec<String> =
        source.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '.').map(String::from).collect();
    let numbers = ["0", "0.0", "1e38", "2147483647", "99999", "(0.0/0.0)", "-1", "4294967295u", "1e999", "0x"];
    let others = ["#", "\\", "/*", "é", "\0", "[]", "while(true)", "\n#define ", "\n#if ", "##", "void ", "struct "];
    for &(kind, one, other) in edits {
        let with_digits: Vec<usize> =
            (3..words.len()).filter(|&at| words[at].starts_with(|letter: char| letter.is_ascii_digit())).collect();
        let (at, from) = (one % words.len(), other % words.len());
        match kind % 8 {
            0 => words[at].clear(),
            1 => words[at] = words[from].clone(),
            2 => words.swap(at, from),
            3 => words[at] += others[other % others.len()],
            _ => {
                let word = &mut words[with_digits[one % with_digits.len()]];
                *word = format!("{}{}", numbers[other % numbers.len()], word.chars().last().unwrap());
            }
        }
    }
    words.concat()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_mutated_source_is_refused_or_runs_and_never_panics(sample in 0..3_usize, is_vertex: bool, edits in prop::collection::vec(any::<(u8, usize, usize)>(), 1..3)) {
        let (mut vertex, mut fragment) = (SAMPLES[sample].0.to_owned(), SAMPLES[sample].1.to_owned());
        let (stage, source) = if is_vertex { (Stage::Vertex, &mut vertex) } else { (Stage::Fragment, &mut fragment) };
        *source = mutated(source, &edits);
        if let Err(problem) = compile(stage, source) {
            prop_assert!(!problem.cause.contains("its parser failed") && problem.line as usize <= source.lines().count() + 1, "{problem:?}\n{source}");
        }
        let mut scene = crate::testing::open("cube", &[]).scene;
        let keys = toml::from_str("uniforms = { 'material.image' = 'builtin:checker', sky = 'builtin:labelled-cube' }").unwrap();
        scene.objects[0].shader = Some(ShaderKeys { vertex_source: Some(vertex), fragment_source: Some(fragment), ..keys });
        let loaded = crate::testing::load(scene);
        CpuRenderer::default().render(&loaded, size(12, 9));
        prop_assert!(crate::cpu::inspect(&loaded, size(12, 9), [6, 4], &|| false).is_some());
    }
}
