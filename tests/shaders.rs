//! A user's own shaders, from the command line.
#![allow(clippy::unwrap_used)]

mod common;
use common::*;
use serde_json::json;
use std::path::{Path, PathBuf};

/// A knot with the vertex shader of that name, and a fragment shader.
fn scene(folder: &Path, name: &str, fragment: &Path, uniforms: &str) -> PathBuf {
    let (path, vertex) = (folder.join("scene.toml"), in_project(&format!("tests/shaders/{name}.vert")));
    let shader = format!(
        "[objects.shader]\nvertex = {vertex:?}\nfragment = {fragment:?}\n[objects.shader.uniforms]\n{uniforms}"
    );
    std::fs::write(&path, format!("[[objects]]\nmesh = 'builtin:knot'\n{shader}")).unwrap();
    path
}

#[test]
fn the_sample_shaders_agree_with_the_driver_within_half_a_percent() {
    let folder = tempfile::tempdir().unwrap();
    let lamps = "lamps = [{ at = [-2, 2, 3], tint = [0.9, 0.5, 0.3] }, { at = [2, 1, 3], tint = 0.5 }]
        material = { image = 'builtin:checker', shine = 20 }";
    for (name, uniforms) in [
        ("toon", "toLight = [1, 1, 1]\npaint = [1, 0.6, 0.3]\nbands = 4"),
        ("ripple", "height = 0.02"),
        ("lamps", lamps),
    ] {
        let path = scene(folder.path(), name, &in_project(&format!("tests/shaders/{name}.frag")), uniforms);
        let compared = run(&["compare", text(&path), "--max-differing", "0.5", "--json"]);
        assert!(compared.status == 0 && compared.stderr.is_empty(), "{name}: {}{}", compared.stdout, compared.stderr);
        assert!(compared.json()["covered"].as_u64().unwrap() > 20_000);
    }
}

#[test]
fn inspect_gives_the_trace_and_names_the_line_of_a_nan() {
    let arguments = ["inspect", "nan", "--pixel", "200,300"];
    let found = run(&[&arguments[..], &["--json"]].concat()).json();
    let (fragment, vertices) = (&found["traces"][0]["fragment"], found["traces"][0]["vertices"].as_array().unwrap());
    let gloss = fragment["values"].as_array().unwrap().iter().find(|value| value["name"] == "gloss").unwrap();
    assert_eq!(gloss, &json!({ "line": 12, "name": "gloss", "type": "float", "value": "NaN", "run": 1 }));
    assert_eq!((&fragment["faults"][0]["line"], &fragment["faults"][1], vertices.len()), (&json!(12), &json!(null), 3));
    assert!(run(&arguments).stdout.contains("gloss = NaN; UNDEFINED: `pow` of a negative number"));
}

#[test]
fn a_broken_or_endless_shader_is_an_error_with_its_file_and_line_and_an_unsupported_one_is_left_to_opengl() {
    let folder = tempfile::tempdir().unwrap();
    let (fragment, image) = (folder.path().join("my é.frag"), folder.path().join("out.png"));
    for (line, cause, does_opengl_draw) in [
        ("c = oops;", "oops", false),
        ("while (c.x < 2.0) c.y += 1.0;", "this loop was stopped", false),
        ("c.x = gl_PrimitiveID;", "Close2GL does not support `gl_PrimitiveID`", true),
    ] {
        std::fs::write(
            &fragment,
            format!("\u{FEFF}#version 330 core\r\nout vec4 c;\r\nvoid main() {{ c = vec4(1);\r\n{line}\r\n}}"),
        )
        .unwrap();
        for renderer in ["cpu", "gl"] {
            let done = run(&["render", text(&fragment), "-o", text(&image), "--renderer", renderer]);
            let is_drawn = does_opengl_draw && renderer == "gl";
            assert_eq!((done.status, image.exists()), if is_drawn { (0, true) } else { (2, false) }, "{}", done.stderr);
            assert!(
                is_drawn || done.stderr.contains("my é.frag:4: ") && done.stderr.contains(cause),
                "{}",
                done.stderr
            );
        }
    }
}
