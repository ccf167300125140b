//! Files as people and their programs save them, through the built program.
#![allow(clippy::unwrap_used)]

mod common;
use close2gl::Picture;
use common::*;
use serde_json::{Value, json};
use std::path::Path;
use std::process::Command;

fn picture(input: &Path, arguments: &[&str]) -> Picture {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("a.png");
    let drawn = run(&[&["render", text(input), "-o", text(&output), "--size", "64x64"], arguments].concat());
    assert!(drawn.status == 0 && !drawn.stderr.contains("Nothing is in view"), "{input:?}: {}", drawn.stderr);
    Picture::open(output).unwrap()
}

fn differing(a: &Picture, b: &Picture) -> usize {
    let pairs = (0..64 * 64).map(|at| [a, b].map(|picture| picture.rgb(at % 64, at / 64).unwrap()));
    pairs.filter(|[a, b]| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 4)).count()
}

fn info(path: &Path, cap_gib: Option<u64>) -> Run {
    let Some(cap_gib) = cap_gib.filter(|_| cfg!(target_os = "linux")) else {
        return run(&["info", text(path), "--json"]);
    };
    let script = format!("ulimit -v {}; exec \"$0\" info \"$1\" --json", cap_gib << 20);
    Run::of(Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_close2gl"), text(path)]))
}

/// The keys are explained in each folder's README.
fn check(path: &Path, answer: &Value) {
    let (info, name) = (info(path, answer["cap_gib"].as_u64()), path.display());
    if let Some(words) = answer["error"].as_array() {
        let message = info.stderr.to_lowercase().replace(&text(path.parent().unwrap()).to_lowercase(), "");
        let has_words = words.iter().all(|word| message.contains(&word.as_str().unwrap().to_lowercase()));
        return assert!(info.status == 2 && has_words, "{name}: {message}");
    }
    let found = info.json();
    let is_within = |found: &Value, wanted: &Value, slack: f64| {
        wanted.as_f64().is_none_or(|wanted| (found.as_f64().unwrap() - wanted).abs() <= slack)
    };
    assert_eq!(found["triangles"], answer["triangles"], "{name}");
    assert!(
        is_within(&found["area"], &answer["area"], 1e-3 * answer["area"].as_f64().unwrap_or(0.0)),
        "{name}: {found}"
    );
    for axis in 0..3 {
        assert!(is_within(&found["materials"][0]["diffuse"][axis], &answer["diffuse"][axis], 1e-4), "{name}: {found}");
        for (end, key) in ["min", "max"].into_iter().enumerate() {
            assert!(is_within(&found["bounds"][key][axis], &answer["bounds"][end][axis], 0.01), "{name}: {found}");
        }
    }
    assert!(answer["textured"].is_null() || found["materials"][0]["texture"].is_string(), "{name}");
    assert!(answer["noted"].is_null() || found["notes"] != json!([]), "{name}");

    let scene = Some(path.with_file_name("scene.toml")).filter(|scene| scene.exists());
    for renderer in if scene.is_some() { &["cpu", "gl"][..] } else { &["cpu"] } {
        let drawn = picture(scene.as_deref().unwrap_or(path), &["--renderer", renderer]);
        for (place, color) in answer["pixels"].as_object().into_iter().flatten() {
            let (x, y) = place.split_once(',').unwrap();
            let seen = drawn.rgb(x.parse().unwrap(), y.parse().unwrap()).unwrap();
            assert!(
                (0..3).all(|at| is_within(&seen[at].into(), &color[at], 4.0)),
                "{name} by {renderer}: {seen:?} at {place}"
            );
        }
        if let Some(twin) = answer["twin"].as_str() {
            assert_eq!(differing(&drawn, &picture(&path.with_file_name(twin), &[])), 0, "{name}");
        }
    }
}

#[test]
fn every_sample_input_gives_its_expected_answer() {
    for (folder, count) in [(in_project("tests/inputs"), 34), (in_project("tests/inputs-pictured"), 40)] {
        let expected: Value = serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
        assert_eq!(expected.as_object().unwrap().len(), count);
        expected.as_object().unwrap().iter().for_each(|(name, answer)| check(&folder.join(name), answer));
    }
}

#[test]
fn a_model_looks_the_same_after_other_programs_have_converted_it() {
    let drawn = |name: &str| picture(&in_project("tests/exporters").join(name), &["--set=render.specular=off"]);
    for name in ["meshopt.glb", "draco.glb", "assimp.dae", "assimp.ply", "assimp.glb", "ball.zip"] {
        // Quantizing moves the vertices a little.
        assert!(
            differing(&drawn("ball.obj"), &drawn(name)) <= 12,
            "{name}: {}",
            differing(&drawn("ball.obj"), &drawn(name))
        );
    }
}

#[test]
fn a_name_cannot_send_control_characters_to_the_terminal() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.mtl"), "newmtl \x1b[2Jred\x07\nmap_Kd \x1b]0;x.png").unwrap();
    std::fs::write(folder.path().join("a.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl \x1b[2Jred\x07\nf 1 2 3").unwrap();
    let said = run(&["info", text(&folder.path().join("a.obj"))]).stdout;
    assert!(said.contains("\\u{1b}[2Jred") && !said.contains(['\x1b', '\x07']), "{said:?}");
}
