//! Each format and its quirks.

mod formats;
mod gltf;
mod materials;
mod mutation;
mod scene_files;
mod surfaces;

use super::model::Model;
use super::readers::{cube_map, polygon};
use super::*;
use crate::cpu::CpuRenderer;
use crate::error::Result;
use crate::scene::*;
use crate::testing::{self, seeded, size};
use glam::{Vec2, Vec3};
use proptest::prelude::*;
use std::path::{Path, PathBuf};

const SQUARE: &str = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\n";

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    fn image(&self, name: &str, width: u32, height: u32, color: [u8; 3]) -> PathBuf {
        image::RgbImage::from_pixel(width, height, image::Rgb(color)).save(self.path(name)).unwrap();
        self.path(name)
    }
}

fn model(name: &str, bytes: impl AsRef<[u8]>) -> Result<Model> {
    Model::read(&Folder::new().write(name, bytes), &Progress::default())
}

fn open_path(path: &Path, settings: &[&str]) -> Result<Opened> {
    let settings: Vec<String> = settings.iter().map(|setting| setting.to_string()).collect();
    open(path.to_str().unwrap(), &settings, &Scene::default(), 1.0, &mut Assets::default())
}

fn is_noted(model: &Model, words: &str) -> bool {
    model.notes.iter().any(|note| note.contains(words))
}

/// The colours of [`SQUARE`]'s upper left, upper right, lower left and lower right, seen and lit from `eye_z`.
fn quarters(path: &Path, eye_z: f32, settings: &[&str]) -> [[u8; 3]; 4] {
    let view =
        format!("camera={{eye=[1,1,{eye_z}],target=[1,1,0],projection='orthographic',near=0.01,far=20,vfov=90}}");
    let light = format!("lights=[{{direction=[0,0,{eye_z}]}}]");
    let plain = ["render.specular=off", "render.ambient=[0,0,0]", "render.background=[0,0,0]"];
    let keys = ["camera.near=0.01", "camera.far=20", &format!("camera.eye=[1,1,{eye_z}]"), "camera.target=[1,1,0]"];
    let loaded = open_path(path, &[&[&*view, &light][..], &keys, &plain, settings].concat()).unwrap().loaded;
    let picture = CpuRenderer::default().render(&loaded, size(64, 64));
    let step = (16.0 / eye_z.abs()) as u32;
    [(32 - step, 31 - step), (32 + step, 31 - step), (32 - step, 31 + step), (32 + step, 33 + step)]
        .map(|(x, y)| picture.rgb(x, y).unwrap())
}

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const YELLOW: [u8; 3] = [255, 255, 0];
const WHITE: [u8; 3] = [255; 3];

/// Red, green, blue and yellow, in the order of [`quarters`].
fn four_colors() -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/exporters/ball.png")).unwrap()
}

