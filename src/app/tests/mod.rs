//! The widgets, driven without a window. There is no OpenGL here: `tests/window.rs` runs the real thing.

mod lessons;
mod shaders;
mod views;

use super::commands::{Command, ENTRIES};
use super::*;
use crate::error::Error;
use crate::scene::*;
use egui::{Key, Modifiers, Pos2, vec2};
use egui_kittest::{Harness, kittest::NodeT, kittest::Queryable};
use std::path::{Path, PathBuf};

struct Window(Harness<'static, Option<App>>);

impl Window {
    fn open(input: &str) -> Self {
        let show = |ui: &mut egui::Ui, app: &mut Option<App>| {
            let new = || {
                App::new(
                    ui.ctx(),
                    Renderers::new(ui.ctx(), Err(Error::new("no OpenGL in this test"))),
                    Preferences::default(),
                    Default::default(),
                )
            };
            app.get_or_insert_with(new).show(ui);
        };
        let mut window = Self(Harness::builder().with_size([1280.0, 1100.0]).build_ui_state(show, None));
        window.app().open(input, Vec::new());
        window.settle();
        window
    }

    fn app(&mut self) -> &mut App {
        self.0.state_mut().as_mut().unwrap()
    }

    fn scene(&mut self) -> &mut Scene {
        &mut self.app().document.scene
    }

    fn wait_until(&mut self, mut is_done: impl FnMut(&mut App) -> bool) {
        for _ in 0..20_000 {
            self.0.run_steps(3);
            if is_done(self.app()) {
                return self.0.run_steps(2);
            }
            std::thread::sleep(std::time::Duration::from_millis(3));
        }
        panic!("the window never got there");
    }

    fn settle(&mut self) {
        self.wait_until(|app| !app.is_busy());
        self.wait_until(|app| !app.is_busy());
    }

    fn click(&mut self, label: &str) {
        self.0.get_all_by_label(label).find(|node| node.accesskit_node().role() != egui::Role::Label).unwrap().click();
        self.settle();
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn shows(&self, words: &str) -> bool {
        self.0.query_all_by_label_contains(words).next().is_some()
    }

    fn picture_rect(&self, name: &str) -> egui::Rect {
        self.0.get_by_label(&format!("{name} picture")).rect()
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.0.hover_at(from);
        self.0.drag_at(from);
        self.0.hover_at(to);
        self.0.drop_at(to);
        self.settle();
    }

    fn cpu_picture(&mut self) -> Picture {
        (*self.app().renderers.cpu.frame().unwrap().2.picture).clone()
    }

    fn drop_file(&mut self, path: &Path) {
        #[derive(Debug)]
        struct Dropped(PathBuf);
        impl egui::DroppedFile for Dropped {
            fn path(&self) -> &Path {
                &self.0
            }
            fn bytes(&self) -> Result<Vec<u8>, String> {
                std::fs::read(&self.0).map_err(|error| error.to_string())
            }
        }
        self.0.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path.to_owned())));
        self.settle();
    }
}

fn input(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs").join(name)
}

#[test]
fn controls_edit_the_scene_and_undo_takes_the_edits_back() {
    let mut window = Window::open("knot");
    let before = window.cpu_picture();
    window.click("Gouraud");
    window.press(Modifiers::NONE, Key::W);
    assert_eq!((window.scene().render.shading, window.scene().render.mode), (Shading::Gouraud, Mode::Wireframe));
    assert_ne!(window.cpu_picture(), before);
    window.press(Modifiers::COMMAND, Key::Z);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.cpu_picture(), before);
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!((window.scene().render.shading, window.scene().render.mode), (Shading::Gouraud, Mode::Solid));
}

#[test]
fn showing_every_control_of_every_lesson_changes_nothing() {
    let mut window = Window::open("knot");
    for lesson in crate::builtin::scenes::ALL {
        window.app().open(lesson.name, Vec::new());
        window.settle();
        window.app().view.now.controls = true;
        for &group in ControlGroup::ALL {
            window.app().controls.groups_to_unfold = vec![group];
            window.0.run_steps(3);
        }
        assert_eq!(*window.scene(), crate::testing::open(lesson.name, &[]).scene, "{}", lesson.name);
    }
}

