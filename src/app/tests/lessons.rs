use super::*;
use crate::builtin::scenes;
use crate::import::bindings::{Edits, KeyedScene};
use crate::testing::{load, open, size};

/// What both sides draw; and the rest that shows: the view, the algorithm that is watched, and the count of vertices.
fn outcome(scene: &Scene) -> (Vec<Picture>, impl PartialEq) {
    let window = scene.window.clone().unwrap();
    let sides = [Scene { cpu: Cpu::default(), ..scene.clone() }, window.versus.applied(scene)].map(load);
    let draw = |side| crate::cpu::CpuRenderer::default().render(side, window.fixed_size().unwrap_or(size(240, 160)));
    let (pictures, watched) = (sides.iter().map(draw).collect(), window.watch.then_some(scene.cpu.rasterizer));
    (pictures, (crate::scene::Window { versus: Versus::default(), ..window }, watched, sides[0].world.vertex_count()))
}

fn is_plain_to_see(before: &Scene, after: &Scene) -> bool {
    let ((old, old_view), (new, new_view)) = (outcome(before), outcome(after));
    let changed = |(old, new): (&Picture, &Picture)| {
        let pixels = old.pixels.iter().zip(&new.pixels);
        200 * pixels.filter(|(old, new)| (0..3).any(|at| old[at].abs_diff(new[at]) > 12)).count() > old.pixels.len()
    };
    old_view != new_view || old.iter().zip(&new).any(changed)
}

#[test]
fn every_control_of_every_lesson_changes_its_picture_or_its_view() {
    let mut idle = Vec::new();
    for built_in in &scenes::ALL[scenes::PLAIN_COUNT..] {
        let scene = open(built_in.name, &[]).scene;
        let keyed = |scene: &Scene| KeyedScene::new(scene, scene.window.as_ref().unwrap()).unwrap();
        let edited = |scene: &Scene, edits: &Edits| keyed(scene).edited(edits, Path::new("")).unwrap();
        let (opened, widgets) = (keyed(&scene), &scene.lesson.as_ref().unwrap().widgets);
        let extremes = |(name, widget): (&String, &Widget)| opened.extremes(&opened.bind(name, widget).unwrap());
        let all: Vec<Vec<Edits>> = widgets.iter().map(extremes).collect();
        assert!(all.len() >= 2, "{}", built_in.name);
        for (own, name) in all.iter().zip(widgets.keys()) {
            // Some need another control to have been used first, as their sentences say.
            let mut starts = [Edits::new()].into_iter().chain(all.concat()).map(|edits| edited(&scene, &edits));
            let each_step_shows = |start: Scene| {
                own.windows(2).all(|pair| is_plain_to_see(&edited(&start, &pair[0]), &edited(&start, &pair[1])))
            };
            idle.extend((!starts.any(each_step_shows)).then(|| format!("{}: {name}", built_in.name)));
        }
    }
    assert!(idle.is_empty(), "{idle:?}");
}

#[test]
fn in_every_lesson_the_pictures_get_over_half_of_a_small_screen_presenting_or_not() {
    let mut window = Window::open("knot");
    let mut cramped = Vec::new();
    // The second is what presenting makes of the first. The harness adds a margin of its own.
    for (screen, zoom) in [(vec2(1280.0, 720.0), 1.0), (vec2(1066.7, 600.0), 1.2)] {
        window.0.set_size(screen + vec2(16.0, 16.0)).set_pixels_per_point(zoom);
        for lesson in &scenes::ALL[scenes::PLAIN_COUNT..] {
            window.app().open(lesson.name, Vec::new());
            window.wait_until(|app| !app.document.is_busy());
            let pictures = window.0.query_all_by_role(egui::Role::Image).map(|picture| picture.rect().area());
            // In a lesson on a shader, its source is as much the subject as they are.
            let source = window.0.query_all_by_role(egui::Role::MultilineTextInput).map(|editor| editor.rect().area());
            let share = pictures.chain(source).sum::<f32>() / (screen.x * screen.y);
            cramped.extend((share < 0.55).then(|| format!("{} at {screen}: {share}", lesson.name)));
        }
    }
    assert!(cramped.is_empty(), "{cramped:?}");
}

#[test]
fn a_lessons_switch_works_and_the_lesson_leaves_nothing_behind() {
    let mut window = Window::open("knot");
    window.click("Pipeline");
    let own_view = window.app().view.now.clone();
    window.app().open("fill-rule", Vec::new());
    window.settle();
    let whole = window.cpu_picture();
    window.click("no fill rule");
    assert_eq!((window.scene().cpu.mistakes.clone(), whole.size), (vec![Mistake::NoFillRule], size(24, 16)));
    assert!(window.cpu_picture() != whole && !window.app().view.now.pipeline);
    window.click("no fill rule");
    assert!(window.cpu_picture() == whole);
    window.click("no fill rule");

    window.drop_file(&input("bom/a.obj"));
    assert_eq!(window.app().view.now, own_view);
    let Scene { render, cpu, camera, lights, .. } = window.scene().clone();
    assert_eq!(
        (render.shading, cpu, camera.projection, lights.len()),
        (Shading::Phong, Cpu::default(), Projection::Perspective, 1)
    );
}

#[test]
fn a_folder_is_a_course_and_page_down_steps_past_a_broken_file() {
    let folder = tempfile::tempdir().unwrap();
    let lesson = |title: &str| format!("[lesson]\ntitle = '{title}'\n[[objects]]\nmesh = 'builtin:cube'");
    for (name, text) in [("2-a.toml", lesson("First")), ("9-b.toml", "oops".into()), ("10-c.toml", lesson("Last"))] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut window = Window::open(folder.path().to_str().unwrap());
    assert!(window.shows("First") && window.shows("1/3"));
    window.press(Modifiers::NONE, Key::PageDown);
    assert!(window.shows("First") && window.shows("9-b.toml:1"));
    window.press(Modifiers::NONE, Key::PageDown);
    assert!(window.shows("Last") && window.shows("3/3"));
}

#[test]
fn a_lesson_of_the_first_release_keeps_the_controls_that_it_points_to() {
    let window = Window::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/version-1-lesson.toml"));
    assert!(window.shows("Under Mapping, step through") && window.shows("Tint mip levels") && window.shows("UV scale"));
}

#[test]
fn edits_are_asked_about_and_can_be_saved_on_the_way_out() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    std::fs::write(&path, "[[objects]]\nmesh = 'builtin:cube'").unwrap();
    let mut window = Window::open(path.to_str().unwrap());
    window.scene().camera.eye.x += 1.0;
    window.settle();
    assert!(!window.shows("(edited)"));
    window.click("Flat");
    window.press(Modifiers::COMMAND, Key::Q);
    window.click("Cancel");
    assert!(window.shows("mine.toml (edited)") && !window.app().may_close);
    window.press(Modifiers::NONE, Key::PageDown);
    window.click("Save");
    assert_eq!(window.app().document.title(), "projection");
    assert_eq!(open(path.to_str().unwrap(), &[]).scene.render.shading, Shading::Flat);

    window.click("Orthographic");
    assert!(!window.app().document.is_modified());
    window.click("Controls");
    window.click("Separate horizontal angle");
    assert!(window.app().document.is_modified());
}