#[track_caller]
fn assert_refused<T>(outcome: Result<T>, words: &[&str]) {
    let message = outcome.err().expect("it should be refused").to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

#[test]
fn obj_spellings_give_the_same_square() {
    let utf16: Vec<u8> = format!("{SQUARE}f 1 2 3 4").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let spellings = [
        "V\t0 0 0\nV +2. 0 0\nV 2e0 2.0D0 0\nV 0 .2E1 0\nF 1 2 3 4".as_bytes(),
        "v 0,0,0\nv 2.0,0,0\nv 2, 2, 0\nv 0;2;0\nf 1, 2, 3, 4".as_bytes(),
        "v\u{a0}0 0 0\nv 2 0 0\nv 2 \u{2212}2 0\nv 0 \u{2212}4 0 2\nf 1 2 3 4\x1a".as_bytes(),
        "f 1/1/1 2/2/2 3/3/3 4/4/4\nv 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\n".as_bytes(),
        "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nvt 0.5\nf 1/1 2/1 3/9\ng other\nf 1 3/ 4//\nf 1 2".as_bytes(),
        &utf16,
    ];
    for spelling in spellings {
        let mesh = model("a.obj", spelling).unwrap().mesh;
        assert_eq!((mesh.triangles.len(), mesh.area()), (2, 4.0), "{}", String::from_utf8_lossy(spelling));
    }
}

#[test]
fn obj_errors_name_their_line() {
    assert_refused(model("a.obj", "v 0 0 0\nv 1.2.3 0 0\n"), &["a.obj:2:", "1.2.3"]);
    assert_refused(model("a.obj", "v 0 0 \\\n 0\nv 1 nan 0\nf 1 2 1"), &["a.obj:3:", "finite"]);
    assert_refused(model("a.obj", "v 0 0\n"), &["a.obj:1:", "3 numbers"]);
    assert_refused(model("a.obj", format!("{SQUARE}f 1 2 -5")), &["a.obj:5:", "-5"]);
    assert_refused(model("a.obj", format!("{SQUARE}f 0 1 2")), &["a.obj:5:", "vertex 0"]);
    assert_refused(model("a.fbx", "Kaydara"), &["a.fbx", "obj"]);
}

#[test]
fn a_concave_polygon_keeps_its_area_and_winding_in_any_plane() {
    for axis in 0..3 {
        let corners = [[2, 1], [1, 1], [1, 2], [0, 2], [0, 0], [2, 0]].map(|[a, b]| {
            let mut point = [a, b, 7];
            point.rotate_right(axis);
            format!("v {} {} {}\n", point[0], point[1], point[2])
        });
        let mesh = model("a.obj", corners.concat() + "f 1 2 3 4 5 6").unwrap().mesh;
        assert_eq!(mesh.area(), 3.0);
        assert!(mesh.triangles.iter().all(|&triangle| mesh.area_normal(triangle)[(axis + 2) % 3] >= 0.0));
    }
}

#[test]
fn a_star_of_many_corners_is_covered_exactly() {
    let corner = |index: i32| {
        glam::DVec2::from_angle(f64::from(index) * std::f64::consts::TAU / 5000.0) * [1.0, 0.6, 0.9][index as usize % 3]
    };
    let (positions, mut triangles): (Vec<_>, _) =
        ((0..5000).map(|index| corner(index).extend(0.0)).collect(), Vec::new());
    polygon::triangulate(&Vec::from_iter(0..5000), &positions, &mut triangles);
    let area = |[a, b, c]: [glam::DVec3; 3]| (b - a).cross(c - a).z;
    let expected: f64 =
        (0..5000).map(|index| area([glam::DVec3::ZERO, positions[index], positions[(index + 1) % 5000]])).sum();
    let covered: f64 =
        triangles.iter().map(|triangle| area(triangle.map(|index| positions[index as usize])).abs()).sum();
    assert!(triangles.len() == 4998 && (covered - expected).abs() < 1e-9, "{} {covered} {expected}", triangles.len());
}

#[test]
fn a_comb_of_many_corners_is_covered_exactly() {
    let teeth: String =
        (0..3000_usize).map(|index| format!("v {} {} 0\n", index.div_ceil(2), [9, 1][index / 2 % 2])).collect();
    let face: String = (1..=3002).map(|corner| format!(" {corner}")).collect();
    assert_eq!(model("a.obj", format!("{teeth}v 1500 0 0\nv 0 0 0\nf{face}")).unwrap().mesh.area(), 7500.0);
}

#[test]
fn a_spreadsheets_error_cell_is_refused_and_its_heading_is_not() {
    let folder = Folder::new();
    for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs/faces-clean").read_dir().unwrap().flatten() {
        std::fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
    }
    let weights = folder.write("sh_EV.csv", "weight\n1\n1\n1\n");
    assert!(open_path(&weights, &[]).unwrap().all_notes().any(|note| note.contains("heading")));
    assert_refused(open_path(&folder.write("sh_EV.csv", "#N/A\n1\n1\n1\n"), &[]), &["sh_EV.csv:1:", "#N/A"]);
}

