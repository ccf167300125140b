//! The command line: its JSON and its exit statuses.
#![allow(clippy::unwrap_used)]

mod common;
use close2gl::{Picture, Size};
use common::*;
use serde_json::{Value, json};

fn keys(value: &Value) -> Vec<&str> {
    value.as_object().unwrap().keys().map(String::as_str).collect()
}

#[test]
fn json_has_the_documented_fields() {
    let info = run(&["info", "builtin:cube", "--json"]).json();
    assert_eq!(
        (&info["area"], &info["bounds"]["max"], &info["winding"]),
        (&json!(24.0), &json!([1.0, 1.0, 1.0]), &json!("ccw"))
    );
    assert_eq!(keys(&info["materials"][0]), ["name", "diffuse", "texture", "triangles"]);
    let compared = run(&["compare", "cube", "--json"]).json();
    assert_eq!(
        keys(&compared),
        [
            "gl_renderer",
            "covered",
            "differing",
            "differing_percent",
            "max_error",
            "mean_error",
            "agree",
            "wrong",
            "allowed",
            "samples"
        ]
    );
    let bench = run(&["bench", "cube", "--frames", "1", "--threads", "1", "--size", "32x24", "--json"]).json();
    assert_eq!((&bench["size"], &bench["threads"], bench["simd"].is_string()), (&json!([32, 24]), &json!(1), true));
    assert_eq!(keys(&bench["scenes"][0]), ["name", "triangles", "gl_ms", "cpu_ms"]);
    let inspected = run(&["inspect", "barycentric", "--pixel", "320,300", "--json"]).json();
    assert_eq!((&inspected["gl"], &inspected["fragments"][0]["outcome"]), (&inspected["cpu"], &json!("visible")));
    assert!(
        ["object", "triangle", "barycentric", "depth"].iter().all(|key| keys(&inspected["fragments"][0]).contains(key))
    );
}

#[test]
fn disagreement_exits_with_1_and_writes_a_sheet() {
    let folder = tempfile::tempdir().unwrap();
    let (image, sheet) = (folder.path().join("mine.png"), folder.path().join("sheet.png"));
    let wrong = ["cube", "--size", "160x120", "--set", "cpu.mistakes=swapped-red-blue"];
    assert_eq!(run(&[&["compare", "-o", text(&sheet)], &wrong[..]].concat()).status, 1);
    assert!(Picture::open(&sheet).unwrap().size().width() > 3 * 160);
    assert_eq!(run(&[&["compare", "--tolerance", "255"], &wrong[..]].concat()).status, 0);
    assert_eq!(run(&[&["compare", "--max-differing", "100"], &wrong[..]].concat()).status, 0);

    run(&[&["render", "-o", text(&image)], &wrong[..]].concat());
    let found = run(&["diagnose", "cube", text(&image), "--json"]);
    assert_eq!(
        (found.status, &found.json()["verdict"], &found.json()["mistakes"]),
        (1, &json!("explained"), &json!(["swapped-red-blue"]))
    );
    run(&[&["render", "-o", text(&image), "--renderer", "gl"], &wrong[..]].concat());
    assert_eq!(
        (run(&["diagnose", "cube", text(&image)]).status, Picture::open(&image).unwrap().size()),
        (0, Size::new(160, 120).unwrap())
    );
}

