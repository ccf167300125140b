//! PLY, STL, OFF, COLLADA and zip.

use super::*;
use std::io::Write;

const POINTS: &str = "0 0 0\n2 0 0\n2 2 0\n0 2 0\n";

pub fn ply(more_header: &str, more_rows: &str) -> String {
    format!(
        "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n{more_header}\nend_header\n{POINTS}{more_rows}"
    )
}

const FACES: &str = "element face 2\nproperty list uchar int vertex_indices";

#[test]
fn ply_and_off_faces_have_their_own_colours() {
    let folder = Folder::new();
    let rows = "3 0 1 2 255 0 0\n3 0 2 3 0 0 255";
    let files = [
        folder.write(
            "a.ply",
            ply(&format!("{FACES}\nproperty uchar red\nproperty uchar green\nproperty uchar blue"), rows),
        ),
        folder.write("a.off", format!("OFF4 2 0\n{POINTS}{rows}")),
        folder.write("b.off", format!("4 2\n{POINTS}{}", rows.replace("255", "1.0"))),
    ];
    for path in files {
        assert!(matches!(quarters(&path, 2.0, &[]), [BLUE, _, _, RED]), "{path:?}");
    }
}

#[test]
fn ply_faces_have_their_own_uv_and_textures() {
    let folder = Folder::new();
    folder.write("four colours.png", four_colors());
    folder.image("white.png", 1, 1, WHITE);
    let header = format!(
        "comment TextureFile white.png\ncomment TextureFile four colours.png\n{FACES}\nproperty list uchar float texcoord\nproperty int texnumber"
    );
    let path = folder.write("a.ply", ply(&header, "3 0 1 2 6 0 0 1 0 1 1 0\n3 0 2 3 6 0.7 0.2 0.8 0.2 0.8 0.3 1"));
    assert!(matches!(quarters(&path, 2.0, &[]), [YELLOW, _, _, WHITE]));
}

#[test]
fn a_ply_strip_starts_again_at_minus_one_and_errors_name_their_line() {
    let strips = |rows: &str| model("a.ply", ply("element tristrips 1\nproperty list int int vertex_indices", rows));
    let mesh = strips("8 0 1 2 -1 0 2 3 -1").unwrap().mesh;
    assert_eq!(*mesh.triangles, [[0, 1, 2], [0, 2, 3]]);
    assert_refused(strips("\n4 0 1 x 2"), &["a.ply:15:", "\"x\" is not a number"]);
    assert_refused(strips("4 0 1"), &["a.ply:14:", "too few"]);
    assert_refused(model("a.ply", ply("comment\nproperty quad w", "")), &["a.ply:8:", "property quad w"]);
}

#[test]
fn a_binary_stl_gives_the_triangles_that_it_holds_whatever_its_count() {
    let record =
        |z: f32| [bytemuck::cast_slice(&[0., 0., 1., 0., 0., z, 2., 0., z, 2., 2., z]), &[0_u8, 0][..]].concat();
    for (header, count, ending, is_wrong) in [
        ("solid", 0, 0, true),
        ("part", 1, 0, true),
        ("solid", 9, 20, true),
        ("", u32::MAX, 0, true),
        ("", 3, 100, false),
    ] {
        let start = [format!("{header:80}").as_bytes(), &count.to_le_bytes()].concat();
        let read = model("a.stl", [start, record(0.0), record(1.0), record(2.0), vec![0; ending]].concat()).unwrap();
        assert_eq!((read.mesh.triangles.len(), is_noted(&read, "holds 3")), (3, is_wrong), "{count}");
    }
}

#[test]
fn off_vertices_have_what_the_keyword_says_and_errors_name_their_line() {
    let rows: String = POINTS.lines().map(|point| format!("{point} 0 0.6 0.8 255 51 0 255 0.25 0.5\n")).collect();
    let mesh = model("a.off", format!("# made by hand\nSTCNOFF\n4 1 4\n{rows}4 0 1 2 3")).unwrap().mesh;
    assert_eq!(
        (mesh.normals[1], mesh.colors[1], mesh.uvs[1]),
        (Vec3::new(0.0, 0.6, 0.8), Vec3::new(1.0, 0.2, 0.0), Vec2::new(0.25, 0.5))
    );
    assert_refused(model("a.off", format!("OFF\n4 1 0\n{POINTS}3 0 1 4")), &["a.off:7:", "vertex 4"]);
    assert_refused(model("a.off", format!("OFF\n4 2 0\n{POINTS}3 0 1 2")), &["a.off:2:", "2 faces"]);
}

