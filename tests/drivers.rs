//! Other legal OpenGL drivers, as Mesa can be set to be, and an independent rasterizer's pictures.
#![allow(clippy::unwrap_used)]

mod common;
use common::*;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

type Environment = &'static [(&'static str, &'static str)];

const SOFTPIPE: Environment = &[("GALLIUM_DRIVER", "softpipe")];
const BRILINEAR: Environment = &[("GALLIVM_PERF", "brilinear")];
const RHO_APPROX: Environment = &[("GALLIVM_PERF", "rho_approx")];
const NO_AOS: Environment = &[("GALLIVM_PERF", "no_aos_sampling")];
const DRIVERS: [Environment; 4] = [SOFTPIPE, BRILINEAR, RHO_APPROX, NO_AOS];

/// Mesa's cache would hand one setting's compiled shaders to another.
fn run_on(driver: Environment, arguments: &[&str]) -> Run {
    Run::of(program().envs(driver.iter().copied()).env("MESA_SHADER_CACHE_DISABLE", "true").args(arguments))
}

fn compare_on(driver: Environment, arguments: &[&str]) -> Value {
    run_on(driver, &[&["compare", "--json"], arguments].concat()).json()
}

fn assert_all_agree(scenes: &[String]) {
    for driver in DRIVERS {
        let found: Vec<Value> = scenes.iter().map(|scene| compare_on(driver, &[scene])).collect();
        for (scene, found) in scenes.iter().zip(&found) {
            assert_eq!(found["agree"], true, "{driver:?} {scene}: {found}");
        }
        assert!(found.iter().any(|found| found["differing"].as_u64() > Some(100)), "{driver:?} changed nothing");
    }
}

