//! Winding, smoothing and unusable points, in every format that can have each.

use super::*;

/// The same polygons as OBJ, OFF, PLY and COLLADA; and as STL, if they are triangles.
fn in_every_format(folder: &Folder, points: &[[f32; 3]], faces: &[&[usize]]) -> Vec<PathBuf> {
    let words =
        |values: &[usize], first: usize| values.iter().map(|value| format!(" {}", value + first)).collect::<String>();
    let point_lines =
        |keyword: &str| points.iter().map(|[x, y, z]| format!("{keyword}{x} {y} {z}\n")).collect::<String>();
    let counted: String = faces.iter().map(|face| format!("{}{}\n", face.len(), words(face, 0))).collect();
    let (body, point_count, face_count) = (point_lines("") + &counted, points.len(), faces.len());
    let mut files = vec![
        ("a.obj", point_lines("v ") + &faces.iter().map(|face| format!("f{}\n", words(face, 1))).collect::<String>()),
        ("a.off", format!("OFF\n{point_count} {face_count} 0\n{body}")),
        (
            "a.ply",
            format!(
                "ply\nformat ascii 1.0\nelement vertex {point_count}\nproperty float x\nproperty float y\nproperty float z\n\
             element face {face_count}\nproperty list uchar int vertex_indices\nend_header\n{body}"
            ),
        ),
        (
            "a.dae",
            format!(
                "<COLLADA><library_geometries><geometry><mesh><source id='p'><float_array>{}</float_array></source>\
             <polygons><input semantic='POSITION' source='#p'/>{}</polygons></mesh></geometry></library_geometries></COLLADA>",
                point_lines(""),
                faces.iter().map(|face| format!("<p>{}</p>", words(face, 0))).collect::<String>()
            ),
        ),
    ];
    if faces.iter().all(|face| face.len() == 3) {
        let facet = |face: &&[usize]| {
            let corners: String = face
                .iter()
                .map(|&at| format!("vertex {} {} {}\n", points[at][0], points[at][1], points[at][2]))
                .collect();
            format!("facet\n{corners}endfacet\n")
        };
        files.push(("a.stl", format!("solid\n{}endsolid", faces.iter().map(facet).collect::<String>())));
    }
    files.into_iter().map(|(name, text)| folder.write(name, text)).collect()
}

const BOX: [[f32; 3]; 8] =
    [[0., 0., 0.], [2., 0., 0.], [2., 2., 0.], [0., 2., 0.], [0., 0., 3.], [2., 0., 3.], [2., 2., 3.], [0., 2., 3.]];
const PALE: &str = "objects.0.material.diffuse=[1,1,1]";

#[test]
fn mixed_and_doubled_windings_are_lit_from_both_sides() {
    let folder = Folder::new();
    let cases: [&[&[usize]]; 4] = [
        &[&[0, 1, 2], &[0, 3, 2]],
        &[&[0, 2, 1], &[0, 2, 3]],
        &[&[3, 2, 1, 0], &[0, 1, 2, 3]],
        &[&[0, 2, 1], &[0, 3, 2], &[0, 1, 2], &[0, 2, 3]],
    ];
    for faces in cases {
        for (path, eye_z) in
            in_every_format(&folder, &BOX[..4], faces).iter().flat_map(|path| [(path, 2.0), (path, -2.0)])
        {
            assert_eq!(quarters(path, eye_z, &[PALE]), [WHITE; 4], "{faces:?} {path:?} {eye_z}");
        }
    }
}

#[test]
fn a_sheet_with_another_material_on_its_back_shows_each_from_its_own_side() {
    let folder = Folder::new();
    folder.write("a.mtl", "newmtl front\nKd 1 0 0\nnewmtl back\nKd 0 0 1");
    let path = folder.write("a.obj", format!("mtllib a.mtl\n{SQUARE}usemtl back\nf 4 3 2 1\nusemtl front\nf 1 2 3 4"));
    assert_eq!([2.0, -2.0].map(|eye_z| quarters(&path, eye_z, &[])), [[RED; 4], [BLUE; 4]]);
}

#[test]
fn a_closed_room_is_lit_from_inside_with_normals_or_without_and_whichever_way_it_winds() {
    let folder = Folder::new();
    let inward: [&[usize]; 6] =
        [&[0, 1, 2, 3], &[7, 6, 5, 4], &[0, 4, 5, 1], &[1, 5, 6, 2], &[2, 6, 7, 3], &[3, 7, 4, 0]];
    for path in in_every_format(&folder, &BOX, &inward) {
        assert_eq!(quarters(&path, 2.0, &[PALE]), [WHITE; 4], "{path:?}");
    }
    for is_reversed in [false, true] {
        let mut text: String = BOX.iter().map(|[x, y, z]| format!("v {x} {y} {z}\n")).collect();
        for (face, normal) in inward.iter().zip(["0 0 1", "0 0 -1", "0 1 0", "-1 0 0", "0 -1 0", "1 0 0"]) {
            let corner = |at: usize| format!(" {}//-1", 1 + face[if is_reversed { 3 - at } else { at }]);
            text += &format!("vn {normal}\nf{}\n", (0..4).map(corner).collect::<String>());
        }
        let path = folder.write("a.obj", text);
        assert_eq!(quarters(&path, 2.0, &[PALE]), [WHITE; 4]);
        assert_eq!(Model::read(&path, &Progress::default()).unwrap().has_wrong_normals, is_reversed);
    }
}

