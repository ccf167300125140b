//! Both renderers against an independent program's pictures, and real course files.
//!
//! Those files may not be redistributed, so they are read from `../shared`. `scripts/test.sh` includes these tests
//! when that folder is there.
#![allow(clippy::unwrap_used)]

mod common;
use close2gl::{CpuRenderer, GlRenderer, Picture, Scene, Size};
use common::*;
use std::path::PathBuf;

fn files(folder: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        in_project("../shared").join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn shared(path: &str) -> String {
    text(&in_project("../shared/data").join(path)).to_owned()
}

#[test]
#[ignore = "needs ../shared"]
fn both_renderers_agree_with_every_reference_and_diagnose_says_so() {
    let (mut gl, mut cpu) = (GlRenderer::new().unwrap(), CpuRenderer::new());
    let scenes: Vec<_> = ["conformance", "conformance-effects", "shaders"]
        .into_iter()
        .flat_map(files)
        .filter(|path| path.extension().is_some_and(|extension| extension == "toml"))
        .collect();
    assert!(scenes.len() >= 33);
    for path in scenes {
        let reference = Picture::open(path.with_extension("png")).unwrap();
        let mut scene = Scene::open(&path, reference.size()).unwrap();
        let (by_gl, by_cpu) = (gl.render(&scene, reference.size()).unwrap(), cpu.render(&scene, reference.size()));
        for (pair, a, b) in [
            ("GL, reference", &by_gl, &reference),
            ("CPU, reference", &by_cpu, &reference),
            ("GL, CPU", &by_gl, &by_cpu),
        ] {
            let found = scene.compare_strictly(a, b).unwrap();
            assert!(found.agree, "{}: {pair}: {found:?}", path.display());
        }
        scene.set("cpu.rasterizer", "scanline").unwrap();
        let by_textbook = cpu.render(&scene, reference.size());
        for (pair, other) in [("textbook, reference", &reference), ("textbook, GL", &by_gl)] {
            let found = scene.compare_strictly(&by_textbook, other).unwrap();
            assert!(found.agree, "{}: {pair}: {found:?}", path.display());
        }
        scene.set("cpu.rasterizer", "edge-functions").unwrap();
        assert_eq!(cpu.render(&scene, reference.size()), by_textbook, "{}", path.display());
        assert_eq!(
            run(&["diagnose", text(&path), text(&path.with_extension("png")), "--json"]).json()["verdict"],
            "matches"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_model_and_image_opens_and_agrees() {
    let (mut gl, mut cpu, size) = (GlRenderer::new().unwrap(), CpuRenderer::new(), Size::new(400, 300).unwrap());
    let mut paths: Vec<_> = ["close2gl", "die", "made", "other", "spot", "terrain"]
        .iter()
        .flat_map(|folder| files(&format!("data/{folder}")))
        .collect();
    paths.push(shared("faces").into());
    for path in paths {
        let scene = Scene::open(&path, size).unwrap();
        let found = scene.compare_strictly(&gl.render(&scene, size).unwrap(), &cpu.render(&scene, size)).unwrap();
        assert!(found.agree && found.covered > 3000, "{}: {found:?}", path.display());
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_cows_are_clockwise_with_mirrored_normals_and_the_cube_is_neither() {
    for (name, winding, is_mirrored) in [
        ("cow_up.in", "cw", true),
        ("cow_up_no_text.in", "cw", true),
        ("cube.in", "ccw", false),
        ("plane.in", "ccw", false),
    ] {
        let info = run(&["info", &shared(&format!("close2gl/{name}")), "--json"]).json();
        assert_eq!(
            (info["winding"].as_str(), info["notes"].to_string().contains("recomputed")),
            (Some(winding), is_mirrored),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_real_displacement_map_and_panorama_agree() {
    let settings = [
        format!(
            "objects.0.displacement={{map='{}',scale=-0.1,inner=64,outer=64}}",
            shared("die/numberline_df_inv.png")
        ),
        format!("environment={{panorama='{}'}}", shared("other/lobby.hdr")),
    ];
    for setting in settings {
        let compared =
            run(&["compare", &shared("../conformance/die-mapped.toml"), "--set", &setting, "--tolerance", "4"]);
        assert_eq!(compared.status, 0, "{}{}", compared.stdout, compared.stderr);
    }
}