#[test]
fn given_normals_are_kept_and_only_missing_ones_computed() {
    let path = Folder::new();
    let opened =
        open_path(&path.write("a.obj", format!("{SQUARE}vn 0 0.6 0.8\nf 1//1 2//1 3//1\nf 1 3 4")), &[]).unwrap();
    let mesh = &opened.loaded.world.draws[0].mesh;
    assert_eq!(
        [0, 1].map(|triangle| mesh.normals[mesh.triangles[triangle][0] as usize]),
        [Vec3::new(0.0, 0.6, 0.8), Vec3::Z]
    );
}

#[test]
fn a_clockwise_model_with_mirrored_normals_is_noticed() {
    let sphere = crate::builtin::mesh("coarse-sphere", Cylinder::default()).unwrap();
    let mut text = format!("# triangles = {}\n", sphere.triangles.len());
    for (corner, &vertex) in sphere.triangles.iter().flat_map(|triangle| triangle.iter().rev().enumerate()) {
        let Vec3 { x, y, z } = sphere.positions[vertex as usize];
        text += &format!("v{corner} {x} {y} {z} {x} {y} {} 0\n", -z);
    }
    let folder = Folder::new();
    let opened = open_path(&folder.write("a.in", text), &[]).unwrap();
    let mesh = &opened.loaded.world.draws[0].mesh;
    assert_eq!(mesh.winding, Winding::Cw);
    assert!(mesh.normals.iter().zip(&mesh.positions).all(|(normal, position)| normal.dot(*position) > 0.95));
    assert!(opened.all_notes().any(|note| note.contains("recomputed")));
}

#[test]
fn creases_split_normals_and_a_hub_of_many_faces_is_still_smooth() {
    let cube = crate::builtin::mesh("cube", Cylinder::default()).unwrap();
    assert_eq!(normals::recomputed(&cube, 60.0, &[]).normals, cube.normals);
    assert!(normals::recomputed(&cube, 180.0, &[]).normals.iter().all(|normal| normal.abs().min_element() > 0.3));
    let many = crate::builtin::mesh("cylinder", Cylinder { segments: 2000, caps: true }).unwrap();
    let again = normals::recomputed(&many, 60.0, &[]);
    assert!(again.normals.iter().zip(&many.normals).all(|(a, b)| *a == Vec3::ZERO || a.dot(*b) > 0.999));
}

#[test]
fn mirrored_uvs_get_tangents_along_u_and_bitangents_along_v() {
    for (flip, winding) in [(1.0, Winding::Ccw), (-1.0, Winding::Ccw), (-1.0, Winding::Cw)] {
        let mut square = Mesh { winding, ..crate::builtin::mesh("square", Cylinder::default()).unwrap() };
        square.uvs.iter_mut().for_each(|uv| uv.x *= flip);
        if winding == Winding::Cw {
            std::sync::Arc::make_mut(&mut square.triangles).iter_mut().for_each(|triangle| triangle.reverse());
        }
        for tangent in tangents::with_tangents(&square).tangents {
            assert_eq!((tangent.truncate(), Vec3::Z.cross(tangent.truncate()) * tangent.w), (Vec3::X * flip, Vec3::Y));
        }
    }
}

