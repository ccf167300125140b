//! Pictures from an independent rasterizer, right and wrong: see `tests/diagnosis/README.md`.
#![allow(clippy::unwrap_used)]

mod common;
use common::*;
use serde_json::Value;

/// Each picture's name, what is expected of it, and what `diagnose` said.
fn diagnosed(kind: &str) -> Vec<(String, Value, Value)> {
    let folder = in_project("tests/diagnosis");
    let expected: Value = serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
    let diagnose = |(name, case): (&String, &Value)| {
        let mut command = program();
        command.current_dir(&folder).args(["diagnose", "--json", case["scene"].as_str().unwrap(), name]);
        command.args(case["set"].as_array().unwrap().iter().flat_map(|setting| ["--set", setting.as_str().unwrap()]));
        (name.clone(), case.clone(), Run::of(&mut command).json())
    };
    let found: Vec<_> =
        expected.as_object().unwrap().iter().filter(|(name, _)| name.starts_with(kind)).map(diagnose).collect();
    assert!(found.len() > 20);
    found
}

#[test]
fn every_right_picture_matches() {
    for (name, _, found) in diagnosed("right/") {
        assert_eq!(found["verdict"], "matches", "{name}: {found}");
    }
}

#[test]
fn every_wrong_picture_gets_its_stage_and_all_but_a_blank_one_are_reproduced() {
    for (name, expected, found) in diagnosed("wrong/") {
        assert!(expected["stages"].as_array().unwrap().contains(&found["findings"][0]["stage"]), "{name}: {found}");
        assert_eq!(found["verdict"], if name.contains("matrix-order") { "unexplained" } else { "explained" }, "{name}");
    }
}
