use super::*;

fn shader(green: &str) -> String {
    format!(
        "#version 330 core\nout vec4 c;\nuniform float red;\nvoid main() {{\n{green};\nc.rba = vec3(red, 0, 1);\n}}\n"
    )
}

impl Window {
    fn middle(&mut self) -> [u8; 3] {
        let picture = self.cpu_picture();
        picture.rgb(picture.size.width / 2, picture.size.height / 2).unwrap()
    }
}

#[test]
fn a_dropped_shader_follows_each_save_and_a_broken_or_endless_one_leaves_the_last_picture() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.frag");
    std::fs::write(&path, shader("c.g = 1.0")).unwrap();
    let mut window = Window::open("cube");
    window.drop_file(&path);
    assert!(window.middle() == [0, 255, 0] && window.shows("Uniforms: 1 never set"));
    window.click("Guess values from their names");
    assert_eq!(window.middle(), [255, 255, 0]);

    for (green, words) in [
        ("c.g = 0.2", "Uniforms"),
        ("c.g = oops", "mine.frag:5: `oops`"),
        ("for (;;) c.g = 0.9", "mine.frag:5: this loop"),
    ] {
        let before = window.app().document.revision;
        std::fs::write(&path, shader(green)).unwrap();
        window.wait_until(|app| app.document.revision > before);
        window.settle();
        assert!(window.middle() == [255, 51, 0] && window.shows(words), "{green}");
    }
}

#[test]
fn the_editor_leaves_room_for_the_pictures_when_the_window_shrinks() {
    let mut window = Window::open("cube");
    window.press(Modifiers::NONE, Key::S);
    window.0.set_size(egui::vec2(900.0, 700.0));
    window.settle();
    assert!(window.cpu_picture().size.width > 150);
}

#[test]
fn typing_changes_the_picture_and_the_file_only_when_it_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.frag");
    std::fs::write(&path, shader("c.g = 1.0")).unwrap();
    let mut window = Window::open("cube");
    window.drop_file(&path);
    window.0.get_by_role(egui::Role::MultilineTextInput).focus();
    window.settle();
    window.press(Modifiers::COMMAND, Key::A);
    window.0.get_by_role(egui::Role::MultilineTextInput).type_text(&shader("c.g = 0.4"));
    window.settle();
    assert_eq!((window.middle(), std::fs::read_to_string(&path).unwrap()), ([0, 102, 0], shader("c.g = 1.0")));
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!((window.middle(), std::fs::read_to_string(&path).unwrap()), ([0, 102, 0], shader("c.g = 0.4")));
    assert_eq!(window.scene().objects[0].shader.as_ref().unwrap().fragment_source, None);
}

#[test]
fn the_debugger_leads_to_a_nan_and_a_click_makes_a_variable_the_picture() {
    let mut window = Window::open("nan");
    assert!(window.shows("Line 12, in "));
    window.click("Show");
    assert!(window.shows("gloss = NaN") && window.shows("Undefined: `pow` of a negative number"));
    let line = window.0.get_by_label_contains("float gloss = pow").rect();
    let at_gloss = line.left_center() + vec2(line.width() * 12.0 / 41.0, 0.0);
    window.drag(at_gloss, at_gloss);
    assert_eq!(
        window.scene().cpu.variable.clone().map(|variable| (variable.name, variable.line)),
        Some(("gloss".into(), 12))
    );
    assert!(window.cpu_picture().pixels.contains(&[255, 0, 255, 255]));
    window.click("Back to colour");
    assert!(!window.cpu_picture().pixels.contains(&[255, 0, 255, 255]));
}