#[test]
fn materials_survive_odd_lines_and_paths_from_another_machine() {
    let folder = Folder::new();
    folder.write("Textures/keep", "x");
    std::fs::rename(folder.image("really.bmp", 2, 2, [9, 9, 9]), folder.path("Textures/Wood.JPG")).unwrap();
    folder.write("My Lib.MTL", "NEWMTL \"Red Paint\"\nKD 1,0 0 0\nKs spectral a.rfl\nNs 0\nnewmtl wood\nmap_kd -s 2 3 -mm 0 1 \"/home/ann/wood.jpg\"\nKs 1 1 1\n");
    let obj = format!(
        "mtllib my lib.mtl\n{SQUARE}vt 0 0\nusemtl wood\nf 1/1 2/1 3/1\nusemtl red paint\nf 1/1 3/1 4/1\nusemtl wood\nf 1/1 2/1 4/1"
    );
    let read = Model::read(&folder.write("a.obj", obj), &Progress::default()).unwrap();
    let [wood, red] = &read.parts[..] else { panic!("{} parts", read.parts.len()) };
    assert_eq!(
        (wood.triangles.len(), wood.material.uv_scale, wood.material.texture.is_some()),
        (2, Vec2::new(2.0, 3.0), true)
    );
    assert_eq!((red.material.diffuse, red.material.specular), (Vec3::X, Vec3::ZERO));
    assert!(
        ["MTL:3:", "really a BMP", "was found as"]
            .iter()
            .all(|words| read.notes.iter().any(|note| note.contains(words))),
        "{:?}",
        read.notes
    );
}

#[cfg(unix)]
#[test]
fn references_reach_only_regular_files() {
    let folder = Folder::new();
    assert!(std::process::Command::new("mkfifo").arg(folder.path("pipe.png")).status().unwrap().success());
    folder.write("a.mtl", "newmtl m\nmap_Kd pipe.png\n");
    let read =
        Model::read(&folder.write("a.obj", format!("mtllib a.mtl\n{SQUARE}usemtl m\nf 1 2 3")), &Progress::default())
            .unwrap();
    assert!(read.notes.iter().any(|note| note.contains("not a regular file")), "{:?}", read.notes);
}

const STL_TEXT: &str = "SOLID\nFACET NORMAL nan 0 0\nOUTER LOOP\nVERTEX 0 0 0\nVERTEX 2,0 0 0\nVERTEX 2 2 0\nENDLOOP\nENDFACET\nENDSOLID\n";

#[test]
fn stl_text_may_hold_several_solids_and_a_binary_cut_before_its_first_triangle_is_refused() {
    assert_eq!(model("a.stl", STL_TEXT.repeat(2)).unwrap().mesh.area(), 4.0);
    assert_refused(model("a.stl", STL_TEXT.replace("2 2 0", "2 two 0")), &["a.stl:6:", "two"]);
    assert_refused(model("a.stl", [&[0; 80][..], &[9, 0, 0, 0], &[1; 40]].concat()), &["9 triangles", "holds 0"]);
}

fn binary_ply() -> Vec<u8> {
    let header = "ply\nformat binary_big_endian 1.0\nelement vertex 3\nproperty double x\nproperty double y\nproperty double z\n\
                  property uchar red\nproperty uchar green\nproperty uchar blue\nelement face 1\nproperty list uchar short vertex_index\nend_header\n";
    let vertex = |point: [f64; 3]| [point.map(f64::to_be_bytes).as_flattened(), &[255, 51, 0]].concat();
    [
        header.as_bytes(),
        &[[5e6, 0.0, 0.0], [5e6 + 0.125, 0.0, 0.0], [5e6, 0.25, 0.0]].map(vertex).concat(),
        &[3, 0, 0, 0, 1, 0, 2],
    ]
    .concat()
}

#[test]
fn binary_ply_keeps_its_colours_and_far_off_precision() {
    let read = model("a.ply", binary_ply()).unwrap();
    assert_eq!(
        (read.mesh.area(), read.mesh.colors[0], read.origin.x),
        (1.0 / 64.0, Vec3::new(1.0, 0.2, 0.0), 5e6 + 0.0625)
    );
}