#[test]
fn a_control_that_does_not_apply_is_disabled() {
    let mut window = Window::open("knot");
    let is_disabled =
        |window: &Window| ["CCW", "Blinn"].map(|label| window.0.get_by_label(label).accesskit_node().is_disabled());
    assert_eq!(is_disabled(&window), [false, false]);
    window.click("None");
    window.click("Unlit");
    assert_eq!(is_disabled(&window), [true, true]);
}

#[test]
fn a_dropped_model_keeps_the_settings_and_a_bad_one_keeps_the_scene() {
    let mut window = Window::open("knot");
    window.click("Flat");
    window.drop_file(&input("missing-mtl/a.obj"));
    window.click("Don't save");
    assert_eq!(
        (window.scene().render.shading, window.app().document.loaded.world.triangle_count()),
        (Shading::Flat, 2)
    );
    assert!(window.shows("2 notes"));
    let before = window.scene().clone();
    window.drop_file(&input("bad-index/a.obj"));
    assert!(window.shows("a.obj:5:"));
    window.scene().objects[0].material.texture = Some(input("bom/a.obj").to_string_lossy().into_owned());
    window.settle();
    assert!(window.shows("not a readable"));
    assert_eq!(*window.scene(), before);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.app().document.loaded.world.triangle_count(), 9216);
}

#[test]
fn objects_and_lights_can_be_added_hidden_and_removed() {
    let mut window = Window::open("cylinders");
    window.click("Controls");
    window.click("Show elbow");
    assert_eq!(window.app().document.loaded.world.draws.len(), 2);
    window.click("upper arm");
    window.click("as a child");
    window.click("Add");
    window.click("torus");
    assert_eq!(window.scene().objects[0].children[1].children[0].children[0].title(), "torus");
    window.click("Remove object");
    assert!(window.scene().objects[0].children[1].children[0].children.is_empty());
    window.click("Lights");
    window.click("Add light");
    window.click("Point");
    assert_eq!(
        window.scene().lights.iter().map(|light| light.position.is_some()).collect::<Vec<_>>(),
        [false, false, true]
    );
}

#[test]
fn dragging_in_the_selector_sets_weights_and_dragging_outside_it_orbits() {
    let mut window = Window::open("faces");
    let (rect, loaded) = (window.picture_rect("Close2GL"), window.app().document.loaded.clone());
    let on_screen = |weights: glam::Vec3| {
        let point = loaded.world.draws[0].world_from_model.transform_point3(selector::point_at(weights));
        let ndc = crate::cpu::Matrices::new(
            &loaded.scene.camera,
            Size::new(rect.width() as u32, rect.height() as u32).unwrap(),
        )
        .clip_from_world
        .project_point3(point);
        rect.center() + vec2(ndc.x, -ndc.y) * rect.size() / 2.0
    };
    let wanted = glam::Vec3::new(0.1, 0.7, 0.2);
    window.drag(on_screen(glam::Vec3::splat(1.0 / 3.0)), on_screen(wanted));
    let weights = selector::weights(window.scene()).unwrap();
    assert!(weights.abs_diff_eq(wanted, 1e-3) && window.scene().camera == loaded.scene.camera, "{weights}");
    window.drag(rect.min + vec2(10.0, 10.0), rect.min + vec2(60.0, 10.0));
    assert!(selector::weights(window.scene()) == Some(weights) && window.scene().camera != loaded.scene.camera);
}

#[test]
fn a_hidden_picture_is_not_drawn_and_an_idle_window_asks_for_no_repaint() {
    let mut window = Window::open("knot");
    window.click("Close2GL");
    let frames = window.app().renderers.cpu.times.ms.len();
    window.click("Flat");
    assert_eq!(window.app().renderers.cpu.times.ms.len(), frames);
    window.click("Close2GL");
    assert_eq!(window.app().renderers.cpu.times.ms.len(), frames + 1 + super::renderers::RETAKES);
    window.0.remove_cursor();
    window.0.run();
    assert!(window.shows("OpenGL"));
    window.app().view.now.spin = true;
    assert!(window.0.try_run().is_err());
}

#[test]
fn a_pin_stays_on_its_point_when_the_picture_changes_shape() {
    let mut window = Window::open("barycentric");
    window.click("Inspect");
    let picture = window.picture_rect("Close2GL");
    let spot = picture.center() + vec2(0.15 * picture.height(), 0.1 * picture.height());
    window.drag(spot, spot);
    let pinned = |window: &mut Window| {
        let ([x, y], picture) = (window.app().tools.inspector.pixel.unwrap(), window.cpu_picture());
        (picture.size.aspect(), glam::Vec3::from(picture.rgb(x, y).unwrap().map(f32::from)))
    };
    let before = pinned(&mut window);
    window.click("OpenGL");
    window.0.set_size(vec2(1280.0, 720.0));
    window.settle();
    let after = pinned(&mut window);
    assert!(after.0 > 1.2 * before.0 && after.1.distance(before.1) < 4.0, "{before:?} {after:?}");
}

