//! Damaged files of every kind.

use super::gltf::{glb, gltf_parts};
use super::*;

/// Every sample file, with the folder of files that goes with it.
fn samples() -> Vec<(String, Vec<u8>, Option<PathBuf>)> {
    let mut samples = vec![("a.glb".into(), glb(), None), ("a.gltf".into(), gltf_parts(true).0.into_bytes(), None)];
    samples.extend([("a.ply".into(), binary_ply(), None), ("a.stl".into(), STL_TEXT.into(), None)]);
    samples.extend(
        ["shading", "fill-rule", "cylinders"]
            .map(|name| ("s.toml".into(), crate::builtin::scenes::find(name).unwrap().text.into(), None)),
    );
    let words = [3_u32, 3, 0, 1, 2].into_iter().chain((0..27).map(|index| (index as f32 % 4.0).to_bits()));
    samples.push((
        "a.comp3811bin".into(),
        b"\0COMP3811mesh00\0".iter().copied().chain(words.flat_map(u32::to_le_bytes)).collect(),
        None,
    ));
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let cases =
        ["inputs", "inputs-pictured"].into_iter().flat_map(|name| tests.join(name).read_dir().unwrap().flatten());
    for case in cases.map(|entry| entry.path()).chain([tests.join("exporters")]) {
        for file in case.read_dir().into_iter().flatten().flatten().filter(|file| file.path().is_file()) {
            let name = file.file_name().into_string().unwrap();
            if !name.ends_with(".toml") && !name.ends_with(".md") {
                samples.push((name, std::fs::read(file.path()).unwrap(), Some(case.clone())));
            }
        }
    }
    samples.sort();
    samples
}

const SPLICES: [&str; 16] =
    ["-", "0", "9", "99999999999", "1e38", "nan", "\n", " ", "/", ",", "\\", "\"", "é", "\0", "#", "-1"];

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_cut_or_mutated_file_renders_or_is_refused_by_name(
        (name, mut bytes, companions) in proptest::sample::select(samples()),
        edits in proptest::collection::vec((0..6, any::<proptest::sample::Index>(), any::<u8>()), 1..4),
    ) {
        for (kind, place, byte) in edits {
            let at = place.index(bytes.len() + 1);
            let digit = (at..bytes.len()).find(|&at| bytes[at].is_ascii_digit()).unwrap_or(at);
            let (range, new): (_, Vec<u8>) = match kind {
                0 => (at..bytes.len(), Vec::new()),
                1 => (at..at + 1, vec![byte]),
                2 => (at..at + usize::from(byte % 12), Vec::new()),
                3 => (digit..digit + 1, vec![b'0' + byte % 10]),
                4 => (digit..digit + 1, SPLICES[usize::from(byte % 16)].into()),
                _ => (at..at, SPLICES[usize::from(byte % 16)].into()),
            };
            bytes.splice(range.start..range.end.min(bytes.len()), new);
        }
        let folder = Folder::new();
        for file in companions.iter().flat_map(|case| case.read_dir().unwrap().flatten()).filter(|file| file.path().is_file()) {
            std::fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
        }
        let path = folder.write(&name, bytes);
        match open_path(&if name.ends_with("mtl") { path.with_extension("obj") } else { path }, &[]) {
            Ok(opened) => prop_assert_eq!(CpuRenderer::default().render(&opened.loaded, size(16, 12)).pixels.len(), 192),
            Err(error) => {
                let (message, place) = (error.to_string(), folder.0.path().file_name().unwrap().to_str().unwrap());
                let has_rust_type = ["Some(", "Error {", "Error(", "u32", "usize"].iter().any(|word| message.replace(place, "").contains(word));
                prop_assert!(message.contains(place) && !has_rust_type, "{message}");
            }
        }
    }
}
