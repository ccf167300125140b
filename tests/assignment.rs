//! `assignment`, `grade` and exported folders, as a course uses them.
#![allow(clippy::unwrap_used)]

mod common;
use common::*;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

const STEPS: [&str; 7] =
    ["01-coverage", "02-depth", "03-projection", "04-interpolation", "05-lighting", "06-texture", "07-mipmaps"];

fn assignment(within: &Path, seed: &str) -> PathBuf {
    let folder = within.join(format!("seed-{seed}"));
    assert_eq!(run(&["assignment", "-o", text(&folder), "--seed", seed]).status, 0);
    folder
}

/// A submission of an assignment's own reference pictures.
fn copied(assignment: &Path, to: PathBuf) -> PathBuf {
    std::fs::create_dir_all(&to).unwrap();
    for step in STEPS {
        std::fs::copy(assignment.join(step).join("reference.png"), to.join(format!("{step}.png"))).unwrap();
    }
    to
}

fn graded(assignment: &Path, submission: &Path) -> Value {
    run(&["grade", "--json", text(assignment), text(submission)]).json()["submissions"][0].take()
}

fn of_each_step<'a>(graded: &'a Value, field: &str) -> Vec<&'a Value> {
    graded["steps"].as_array().unwrap().iter().map(|step| &step[field]).collect()
}

#[test]
fn the_references_get_full_marks_and_those_of_another_seed_few() {
    let folder = tempfile::tempdir().unwrap();
    let (seen, unseen) = (assignment(folder.path(), "0"), assignment(folder.path(), "1"));
    let submission = copied(&seen, folder.path().join("copied"));
    let own = graded(&seen, &submission);
    assert_eq!((own["score"].as_f64(), own["max_score"].as_f64()), (Some(70.0), Some(70.0)));
    assert_eq!(of_each_step(&own, "name"), STEPS);
    assert!(graded(&unseen, &submission)["score"].as_f64().unwrap() < 0.3 * 70.0);
}

#[test]
fn a_fault_costs_its_own_step_alone_and_less_the_later_its_stage() {
    let folder = tempfile::tempdir().unwrap();
    let set = assignment(folder.path(), "0");
    let submission = copied(&set, folder.path().join("mine"));
    let image = |step: usize| submission.join(format!("{}.png", STEPS[step]));
    std::fs::remove_file(image(0)).unwrap();
    std::fs::write(image(1), "not an image").unwrap();
    run(&["render", text(&set.join(STEPS[2])), "-o", text(&image(2)), "--size", "320x240"]);
    for (step, mistake) in [(4, "cpu.mistakes=reversed-light"), (5, "cpu.mistakes=no-depth-test,reversed-culling")] {
        assert_eq!(
            run(&["render", text(&set.join(STEPS[step])), "-o", text(&image(step)), "--set", mistake]).status,
            0
        );
    }
    let found = graded(&set, &submission);
    let verdicts = ["missing", "unreadable", "unreadable", "matches", "explained", "explained", "matches"];
    assert_eq!(of_each_step(&found, "verdict"), verdicts);
    let scores: Vec<f64> = of_each_step(&found, "score").iter().map(|score| score.as_f64().unwrap()).collect();
    assert_eq!([scores[0], scores[1], scores[2], scores[3], scores[6]], [0.0, 0.0, 0.0, 10.0, 10.0]);
    assert!(0.0 < scores[5] && scores[5] < scores[4] && scores[4] < 10.0, "{scores:?}");

    let results = folder.path().join("results.json");
    run(&["grade", text(&set), text(&submission), "--gradescope", text(&results)]);
    let results: Value = serde_json::from_slice(&std::fs::read(results).unwrap()).unwrap();
    assert_eq!((&results["score"], &results["tests"][3]["status"]), (&found["score"], &"passed".into()));
    assert!(results["tests"][4]["output"].as_str().unwrap().contains("reversed-light"));
}

#[test]
fn the_starters_read_every_step_alike_and_their_blank_images_get_no_marks() {
    let folder = tempfile::tempdir().unwrap();
    let set = assignment(folder.path(), "0");
    let succeeds = |program: &str, arguments: &[&str]| {
        let ran = Run::of(Command::new(program).args(arguments).current_dir(&set));
        assert_eq!((ran.status, &*ran.stderr), (0, ""), "{program} {arguments:?}");
    };
    succeeds("c++", &["-std=c++17", "-o", "starter", "starter.cpp"]);
    for step in STEPS {
        let [from_python, from_cpp] = ["python", "cpp"].map(|name| format!("{name}/{step}.ppm"));
        succeeds("python3", &["starter.py", step, &from_python]);
        succeeds(text(&set.join("starter")), &[step, &from_cpp]);
        assert!(std::fs::read(set.join(from_python)).unwrap() == std::fs::read(set.join(from_cpp)).unwrap());
    }
    let found = graded(&set, &set.join("cpp"));
    assert_eq!(found["score"], 0.0);
    assert_eq!(of_each_step(&found, "verdict"), ["unexplained"; 7]);
}

#[cfg(unix)]
const AWKWARD_NAMES: [(&str, &str); 5] = [
    ("Doe, Jane", "Doe, Jane"),
    ("=1+1", "'=1+1"),
    ("-x", "'-x"),
    ("two\nlines", "two\nlines"),
    ("<b>\"a\" & b", "<b>\"a\" & b"),
];

#[cfg(unix)]
fn first_cells(table: &str, has_header: bool) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new().has_headers(has_header).from_reader(table.as_bytes());
    reader.records().map(|row| row.unwrap()[0].to_owned()).collect()
}

#[test]
#[cfg(unix)]
fn names_stay_text_in_the_table_the_page_and_the_script() {
    let folder = tempfile::tempdir().unwrap();
    let (set, names) = (assignment(folder.path(), "0"), AWKWARD_NAMES.map(|(name, _)| name));
    names.iter().for_each(|name| std::fs::create_dir(folder.path().join(name)).unwrap());
    let mut grade = program();
    grade.current_dir(folder.path()).args(["grade", "--html", "marks.html", text(&set), "--"]).args(names);
    assert_eq!(first_cells(&Run::of(&mut grade).stdout, true), AWKWARD_NAMES.map(|(_, cell)| cell));
    let page = std::fs::read_to_string(folder.path().join("marks.html")).unwrap();
    assert!(page.contains("&lt;b&gt;") && !page.contains("<b>\"a") && page.contains("data:image/"));

    let images = names.map(|name| format!("{name}.png"));
    for image in &images {
        std::fs::copy(set.join(STEPS[1]).join("reference.png"), folder.path().join(image)).unwrap();
    }
    let mut script = Command::new("sh");
    script.arg(in_project("scripts/grade.sh")).arg(set.join(STEPS[1])).args(&images).current_dir(folder.path());
    let table = Run::of(script.env("CLOSE2GL", env!("CARGO_BIN_EXE_close2gl"))).stdout;
    assert_eq!(first_cells(&table, false), AWKWARD_NAMES.map(|(_, cell)| format!("{cell}.png")));
    assert_eq!(table.matches(",10,The image matches\n").count(), names.len());
}

#[test]
fn an_exported_folder_is_a_scene_that_matches_its_own_reference() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["cube", "cylinders", "lights", "die", "floor"] {
        let exported = folder.path().join(name);
        run(&["export", name, "-o", text(&exported), "--size", "300x200"]);
        let found = run(&["diagnose", "--json", text(&exported), text(&exported.join("reference.png"))]).json();
        assert_eq!(found["verdict"], "matches", "{name}");
    }
}