#[test]
fn every_built_in_scene_agrees_on_every_driver() {
    let listed = run(&["scenes"]).stdout;
    assert_all_agree(&listed.lines().filter_map(|line| Some(line.split(' ').next()?.to_owned())).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs ../shared"]
fn every_reference_scene_agrees_on_every_driver() {
    let folders =
        ["../shared/conformance", "../shared/conformance-effects"].map(|folder| in_project(folder).read_dir().unwrap());
    let paths = folders.into_iter().flatten().map(|entry| text(&entry.unwrap().path()).to_owned());
    assert_all_agree(&paths.filter(|path| path.ends_with(".toml")).collect::<Vec<_>>());
}

#[test]
fn lines_points_filters_and_mip_tints_agree_on_every_driver() {
    let cases = [
        ("cube", "render.mode=wireframe"),
        ("clipping", "render.mode=wireframe"),
        ("clipping", "render.mode=points"),
        ("floor", "render.filter=nearest"),
        ("floor", "render.filter=nearest-mipmap"),
        ("floor", "render.filter=bilinear-mipmap"),
        ("floor", "render.tint_mip_levels=true"),
        ("sphere", "render.srgb=true"),
    ];
    for (driver, (scene, setting)) in DRIVERS.into_iter().flat_map(|driver| cases.map(|case| (driver, case))) {
        let found = compare_on(driver, &[scene, "--set", setting, "--size", "400x300"]);
        assert_eq!(found["agree"], true, "{driver:?} {scene} {setting}: {found}");
    }
}

#[test]
fn seeded_mixtures_of_effects_and_other_settings_agree_on_softpipe() {
    let choices: [(&str, &[&str]); 13] = [
        ("render.antialiasing", &["off", "msaa", "ssaa"]),
        ("render.transparency", &["sorted", "in-order"]),
        ("render.mode", &["solid", "solid", "wireframe", "points"]),
        ("render.shading", &["phong", "gouraud", "flat", "unlit"]),
        ("render.cull", &["none", "back"]),
        ("render.srgb", &["true", "false"]),
        // softpipe reads some wrong texels across a repeating image's seam, which is just where vertices lie.
        ("render.wrap", &["clamp"]),
        ("render.anisotropy", &["1", "1", "8"]),
        ("objects.0.material.alpha", &["opaque", "mask", "blend"]),
        ("objects.0.material.opacity", &["0.6", "1"]),
        ("objects.0.material.texture", &["builtin:leaf", "builtin:lattice", "builtin:checker"]),
        ("objects.0.material.two_sided", &["true", "false"]),
        ("lights.0.shadow", &["{resolution=128}", "{resolution=200,filter='hard',bias=0.1}"]),
    ];
    let scenes = ["cube", "knot", "garden", "shadows", "lights", "floor"];
    let mut runner = TestRunner::deterministic();
    let mut any_of = |values: &[&'static str]| values[(0..values.len()).new_tree(&mut runner).unwrap().current()];
    for scene in scenes.repeat(6) {
        let settings = choices.map(|(key, values)| format!("--set={key}={}", any_of(values)));
        let arguments = [&[scene, "--size", "200x150"][..], &settings.each_ref().map(String::as_str)].concat();
        let found = compare_on(SOFTPIPE, &arguments);
        assert_eq!(found["agree"], true, "{}: {found}", arguments.join(" "));
    }
}

#[test]
fn a_sample_count_that_the_driver_lacks_is_named_and_both_sides_do_without() {
    let compared = run(&["compare", "knot", "--json", "--set=render.antialiasing=msaa", "--set=render.samples=8"]);
    assert!(compared.stderr.contains("has no 8× MSAA, and draws with 4× MSAA"), "{}", compared.stderr);
    assert_eq!((&compared.json()["samples"], &compared.json()["agree"]), (&json!(4), &json!(true)));
}

#[test]
fn mip_tints_are_the_same_as_llvmpipes_even_by_the_strict_rule() {
    for scene in ["floor", "cube", "die", "perspective-correction", "clipping"] {
        let found = compare_on(&[], &[scene, "--set", "render.tint_mip_levels=true", "--max-differing", "0.02"]);
        assert_eq!(found["agree"], true, "{scene}: {found}");
    }
}

#[test]
fn the_sixteen_mistakes_disagree_on_every_driver() {
    let cases: [(&[&str], &str); 7] = [
        (&["perspective-correction"], "affine-interpolation flipped-texture"),
        (&["fill-rule"], "no-fill-rule"),
        (&["clipping"], "no-near-clip drop-clipped-triangles"),
        (&["cylinders"], "model-matrix-normals"),
        (&["shading", "--set", "render.shading=phong"], "unnormalized-normals"),
        (&["srgb"], "no-gamma"),
        (
            &["knot"],
            "pixel-corner integer-vertices no-depth-test reversed-depth-test reversed-culling upside-down swapped-red-blue unclamped-diffuse",
        ),
    ];
    for (driver, (scene, mistakes)) in DRIVERS.into_iter().flat_map(|driver| cases.map(|case| (driver, case))) {
        for mistake in mistakes.split(' ') {
            let found = compare_on(
                driver,
                &[scene, &["--size", "400x300", "--set", &format!("cpu.mistakes={mistake}")]].concat(),
            );
            assert_eq!(found["agree"], false, "{driver:?} {mistake}: {found}");
        }
    }
}

#[test]
fn each_driver_is_measured_and_following_it_removes_most_differences() {
    let cases = [
        (SOFTPIPE, "/driver/subpixel_bits", json!(null), "floor"),
        (BRILINEAR, "/driver/mip_mix_sharpness", json!(2.0), "floor"),
        (RHO_APPROX, "/driver/mip_scale", json!("largest-derivative"), "floor"),
        (NO_AOS, "/driver/filters_in_bytes", json!(false), "die"),
    ];
    for (driver, key, expected, scene) in cases {
        let measured = run_on(driver, &["driver", "--json"]).json();
        assert_eq!(measured.pointer(key), Some(&expected), "{driver:?}: {measured}");
        let [before, after] = [&[scene][..], &[scene, "--follow-driver"]]
            .map(|arguments| compare_on(driver, arguments)["differing"].as_u64().unwrap());
        assert!(after < before / 2, "{driver:?}: {before} before, {after} after");
    }
    assert!(run(&["driver"]).stdout.contains("the same choices"));
}

#[test]
fn tessellation_shaders_serve_as_an_extension_and_under_a_strict_compiler_and_else_the_cpus_mesh_does() {
    let cases: [(Environment, &str); 5] = [
        (&[("MESA_GL_VERSION_OVERRIDE", "3.3"), ("MESA_GLSL_VERSION_OVERRIDE", "330")], ""),
        (&[("MESA_GL_VERSION_OVERRIDE", "4.1FC"), ("MESA_GLSL_VERSION_OVERRIDE", "410")], ""),
        (&[("disable_glsl_line_continuations", "true")], ""),
        (&[("MESA_GL_VERSION_OVERRIDE", "4.0"), ("MESA_GLSL_VERSION_OVERRIDE", "330")], "would not compile"),
        (SOFTPIPE, "no tessellation shaders"),
    ];
    for (driver, note) in cases {
        let compared = run_on(driver, &["compare", "displacement", "--size", "200x150"]);
        let is_noted = if note.is_empty() { !compared.stderr.contains("CPU") } else { compared.stderr.contains(note) };
        assert!(compared.status == 0 && is_noted, "{driver:?}: {}{}", compared.stdout, compared.stderr);
    }
}

#[test]
fn points_agree_where_there_is_no_polygon_mode_for_them() {
    let like_apples: Environment = &[("MESA_GL_VERSION_OVERRIDE", "4.1FC"), ("MESA_GLSL_VERSION_OVERRIDE", "410")];
    for (scene, setting) in [
        ("knot", "render.cull=back"),
        ("knot", "render.cull=front"),
        ("knot", "render.shading=flat"),
        ("knot", "render.shading=gouraud"),
        ("knot", "objects.0.material.two_sided=true"),
        ("displacement", "render.shading=normals"),
        ("garden", "render.antialiasing=off"),
        ("toon", "render.cull=none"),
    ] {
        let settings = ["--set", "render.mode=points", "--set", "render.point_size=3", "--set", setting];
        let compared =
            run_on(like_apples, &[&["compare", scene, "--size", "200x150", "--json"], &settings[..]].concat());
        assert!(
            compared.status == 0 && compared.json()["covered"].as_u64() > Some(1000),
            "{scene}, {setting}: {}",
            compared.stdout
        );
    }
}

#[test]
fn a_device_can_be_chosen_and_one_that_is_not_there_is_refused_with_the_list() {
    assert_eq!(run(&["driver", "--device", "software", "--json"]).json()["gl_is_software"], true);
    for refused in
        [run(&["compare", "cube", "--device", "voodoo"]), run_on(&[("CLOSE2GL_DEVICE", "voodoo")], &["bench"])]
    {
        assert!(refused.status == 2 && refused.stderr.contains("There are: ") && refused.stderr.contains("software"));
    }
}

#[test]
fn the_inspector_says_why_a_pixel_differs() {
    let inspect = |driver, more: &[&str]| run_on(driver, &[&["inspect", "floor"], more].concat()).stdout;
    let said = inspect(RHO_APPROX, &["--pixel", "624,156"]);
    assert!(said.contains("OpenGL took another mip level here, and both are allowed"), "{said}");
    assert!(
        inspect(&[], &["--pixel", "9,9", "--set", "cpu.mistakes=swapped-red-blue"]).contains("Close2GL is wrong here")
    );
    assert!(inspect(&[], &["--pixel", "9,9", "--json"]).contains(r#""difference": "none""#));
}
