use super::*;
use crate::testing::{open, size};

#[test]
fn versus_changes_one_side_and_gives_no_verdict() {
    let mut window = Window::open("painter");
    window.click("Set them side by side");
    window.click("Difference");
    let picture = window.cpu_picture();
    let expected =
        crate::cpu::CpuRenderer::default().render(&open("painter", &["render.visibility=zbuffer"]), picture.size);
    assert!(picture == expected && window.shows("no verdict"));
    assert_eq!(window.app().document.loaded.scene.render.visibility, Visibility::Painter);
    assert_eq!(window.app().document.versus_labels().unwrap(), ["Visibility: Painter", "Visibility: Z-buffer"]);
}

#[test]
fn a_dragged_vertex_stays_under_the_pointer_when_magnified_too() {
    let mut window = Window::open("sampling");
    let pane = window.picture_rect("Close2GL");
    let camera = window.scene().camera;
    for (zoom, from, to) in [(1.0, vec2(-0.33, 0.83), vec2(0.2, 0.3)), (2.0, vec2(0.2, 0.3), vec2(-0.1, 0.1))] {
        window.app().view.lens.magnify(zoom, lens::Lens::MIDDLE);
        let on_screen = |at: egui::Vec2| pane.center() + vec2(at.x, -at.y) * zoom * pane.height() / 2.0;
        window.drag(on_screen(from), on_screen(to));
        let moved = window.scene().objects[0].vertices[2];
        assert!(
            moved.abs_diff_eq(glam::Vec3::new(to.x, to.y, 0.0), 1e-3) && window.scene().camera == camera,
            "{moved}"
        );
    }
}

#[test]
fn the_resolution_steps_down_to_sixteen_pixels_and_back() {
    let mut window = Window::open("cube");
    let full = window.cpu_picture().size;
    (0..9).for_each(|_| window.0.key_press(Key::OpenBracket));
    window.settle();
    assert_eq!(window.cpu_picture().size, size(16, 16));
    (0..9).for_each(|_| window.0.key_press(Key::CloseBracket));
    window.settle();
    assert_eq!(window.cpu_picture().size, full);
}

#[test]
fn every_tool_can_be_open_at_once_in_any_window() {
    let mut window = Window::open("floor");
    for key in [Key::C, Key::I, Key::L, Key::Num3, Key::Num4, Key::X, Key::B, Key::V] {
        window.0.key_press(key);
    }
    window.settle();
    assert!(window.shows("Clipping kept only") && window.shows("glm::lookAt(") && window.shows("UV scale"));
    for (screen, key) in [(vec2(720.0, 420.0), Key::T), (vec2(90.0, 60.0), Key::G), (vec2(2000.0, 500.0), Key::Num5)] {
        window.0.set_size(screen);
        window.press(Modifiers::NONE, key);
        assert!(window.shows("Outside view picture"));
    }
}

#[test]
fn no_number_is_long_enough_to_widen_a_panel() {
    let cases = [
        (0.129999995, "0.13"),
        (0.0, "0"),
        (-1234.5678, "-1234.6"),
        (0.00002, "2.0e-5"),
        (3e12, "3.0e12"),
        (640.0, "640"),
    ];
    for (value, text) in cases {
        assert_eq!(theme::short_number(value, 0), text);
    }
}

#[test]
fn a_macs_trackpad_pinches_and_scrolls_and_its_keys_are_named_with_cmd() {
    let mut window = Window::open("knot");
    window.0.ctx.set_os(egui::os::OperatingSystem::Mac);
    let (before, middle) = (window.scene().camera, window.picture_rect("Close2GL").center());
    let mut feel = |event: egui::Event| {
        window.0.hover_at(middle);
        window.0.event(event);
        window.settle();
        (window.scene().camera, window.app().view.lens.zoom())
    };
    let scroll = |delta| egui::Event::MouseWheel {
        unit: egui::MouseWheelUnit::Point,
        delta,
        modifiers: Modifiers::NONE,
        source: egui::MouseWheelSource::Trackpad,
        phase: egui::TouchPhase::Move,
    };
    assert_eq!(feel(egui::Event::Zoom(2.0)), (before, 2.0));
    let (nearer, _) = feel(scroll(vec2(1.0, 6.0)));
    let (turned, _) = feel(scroll(vec2(6.0, 1.0)));
    assert!(nearer.distance() < before.distance() && nearer.forward().abs_diff_eq(before.forward(), 1e-5));
    assert!(
        (turned.distance() - nearer.distance()).abs() < 1e-4 && !turned.forward().abs_diff_eq(before.forward(), 1e-3)
    );
    window.press(Modifiers::NONE, Key::F1);
    assert!(window.shows("Cmd+drag") && !window.shows("Ctrl"));
}