fn has_only_face_normals(path: &Path, settings: &[&str]) -> bool {
    let mesh = open_path(path, settings).unwrap().loaded.world.draws[0].mesh.clone();
    let is_flat = |&corners: &[u32; 3]| {
        corners.iter().all(|&at| mesh.normals[at as usize].dot(mesh.area_normal(corners).normalize()) > 0.9999)
    };
    mesh.triangles.iter().all(is_flat)
}

#[test]
fn faces_beside_a_chamfer_stay_flat_and_a_coarse_tube_stays_round() {
    let folder = Folder::new();
    let sheet = |profile: &[[f32; 2]]| {
        let points: Vec<[f32; 3]> = profile.iter().flat_map(|&[x, z]| [[x, 0.0, z], [x, 2.0, z]]).collect();
        let faces: Vec<[usize; 3]> = (0..profile.len() - 1)
            .flat_map(|at| [[0, 2, 3], [0, 3, 1]].map(|face| face.map(|corner| 2 * at + corner)))
            .collect();
        in_every_format(&folder, &points, &faces.iter().map(|face| &face[..]).collect::<Vec<_>>())
    };
    for path in sheet(&[[0.0, 0.0], [1.6, 0.0], [2.0, -0.4], [2.0, -2.0]]) {
        assert!(
            has_only_face_normals(&path, &[]) && !has_only_face_normals(&path, &["objects.0.crease_angle=70"]),
            "{path:?}"
        );
    }
    for path in sheet(&[[0.0, 0.0], [1.0, 0.0], [1.7, -0.7], [1.7, -1.7]]) {
        assert!(!has_only_face_normals(&path, &[]), "{path:?}");
    }
}

#[test]
fn a_smoothing_group_joins_its_faces_at_any_angle_and_no_others() {
    let folder = Folder::new();
    let is_flat = |height: f32, [first, second]: [&str; 2]| {
        let text = format!("v 0 0 0\nv 1 0 {height}\nv 2 0 0\nv 1 2 {height}\n{first}\nf 1 2 4\n{second}\nf 2 3 4");
        has_only_face_normals(&folder.write("a.obj", text), &[])
    };
    let groups = [["", ""], ["s 1", ""], ["s off", ""], ["s 0", ""], ["s 1", "s 2"], ["s 1", "s 1"]];
    assert_eq!(groups.map(|lines| is_flat(0.3, lines)), [false, false, true, true, true, false]);
    assert_eq!(groups.map(|lines| is_flat(3.0, lines)), [true, false, true, true, true, false]);
}

#[test]
fn an_unusable_point_costs_its_triangles_and_a_note() {
    let (folder, points) = (Folder::new(), [BOX[0], [f32::NAN; 3], BOX[1], BOX[2], BOX[3], [3e38, 0.0, 0.0]]);
    for path in in_every_format(&folder, &points, &[&[0, 2, 3], &[0, 1, 2], &[0, 3, 4], &[5, 3, 2]]) {
        let read = Model::read(&path, &Progress::default()).unwrap();
        assert!(
            read.mesh.area() == 4.0 && read.mesh.bounds().max.x == 2.0 && is_noted(&read, "with 2 triangles"),
            "{path:?}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    /// On a small grid many corners fall together or in a line, and most outlines are twisted.
    #[test]
    fn any_polygon_becomes_triangles_whose_outline_is_its_own(corners in proptest::collection::vec([0..4_u8, 0..4, 0..2], 3..10)) {
        let (positions, mut triangles): (Vec<_>, _) = (corners.iter().map(|at| glam::DVec3::from(at.map(f64::from))).collect(), Vec::new());
        let outline = Vec::from_iter(0..corners.len() as u32);
        polygon::triangulate(&outline, &positions, &mut triangles);
        let mut open: Vec<[u32; 2]> = triangles.iter().flat_map(|triangle| sides(triangle)).collect();
        let all = open.clone();
        open.retain(|&[from, to]| !all.contains(&[to, from]));
        open.sort_unstable();
        prop_assert_eq!((triangles.len(), open), (corners.len() - 2, sides(&outline).collect()));
    }
}