#[test]
fn the_inspector_pins_and_nudges_and_watch_steps() {
    let mut window = Window::open("barycentric");
    window.click("Inspect");
    let spot = window.picture_rect("Close2GL").min + vec2(230.5, 300.5);
    window.drag(spot, spot);
    window.press(Modifiers::NONE, Key::ArrowLeft);
    let [red, green, blue] = window.cpu_picture().rgb(229, 300).unwrap();
    assert!(
        window.shows("Pixel 229, 300")
            && window.shows(&format!("{red}, {green}, {blue}"))
            && window.shows("Perspective-correct")
    );

    window.click("Watch");
    assert!(window.cpu_picture().pixels.iter().all(|pixel| pixel[3] == 0));
    window.click("Play");
    window.wait_until(|app| app.tools.watch.playhead.triangles == 1 && !app.is_busy());
    assert!(window.shows("The frame is finished"));
}

#[test]
fn a_students_image_is_diagnosed_again_when_it_is_saved() {
    let (mut window, folder) = (Window::open("cube"), tempfile::tempdir().unwrap());
    let path = folder.path().join("mine.png");
    let save = |settings: &[&str]| {
        crate::cpu::CpuRenderer::default()
            .render(&crate::testing::open("cube", settings), Size::new(160, 120).unwrap())
            .save_png(&path)
            .unwrap()
    };
    save(&["cpu.mistakes=upside-down"]);
    window.click("Diagnose");
    window.drop_file(&path);
    assert!(window.shows("Explained by upside-down") && window.cpu_picture().size.width == 160);
    save(&[]);
    window.wait_until(|app| app.tools.diagnose.diagnosis().is_some_and(|found| found.mistakes.is_empty()));
    assert!(window.shows("The image matches") && window.shows("Your image picture"));
    window.click("Diagnose");
    assert!(!window.shows("Your image picture") && window.cpu_picture().size.width > 160);
}

#[test]
fn an_export_asks_before_it_replaces_a_file() {
    let (mut window, folder) = (Window::open("knot"), tempfile::tempdir().unwrap());
    let path = folder.path().join("out.png");
    std::fs::write(&path, "precious").unwrap();
    window.press(Modifiers::COMMAND, Key::E);
    window.app().export.path = path.with_extension("").to_string_lossy().into_owned();
    window.0.get_by_role_and_label(egui::Role::RadioButton, "Close2GL").click();
    window.click("640×480");
    window.click("Export");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "precious");
    window.click("Replace");
    assert_eq!(Picture::open(&path).unwrap().size, Size::VGA);
}

#[test]
fn every_toggle_toggles_and_no_two_commands_share_a_key() {
    let mut window = Window::open("knot");
    for entry in ENTRIES.iter().filter(|entry| entry.command != Command::Spin) {
        let Some(was_on) = window.app().is_on(entry.command) else { continue };
        for expected in [!was_on, was_on] {
            window.press(entry.shortcut.modifiers, entry.shortcut.logical_key);
            assert_eq!(window.app().is_on(entry.command), Some(expected), "{}", entry.label);
        }
    }
    assert!(ENTRIES.iter().all(|a| ENTRIES.iter().filter(|b| a.shortcut == b.shortcut).count() == 1));
    window.app().view.now.pipeline = true;
    window.settle();
    assert!(window.shows("9,216") && window.shows("Projection: clip from view"));
}

#[test]
fn damaged_or_foreign_preferences_do_no_harm() {
    assert_eq!(Preferences::parse("{\"shows_gl\": 7"), Preferences::default());
    let first_release = r#"{"shows_cpu": false, "difference_style": "Wipe", "difference_gain": -3, "theme": "Light", "recent": ["/a.obj"], "later": 1}"#;
    let read = Preferences::parse(first_release);
    assert_eq!(
        (read.shows_cpu, read.shows_gl, read.difference_gain, read.theme, read.recent.len()),
        (false, true, 1.0, egui::ThemePreference::Light, 1)
    );
}
