//! Scene files: their errors, framing, and saving.

use super::*;

fn scene_from(text: &str) -> Result<Opened> {
    open_path(&Folder::new().write("s.toml", text), &[])
}

#[test]
fn scene_errors_give_the_line_and_the_nearest_name() {
    assert_refused(scene_from("[render]\n\nshadng = 'flat'"), &["s.toml:3:", "did you mean `shading`"]);
    assert_refused(scene_from("[render]\nmode = 'wirefram'"), &["s.toml:2:", "did you mean `wireframe`"]);
    assert_refused(scene_from("[[objects]]\n[[objects]]\nscale = [1, 2]"), &["s.toml:3:", "three numbers"]);
    assert_refused(scene_from("[camera]\neye = [0,5, 1, 2]"), &["s.toml:2:"]);
    assert_refused(scene_from("[[objects]]\n[[objects.children]]\ncrease_angle = 200"), &["s.toml:3:", "0 to 180"]);
    assert_refused(scene_from("[camera]\nfar = inf"), &["s.toml:2:", "finite"]);
    assert_refused(scene_from("[[objects]]\nmesh = 'gone.obj'"), &["s.toml:2:", "gone.obj"]);
    assert_refused(scene_from("[[objects]]\nmesh = 'builtin:spere'"), &["s.toml", "builtin:sphere"]);
    assert_refused(scene_from("version = 2\nnew_key = 1"), &["s.toml:1:", "version 2"]);
}

#[test]
fn a_scene_typed_loosely_is_read_with_notes() {
    let folder = Folder::new();
    folder.write("models/new.obj", format!("{SQUARE}f 1 2 3"));
    let text = "\u{feff}[Render]\rShading = “Flat”\r[[objects]]\rmesh = \"C:\\Users\\ann\\Models\\new.obj\"\rcrease-angle = 10\r";
    let opened = open_path(&folder.write("s.toml", text), &[]).unwrap();
    let scene = &opened.loaded.scene;
    assert_eq!(
        (scene.render.shading, scene.objects[0].crease_degrees, opened.loaded.world.triangle_count()),
        (Shading::Flat, 10.0, 1)
    );
    assert_eq!(opened.notes.len(), 6, "{:?}", opened.notes);
}

#[test]
fn absent_camera_keys_frame_the_whole_scene_at_any_size_and_shape() {
    for (scale, width, height) in [(1e-4, 90, 40), (1.0, 40, 90), (3e5, 64, 64)] {
        let settings = [format!("objects.0.scale={scale}"), format!("objects.0.translate=[{},0,0]", 7.0 * scale)];
        let loaded =
            open("builtin:sphere", &settings, &Scene::default(), size(width, height).aspect(), &mut Assets::default())
                .unwrap()
                .loaded;
        let counts = crate::cpu::census(&loaded, size(width, height), &|| false).unwrap();
        assert_eq!((counts.outside, counts.cut), (0, 0));
        assert!(counts.pixels_covered > u64::from(width.min(height).pow(2)) * 6 / 10);
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let folder = Folder::new();
    let path = folder.write("s.toml", "old");
    assert_refused(
        file::write_whole(&path, |out| out.write_all(b"ne").and(Err(std::io::Error::other("disk full")))),
        &["s.toml", "disk full"],
    );
    assert_eq!(
        (std::fs::read_to_string(&path).unwrap(), folder.0.path().read_dir().unwrap().count()),
        ("old".into(), 1)
    );
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn a_saved_scene_opens_the_same_after_its_folder_has_moved(mut scene in testing::any_scene()) {
        let folder = Folder::new();
        let mesh = file::absolute_text(&folder.write("old/models/a b.obj", format!("{SQUARE}f 1 2 3")));
        scene.objects.push(Object::with_mesh(&mesh));
        scene_file::write(&folder.path("old/s.toml"), &scene).unwrap();
        prop_assert_eq!(&open_path(&folder.path("old/s.toml"), &[]).unwrap().loaded.scene, &scene);

        let picture = |loaded: &LoadedScene| CpuRenderer::default().render(loaded, size(64, 48));
        let before = picture(&testing::load(scene));
        std::fs::rename(folder.path("old"), folder.path("new")).unwrap();
        let moved = open_path(&folder.path("new/s.toml"), &[]).unwrap();
        prop_assert_eq!((picture(&moved.loaded), moved.notes), (before, vec![]));
    }
}

#[test]
fn a_faulty_widget_is_refused_with_its_line_and_cause() {
    for (widget, cause) in [
        ("{ key = 'render.shadin' }", "no value for `render.shadin`"),
        ("{ key = 'camera.vfov', range = [10, 400] }", "out of range"),
        ("{ key = 'camera.vfov', range = [9, 9] }", "low to high"),
        ("{ set = { render.mode = 'wirefram' } }", "did you mean `wireframe`"),
        ("{ options = { a = 1 } }", "table of keys"),
        ("{ label = 'a' }", "either `key`"),
    ] {
        let error = scene_from(&format!("[lesson]\ntext = '{{it}}'\nwidgets.it = {widget}")).err().unwrap().to_string();
        assert!(error.contains(":3: lesson.widgets.it") && error.contains(cause), "{error}");
    }
}

#[test]
fn only_a_widgets_name_in_braces_is_a_widget() {
    let scene = scene_from("[lesson]\ntext = '{x} {{it}}'\nwidgets.it.key = 'render.line_width'").unwrap().loaded.scene;
    let lesson = scene.lesson.unwrap();
    assert_eq!(lesson.pieces(&lesson.text), [Piece::Words("{x} {"), Piece::Widget("it"), Piece::Words("}")]);
}

#[test]
fn every_built_in_scene_is_saved_whole() {
    let folder = tempfile::tempdir().unwrap();
    for built_in in crate::builtin::scenes::ALL {
        let (scene, path) = (testing::open(built_in.name, &[]).scene, folder.path().join("saved.toml"));
        scene_file::write(&path, &scene).unwrap();
        assert_eq!(scene_file::read(&path).unwrap().scene, scene);
    }
}

#[test]
fn vertices_move_every_face_that_shares_them_and_must_be_as_many() {
    let corners = testing::open("cube", &[]).world.handles[0].in_model.clone();
    let flattened: Vec<[f32; 3]> = corners.iter().map(|corner| [corner.x, corner.y / 4.0, corner.z]).collect();
    let moved = testing::open("cube", &[&format!("objects.0.vertices={flattened:?}")]);
    assert_eq!((corners.len(), moved.world.bounds().max), (8, Vec3::new(1.0, 0.25, 1.0)));
    let error = scene_from("[[objects]]\nmesh = 'builtin:cube'\nvertices = [[0, 0, 0]]").err().unwrap();
    assert!(error.to_string().contains("lists 1, and the mesh has 8"), "{error}");
}