#[test]
fn bad_usage_exits_with_2_and_says_why() {
    let cases: [(&[&str], &str); 8] = [
        (&["compare", "knott"], "did you mean `knot`"),
        (&["compare", "knot", "--set", "render.mod=points"], "did you mean `mode`"),
        (&["compare", "knot", "--set", "objects.5.scale=2"], "0 to 1"),
        (&["compare", "knot", "--size", "0x4"], "at least 1x1"),
        (&["compare", "knot", "--size", "99999x4"], "16384"),
        (&["render", "knot", "-o", "scene.toml"], ".png"),
        (&["render", "knot", "-o", "no/such/folder/a.png"], "could not write"),
        (&["inspect", "knot", "--pixel", "640,0"], "outside"),
    ];
    for (arguments, words) in cases {
        let refused = run(arguments);
        assert!(
            refused.status == 2 && refused.stderr.contains(words) && refused.stdout.is_empty(),
            "{arguments:?}: {}",
            refused.stderr
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_display_or_opengl_it_says_what_still_works() {
    let folder = tempfile::tempdir().unwrap();
    let without_gl = |arguments: &[&str]| {
        Run::of(program().env("__EGL_VENDOR_LIBRARY_FILENAMES", folder.path().join("none.json")).args(arguments))
    };
    for (arguments, missing) in [(&["knot"][..], "no display"), (&["compare", "knot"], "no OpenGL")] {
        let refused = without_gl(arguments);
        assert!(
            refused.status == 2 && refused.stderr.contains(missing) && refused.stderr.contains("`render`"),
            "{}",
            refused.stderr
        );
    }
    assert_eq!(without_gl(&["render", "knot", "-o", text(&folder.path().join("a.png"))]).status, 0);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for arguments in [&["scenes"][..], &["completions", "bash"], &["--help"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ended = Run::of(program().args(arguments).stdout(writer));
        assert_eq!((ended.status, &*ended.stderr), (0, ""));
    }
    assert!(run(&["scenes"]).stdout.starts_with("knot ") && run(&["completions", "zsh"]).stdout.contains("diagnose"));
}

#[test]
fn an_empty_shader_folder_is_filled_and_then_used() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run(&["compare", "cube", "--shaders", text(folder.path())]).status, 0);
    let path = folder.path().join("mesh.frag");
    std::fs::write(
        &path,
        std::fs::read_to_string(&path).unwrap().replace("#version 330 core\n", "#version 330 core\noops;\n"),
    )
    .unwrap();
    let refused = run(&["compare", "cube", "--shaders", text(folder.path())]);
    assert!(refused.status == 2 && refused.stderr.contains("mesh.frag:2:"), "{}", refused.stderr);
}

/// This file stays as it is: it holds every key of format version 1.
#[test]
fn a_version_1_scene_opens_whole_from_any_folder() {
    let (original, folder) = (in_project("tests/version-1.toml"), tempfile::tempdir().unwrap());
    close2gl::Scene::open(&original, Size::new(4, 3).unwrap()).unwrap().save(folder.path().join("saved.toml")).unwrap();
    let read = |path: &std::path::Path| std::fs::read_to_string(path).unwrap().parse::<toml::Table>().unwrap();
    assert_eq!(read(&folder.path().join("saved.toml")), read(&original));
    assert_eq!(Run::of(program().current_dir(folder.path()).args(["render", "saved.toml", "-o", "a.png"])).status, 0);
}

#[cfg(unix)]
#[test]
fn the_autograding_example_runs() {
    let folder = tempfile::tempdir().unwrap();
    run(&["render", "cube", "-o", text(&folder.path().join("right.png"))]);
    run(&["render", "cube", "-o", text(&folder.path().join("wrong.png")), "--set", "cpu.mistakes=flipped-texture"]);
    std::fs::write(folder.path().join("broken.png"), "not an image").unwrap();
    let mut script = std::process::Command::new("sh");
    script.arg(in_project("scripts/grade.sh")).args(["cube", "broken.png", "right.png", "wrong.png"]);
    let graded = Run::of(script.current_dir(folder.path()).env("CLOSE2GL", env!("CARGO_BIN_EXE_close2gl")));
    assert_eq!(
        graded.stdout,
        "broken.png,0,Unreadable\nright.png,10,The image matches\nwrong.png,6,Explained by flipped-texture\n"
    );
}

/// `tests/released` was drawn by the first release. Courses mark against these pictures.
#[test]
fn each_released_scene_keeps_its_picture() {
    let paths: Vec<_> =
        std::fs::read_dir(in_project("tests/released")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(paths.len(), 20);
    for path in paths {
        let (name, then) = (path.file_stem().unwrap().to_str().unwrap(), close2gl::Picture::open(&path).unwrap());
        let now = close2gl::CpuRenderer::new().render(&close2gl::Scene::open(name, then.size()).unwrap(), then.size());
        // Instruction sets round differently, which a jump between two texels can magnify.
        let is_off = |&at: &u32| {
            let [then, now] = [&then, &now].map(|picture| picture.rgb(at % 160, at / 160).unwrap());
            (0..3).any(|channel| then[channel].abs_diff(now[channel]) > 1)
        };
        assert!((0..160 * 120).filter(is_off).count() <= 3, "{name}");
    }
}

#[test]
fn inspect_says_that_a_triangle_was_clipped_and_gives_no_ndc_behind_the_eye() {
    let words = run(&["inspect", "floor", "--pixel", "320,400"]).stdout;
    assert!(words.contains("Clipping cut this triangle") && words.contains("behind the eye"), "{words}");
    assert!(words.contains("texture") && !words.contains("screen barycentric") && !words.contains("tint"), "{words}");
}
