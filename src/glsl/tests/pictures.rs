use super::*;
use crate::analysis::difference::{self, Tolerance};
use crate::testing::{any_scene_with_effects, open, seeded};
use proptest::prelude::*;

const VERTEX: &str = "#version 330 core
layout(location = 0) in vec3 position; layout(location = 1) in vec3 normal; layout(location = 2) in vec2 place;
layout(location = 3) in vec3 tangent; layout(location = 4) in vec3 bitangent; layout(location = 5) in vec4 tint;
uniform mat4 model, view, projection; uniform sampler2D image;
out Surface { vec3 normal; vec2 uv; mat3 frame; vec4 tint; } o;
noperspective out vec2 straight; flat out int number; flat out vec3 corner; out vec3 world;
void main() {
    o.normal = mat3(model) * normal; o.uv = place; o.frame = mat3(tangent, bitangent, normal); o.tint = tint;
    straight = place; number = gl_VertexID; corner = texture(image, position.xy * 0.31 + position.z * 0.1 + 0.5).rgb;
    world = (model * vec4(position, 1)).xyz;
    gl_Position = projection * view * vec4(world, 1);
}";

const HEAD: &str = "in Surface { vec3 normal; vec2 uv; mat3 frame; vec4 tint; } i;
noperspective in vec2 straight; flat in int number; flat in vec3 corner; in vec3 world;
uniform sampler2D image, nothing; uniform samplerCube sky; uniform vec3 viewPos; uniform vec2 size; uniform mat3 turn;
out vec4 color;";

const KEYS: &str = "bind = { size = 'resolution', turn = 'normal-matrix' }\n[uniforms]\nimage = 'builtin:labelled-grid'\nsky = 'builtin:room'";

const BODIES: [&str; 20] = [
    "color = vec4(i.uv, straight);",
    "color = vec4(straight, float(number % 5) / 4.0, 0);",
    "color.rgb = corner * i.tint.rgb;",
    "color.rgb = i.frame * vec3(0.5, 0.3, 0.1) + 0.5;",
    "color.rgb = turn * i.frame[2] * 0.5 + 0.5;",
    "color = vec4(gl_FragCoord.xy / size, gl_FragCoord.w, 1); color.r += fract(gl_FragCoord.z * 3.0) * 0.2;",
    "if (fract(i.uv.x * 3.0) < 0.5) discard; color = vec4(gl_FrontFacing, !gl_FrontFacing, texture(image, i.uv).b, 1);",
    "color.rgb = abs(normalize(cross(dFdx(world), dFdy(world))));",
    "color.rg = fwidth(i.uv * i.uv) * 20.0; color.b = 0.0;",
    "color = texture(image, i.uv * 3.0);",
    "color = texture(image, i.uv + 0.1 * texture(image, i.uv * 0.1).rg * 0.1);",
    "if (i.uv.x < 0.6) { vec2 twice = i.uv * 2.0; color = texture(image, twice); } else color = texture(nothing, i.uv);",
    "color = (textureLod(image, i.uv, 3.5) + texture(image, i.uv, 1.0)) / 2.0;",
    "color = textureGrad(image, i.uv, vec2(0.03125, 0), vec2(0, 0.01));",
    "color = (textureProj(image, vec3(i.uv, 2)) + textureOffset(image, i.uv * 0.1, ivec2(3, -2))) / 2.0;",
    "color = texelFetch(image, ivec2(gl_FragCoord) % textureSize(image, 2), 2);",
    "color = texture(sky, reflect(world - viewPos, normalize(i.normal)));",
    "color = vec4(gl_FrontFacing, i.uv, 1); gl_FragDepth = 1.0 - gl_FragCoord.z;",
    "color = vec4(0.2); for (int n = 0; n < 9; n++) { if (float(n) > i.uv.x * 9.0) return; color += 0.08; }",
    "color = vec4(abs(i.normal), 0.3 + 0.4 * i.uv.x);",
];

fn shaded(scene: Scene, body: &str) -> LoadedScene {
    with_shader(scene, Some(VERTEX), &format!("{HEAD}\nvoid main() {{ {body} }}"), KEYS)
}

#[test]
fn each_input_lookup_and_output_gives_the_drivers_picture() {
    let (mut gl, mut unlike) = (GlRenderer::without_window().unwrap(), Vec::new());
    for body in BODIES {
        let loaded = shaded(open("cube", &["render.cull=none"]).scene, body);
        let [theirs, ours] = both(&mut gl, &loaded, size(200, 150));
        let found = difference::compare_strictly(&theirs, &ours, Tolerance::for_scene(&loaded));
        let colors: std::collections::BTreeSet<_> = ours.pixels.iter().collect();
        let is_covered_alike = theirs.pixels.iter().zip(&ours.pixels).filter(|(a, b)| a[3] != b[3]).count() < 20;
        if !found.agree || found.covered < 2000 || colors.len() < 4 || !is_covered_alike {
            unlike.push(format!("{body}: {found:?}"));
        }
    }
    assert!(unlike.is_empty(), "{}", unlike.join("\n"));
}

#[test]
fn a_wrong_shader_is_not_excused_by_what_is_allowed() {
    let mut cpu = CpuRenderer::default();
    for (right, wrong) in [("i.uv * 3.0", "i.uv * 3.0 + 0.02"), ("i.uv * 3.0", "i.uv * 3.0, 2.5"), ("i.uv", "straight")]
    {
        let [right, wrong] =
            [right, wrong].map(|place| shaded(open("cube", &[]).scene, &format!("color = texture(image, {place});")));
        let pair = [&right, &wrong].map(|loaded| cpu.render(loaded, size(200, 150)));
        assert!(difference::compare(&mut cpu, &right, pair.each_ref(), &|| false).unwrap().comparison.wrong > 200);
    }
}

#[test]
fn noise_and_undefined_results_may_differ_and_are_named() {
    let (mut gl, mut cpu) = (GlRenderer::without_window().unwrap(), CpuRenderer::default());
    let noise = everywhere(
        "out vec4 c; void main() { c = vec4(fract(sin(dot(gl_FragCoord.xy, vec2(12.9898, 78.233))) * 437585.453)); }",
        "",
    );
    let pair = both(&mut gl, &noise, size(64, 64));
    let found = difference::compare(&mut cpu, &noise, pair.each_ref(), &|| false).unwrap().comparison;
    assert!(found.agree && found.allowed.precision > 100, "{found:?}");

    let half = everywhere("out vec4 c; void main() { c = vec4(sqrt(gl_FragCoord.x - 4.0) * 0.0); }", "");
    let pair = [cpu.render(&half, size(8, 8)), Picture::filled(size(8, 8), [255; 4])];
    let found = difference::compare(&mut cpu, &half, pair.each_ref(), &|| false).unwrap().comparison;
    assert_eq!((found.allowed.undefined, found.wrong), (32, 32));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_shader_agrees_with_the_driver_under_any_settings(scene in any_scene_with_effects(), body in prop::sample::select(&[0, 6, 9, 16, 19][..])) {
        let mut gl = GlRenderer::without_window().unwrap();
        let mut loaded = shaded(scene, BODIES[body]);
        gl.driver.fit(&mut loaded);
        let pair = both(&mut gl, &loaded, size(120, 90));
        prop_assert!(pair[1] == crate::cpu::textbook::render(&crate::cpu::frame_of(&loaded, size(120, 90))));
        let found = difference::compare(&mut CpuRenderer::default(), &loaded, pair.each_ref(), &|| false).unwrap().comparison;
        prop_assert!(found.agree, "{found:?}");
    }
}
