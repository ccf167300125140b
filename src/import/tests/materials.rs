//! MTL, and the images of any format's materials.

use super::*;

/// [`SQUARE`] with uv, under these lines of one material. `t.png` has four colours.
fn with_material(folder: &Folder, lines: &str) -> PathBuf {
    folder.write("t.png", four_colors());
    folder.write("a.mtl", format!("newmtl m\nKd 1 1 1\n{lines}"));
    folder.write("a.obj", format!("mtllib a.mtl\n{SQUARE}vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3 4/4"))
}

fn seen(lines: &str) -> [[u8; 3]; 4] {
    quarters(&with_material(&Folder::new(), lines), 2.0, &[])
}

#[test]
fn d_wins_over_tr_and_tr_1_alone_is_opaque() {
    let greys =
        ["d 0.4", "Tr 0.4", "Tr 0.9\nd 0.4", "d 1\nTr 1", "Tr 1", "d -halo 0.4", "d 0"].map(|lines| seen(lines)[0][0]);
    assert_eq!(greys, [102, 153, 102, 255, 255, 102, 0]);
}

#[test]
fn emission_shows_with_and_without_its_map() {
    assert_eq!(seen("Kd 0 0 0\nKe 0 1 0")[0], GREEN);
    assert_eq!(seen("Kd 0 0 0\nmap_Ke t.png"), [RED, GREEN, BLUE, YELLOW]);
    assert_eq!(seen("Kd 0 0 0\nKe 1 1 1\nmap_Ke gone.png")[0], [0; 3]);
}

#[test]
fn a_map_is_scaled_then_moved_then_clamped() {
    assert_eq!(seen("map_Kd -s 0.5 0.5 -o 0.5 0 t.png"), [YELLOW; 4]);
    assert_eq!(seen("map_Kd -o 1 0 -clamp on t.png # comment"), [GREEN, GREEN, YELLOW, YELLOW]);
    assert_eq!(seen("map_Kd -clamp off -o 1 0 t.png"), [RED, GREEN, BLUE, YELLOW]);
}

#[test]
fn map_d_takes_an_images_alpha_or_else_its_grey() {
    let folder = Folder::new();
    image::RgbaImage::from_fn(8, 8, |x, _| image::Rgba([0, 255, 0, if x < 4 { 255 } else { 0 }]))
        .save(folder.path("leaf.png"))
        .unwrap();
    folder.image("grey.png", 3, 5, [102; 3]);
    let seen = |lines: &str| quarters(&with_material(&folder, lines), 2.0, &[]);
    assert_eq!(seen("map_Kd leaf.png\nmap_d leaf.png")[..2], [GREEN, [0; 3]]);
    assert_eq!(seen("map_d leaf.png")[..2], [WHITE, [0; 3]]);
    assert_eq!(seen("map_Kd t.png\nmap_d grey.png")[..2], [[102, 0, 0], [0, 102, 0]]);
    assert_eq!(seen("map_Kd leaf.png")[..2], [GREEN; 2]);
}

#[test]
fn a_bump_map_is_heights_if_grey_normals_if_it_looks_so_and_else_nothing() {
    let folder = Folder::new();
    // It rises to the right and to the top, by half a texel's width for each texel.
    image::GrayImage::from_fn(4, 4, |x, y| image::Luma([32 * (x + 3 - y) as u8 + 20]))
        .save(folder.path("ramp.png"))
        .unwrap();
    folder.image("tilted.png", 4, 4, [218, 128, 218]);
    folder.image("rock.png", 4, 4, [120, 95, 70]);
    let normal_map = |name: &str| {
        let read = Model::read(&with_material(&folder, &format!("bump {name}")), &Progress::default()).unwrap();
        (read.parts[0].material.normal_map.as_ref().map(|map| map.pixels[(1, 1)].0), is_noted(&read, "neither"))
    };
    assert_eq!(normal_map("ramp.png"), (Some([75, 75, 231, 255]), false));
    assert_eq!(normal_map("tilted.png"), (Some([218, 128, 218, 255]), false));
    assert_eq!(normal_map("rock.png"), (None, true));
}

#[test]
fn a_hash_is_part_of_a_name_where_that_finds_something_and_else_a_comment() {
    let folder = Folder::new();
    folder.write("Map #3.png", four_colors());
    folder.write("lib #1.mtl", "newmtl Material #25\nmap_Kd Map #3.png\nnewmtl red # paint\nKd 1 0 0 # bright");
    let faces =
        ["Material #25", "red #one", "red # two", "Material #26"].map(|name| format!("usemtl {name}\nf 1/1 2/1 3/1\n"));
    let path = folder.write("a.obj", format!("mtllib lib #1.mtl\n{SQUARE}vt 0 0\n{}", faces.concat()));
    let read = Model::read(&path, &Progress::default()).unwrap();
    let parts: Vec<_> = read
        .parts
        .iter()
        .map(|part| (part.material.name.as_deref(), part.triangles.len(), part.material.texture.is_some()))
        .collect();
    assert_eq!(parts, [(Some("Material #25"), 1, true), (Some("red"), 2, false), (None, 1, false)]);
}

#[test]
fn an_image_that_promises_more_than_its_bytes_can_hold_is_damaged_and_costs_a_model_only_a_note() {
    let folder = Folder::new();
    let cut = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs-pictured/png-cut-short/a.png");
    let read =
        Model::read(&with_material(&folder, &format!("map_Kd {}", cut.display())), &Progress::default()).unwrap();
    assert!(is_noted(&read, "69 bytes cannot hold 16384x16384"), "{:?}", read.notes);
    assert_refused(images::decode(b"P6 16000 16000 255 abc"), &["damaged"]);
    assert_refused(limits::check_memory(1 << 60), &["memory"]);
}