fn collada(up: &str, effect: &str, nodes: &str) -> String {
    format!(
        "<COLLADA><asset><up_axis>{up}</up_axis></asset>
        <library_effects><effect id='e'><profile_COMMON><technique>{effect}</technique></profile_COMMON></effect></library_effects>
        <library_materials><material id='m' name='paint'><instance_effect url='#e'/></material></library_materials>
        <library_geometries><geometry id='g'><mesh><source id='p'><float_array>{POINTS}</float_array></source>
          <vertices id='v'><input semantic='POSITION' source='#p'/></vertices>
          <tristrips material='s'><input semantic='VERTEX' source='#v' offset='1'/><p>9 0 9 1 9 3 9 2</p></tristrips>
        </mesh></geometry></library_geometries>
        <library_nodes><node id='n'><instance_geometry url='#g'><bind_material><technique_common>
          <instance_material symbol='s' target='#m'/></technique_common></bind_material></instance_geometry></node></library_nodes>
        <library_visual_scenes><visual_scene><node id='top'>{nodes}</node></visual_scene></library_visual_scenes></COLLADA>"
    )
}

const INSTANCE: &str = "<instance_node url='#n'/>";

#[test]
fn collada_nodes_apply_their_transforms_in_order_and_z_up_is_stood_upright() {
    let nodes = format!(
        "<matrix>1 0 0 5 0 1 0 0 0 0 1 0 0 0 0 1</matrix><node><rotate>0 0 1 90</rotate><scale>2 1 1</scale>{INSTANCE}</node>"
    );
    let bounds = |up: &str| model("a.dae", collada(up, "", &nodes)).unwrap().mesh.bounds();
    for (up, min, max) in [("Y_UP", [3.0, 0.0, 0.0], [5.0, 4.0, 0.0]), ("Z_UP", [3.0, 0.0, -4.0], [5.0, 0.0, 0.0])] {
        assert!(
            bounds(up).min.abs_diff_eq(min.into(), 1e-6) && bounds(up).max.abs_diff_eq(max.into(), 1e-6),
            "{:?}",
            bounds(up)
        );
    }
    assert_refused(model("a.dae", collada("", "", "<instance_node url='#top'/>")), &["a.dae:14:", "multiply"]);
    assert_refused(
        model("a.dae", collada("", "", "<instance_geometry url='#h'/>")),
        &["a.dae:14:", "no geometry \"#h\""],
    );
    assert_refused(model("a.dae", "<COLLADA>\n<a></b>"), &["a.dae:2:", "XML"]);
}

#[test]
fn collada_materials_give_colour_emission_and_transparency() {
    let seen = |effect: &str| quarters(&Folder::new().write("a.dae", collada("", effect, INSTANCE)), 2.0, &[])[0];
    let red = "<diffuse><color>1 0 0 1</color></diffuse>";
    assert_eq!(seen(&format!("<lambert>{red}<emission><color>0 1 0 1</color></emission></lambert>")), YELLOW);
    assert_eq!(seen("<constant><emission><color>0 0 1 1</color></emission></constant>"), BLUE);
    let through = |rule: &str, factor: f32| {
        seen(&format!(
            "<phong>{red}<transparent opaque='{rule}'><color>1 1 1 1</color></transparent><transparency><float>{factor}</float></transparency></phong>"
        ))[0]
    };
    assert_eq!([through("A_ONE", 0.4), through("RGB_ZERO", 0.4), through("A_ONE", 0.0)], [102, 153, 255]);
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_zip_shows_its_best_model_and_reaches_nothing_outside_itself() {
    let folder = Folder::new();
    let outside = folder.write("t.png", four_colors());
    let obj = format!("mtllib a.mtl\n{SQUARE}vt 0 0\nusemtl m\nf 1/1 2/1 3/1");
    for reference in ["../../t.png", outside.to_str().unwrap()] {
        let mtl = format!("newmtl m\nmap_Kd {reference}");
        let files = [
            ("__MACOSX/x/._a.glb", &b"junk"[..]),
            ("x/a.stl", STL_TEXT.as_bytes()),
            ("x/a.obj", obj.as_bytes()),
            ("x/A.MTL", mtl.as_bytes()),
        ];
        let read = Model::read(&folder.write("a.zip", zipped(&files)), &Progress::default()).unwrap();
        assert!(
            is_noted(&read, "2 models; x/a.obj is shown") && is_noted(&read, "t.png\" was not found"),
            "{:?}",
            read.notes
        );
    }
    assert_refused(model("a.zip", zipped(&[("x/a.obj", b"v 0 0 0\nv 1 x 0")])), &["a.zip/x/a.obj:2:"]);
    assert_refused(model("a.zip", zipped(&[("a.fbx", b"x")])), &["a.zip", "no model"]);
}

#[test]
fn a_zip_entry_is_held_to_the_limit_and_to_its_stated_size() {
    let with_size = |size: u32| {
        let mut bytes = zipped(&[("a.obj", SQUARE.repeat(100).as_bytes())]);
        let entry = bytes.windows(4).position(|word| word == b"PK\x01\x02").unwrap();
        bytes[entry + 24..][..4].copy_from_slice(&size.to_le_bytes());
        model("a.zip", bytes)
    };
    assert_refused(with_size(3 << 30), &["unpacked", "limit"]);
    assert_refused(with_size(10), &["damaged"]);
}