#[test]
fn a_heightmap_follows_the_formula_at_sixteen_bits_and_a_large_one_is_scaled_down() {
    let folder = Folder::new();
    image::ImageBuffer::from_fn(4, 3, |x, y| image::Luma([(x * 1000 + y) as u16])).save(folder.path("a.png")).unwrap();
    let mesh = open_path(&folder.path("a.png"), &[]).unwrap().loaded.world.draws[0].mesh.clone();
    assert_eq!(
        (mesh.positions[5], mesh.triangles[0], mesh.normals[0]),
        (Vec3::new(-2.5, 3.0 * (1001.0 / 65535.0), -1.25), [0, 4, 5], Vec3::Y)
    );
    assert!(mesh.normals[5].x < 0.0 && mesh.normals[5].y > 0.9);
    let large = open_path(&folder.image("wide.png", 4096, 8, [5; 3]), &[]).unwrap();
    assert!(large.all_notes().any(|note| note.contains("scaled down to 2048x4")));
}

#[test]
fn every_image_format_and_cube_naming_is_read() {
    let folder = Folder::new();
    for extension in ["png", "jpg", "tga", "bmp", "ppm", "webp", "tif"] {
        let pixel =
            images::read_picture(&folder.image(&format!("a.{extension}"), 3, 2, [200, 100, 50])).unwrap().pixels[0];
        assert!(pixel[0].abs_diff(200) < 3 && pixel[2].abs_diff(50) < 3, "{extension}");
    }
    image::Rgb32FImage::from_pixel(8, 4, image::Rgb([0.5, 4.0, 0.0])).save(folder.path("a.hdr")).unwrap();
    let panorama = format!("environment.panorama={}", folder.path("a.hdr").display());
    assert_eq!(
        open_path(Path::new("knot"), &[&panorama]).unwrap().loaded.world.environment.as_ref().unwrap().texels[40],
        [188, 255, 0, 255]
    );

    for names in [
        ["sky_100", "sky_010", "sky_110", "sky_101", "sky_001", "sky_011"],
        ["Right", "Left", "Top", "Bottom", "Front", "Back"],
    ] {
        let paths: Vec<_> =
            names.iter().zip(0..).map(|(name, face)| folder.image(&format!("{name}.png"), 2, 2, [face; 3])).collect();
        let one = [paths[3].to_string_lossy().into_owned()];
        assert_eq!(
            cube_map::from_faces(&one, false, &mut Vec::new())
                .unwrap()
                .faces()
                .map(|face| face[0][0])
                .collect::<Vec<_>>(),
            [0, 1, 2, 3, 4, 5]
        );
        folder.image(&format!("{}.png", names[5]), 3, 3, [0; 3]);
        assert_refused(cube_map::from_faces(&one, false, &mut Vec::new()), &[names[5], "3x3", "2x2"]);
    }
}

#[test]
fn what_cannot_be_mapped_or_is_past_a_limit_is_refused() {
    let folder = Folder::new();
    let (square, knot) = (folder.write("a.obj", format!("{SQUARE}f 1 2 3")), Path::new("knot"));
    assert_refused(
        open_path(&square, &["objects.0.material.texture=builtin:checker"]),
        &["a.obj", "texture coordinates"],
    );
    assert_refused(
        open_path(knot, &[&format!("objects.0.material.texture={}", square.display())]),
        &["a.obj", "not a readable"],
    );
    assert_refused(open_path(knot, &["objects.0.grid.count=[2000,2000]"]), &["copies", "limit"]);
    assert_refused(open_path(knot, &["objects.0.grid.count=[900,900]"]), &["triangles in the scene", "limit"]);
    assert_refused(
        open_path(knot, &["objects.0.displacement={map='builtin:checker',inner=64,outer=64}"]),
        &["tessellated", "limit"],
    );
    assert_refused(open_path(knot, &[&format!("objects.0{}.scale=1", ".children.0".repeat(33))]), &["nesting"]);
    assert_refused(open_path(&folder.write("huge.ppm", "P6 90000 90000 255 abc"), &[]), &["huge.ppm", "16384"]);
    assert_refused(
        open("cube", &[], &Scene::default(), 1.0, &mut Assets::new(Progress::default(), Some(256))),
        &["labelled-grid", "driver's limit is 256"],
    );
}
