mod effects;
mod fast_against_textbook;

use super::*;
use crate::scene::*;
use crate::testing::*;
use glam::{Vec2, Vec3};
use proptest::prelude::*;
use std::sync::Arc;

fn render(loaded: &LoadedScene, size: Size) -> Picture {
    CpuRenderer::default().render(loaded, size)
}

fn with_rasterizer(loaded: &LoadedScene, rasterizer: Rasterizer) -> LoadedScene {
    let mut changed = loaded.clone();
    changed.scene.cpu.rasterizer = rasterizer;
    changed
}

/// White triangles under an orthographic camera for which one unit is one pixel, with y up from the bottom left.
fn flat_scene(positions: Vec<Vec3>, triangles: Vec<[u32; 3]>, size: Size) -> LoadedScene {
    let mut loaded = open("barycentric", &["camera.projection=orthographic", "camera.vfov=90", "camera.far=10000"]);
    let center = Vec3::new(size.width as f32, size.height as f32, 0.0) / 2.0;
    (loaded.scene.camera.eye, loaded.scene.camera.target) = (center + Vec3::Z * center.y, center);
    let mesh = Arc::new(Mesh { positions, triangles: Arc::new(triangles), ..Mesh::default() });
    let draw = Draw { model_bounds: mesh.bounds(), mesh, ..loaded.world.draws[0].clone() };
    loaded.world = Arc::new(World { draws: vec![draw], ..World::default() });
    loaded
}

fn raster(corners_px: &[[f32; 2]], settings: impl Fn(&mut Scene), size: Size) -> Vec<String> {
    let triangles = (0..corners_px.len() as u32 / 3).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect();
    let mut loaded =
        flat_scene(corners_px.iter().map(|&corner| Vec2::from(corner).extend(0.0)).collect(), triangles, size);
    settings(&mut loaded.scene);
    let picture = render(&loaded, size);
    for &rasterizer in Rasterizer::ALL {
        assert_eq!(picture, render(&with_rasterizer(&loaded, rasterizer), size));
    }
    as_text(&picture)
}

fn as_text(picture: &Picture) -> Vec<String> {
    picture
        .pixels
        .chunks(picture.size.width as usize)
        .map(|row| row.iter().map(|pixel| if pixel[3] > 0 { '#' } else { '.' }).collect())
        .collect()
}

#[test]
fn left_and_bottom_edges_own_their_pixels() {
    let square = [[1.5, 0.5], [4.5, 0.5], [4.5, 2.5], [1.5, 0.5], [4.5, 2.5], [1.5, 2.5]];
    assert_eq!(raster(&square, |_| {}, size(6, 4)), ["......", "......", ".###..", ".###.."]);
    let no_rule = |scene: &mut Scene| scene.cpu.mistakes = vec![Mistake::NoFillRule];
    assert_eq!(raster(&square, no_rule, size(6, 4)), ["......", "......", "..##..", "......"]);
}

#[test]
fn another_driver_may_give_the_ties_to_other_edges_and_snap_more_coarsely() {
    let draw = |[left, bottom, right, top]: [f32; 4], choices: DriverChoices| {
        let corners = [[left, bottom], [right, bottom], [right, top], [left, top]].map(|at| Vec2::from(at).extend(0.0));
        let loaded = flat_scene(corners.to_vec(), vec![[0, 1, 2], [0, 2, 3]], size(6, 4));
        as_text(&textbook::render(&Frame::new(&loaded, size(6, 4), Stages::RIGHT, choices)))
    };
    let (usual, on_centers) = (DriverChoices::default(), [1.5, 0.5, 4.5, 2.5]);
    assert_eq!(
        draw(on_centers, DriverChoices { bottom_edge_owns: false, ..usual }),
        ["......", ".###..", ".###..", "......"]
    );
    assert_eq!(
        draw(on_centers, DriverChoices { left_edge_owns: false, ..usual }),
        ["......", "......", "..###.", "..###."]
    );
    let just_past = [1.52, 0.0, 4.0, 1.0];
    assert_eq!(draw(just_past, usual)[3], "..##..");
    assert_eq!(draw(just_past, DriverChoices { subpixel_bits: 4, ..usual })[3], ".###..");
}

#[test]
fn a_line_takes_one_pixel_in_each_column_from_its_sub_pixel_ends() {
    let there_and_back = [[0.5, 0.9], [7.5, 2.9], [7.5, 2.9]];
    let lines = raster(&there_and_back, |scene| scene.render.mode = Mode::Wireframe, size(8, 4));
    assert_eq!(lines, ["........", "....####", ".###....", "#......."]);
}

proptest! {
    #![proptest_config(seeded(60))]

    /// Vertices fall on half pixels, so that many edges run exactly through centres; the rim is clipped.
    #[test]
    fn a_mesh_has_no_cracks_and_no_pixel_drawn_twice(
        jitter in proptest::collection::vec((-5..=5, -5..=5, any::<bool>()), 81),
        (width, height) in (60..90_u32, 60..90_u32),
        step_px in proptest::sample::select(&[0.5, 0.37][..]),
        choices in any_choices(),
    ) {
        let place = |(index, &(dx, dy, _)): (usize, &(i32, i32, bool))| {
            Vec3::new((index % 9) as f32 * 14.0 - 9.5 + dx as f32 * step_px, (index / 9) as f32 * 14.0 - 9.5 + dy as f32 * step_px, 0.0)
        };
        let cell = |at: u32| if jitter[at as usize].2 { [[at, at + 1, at + 10], [at, at + 9, at + 10]] } else { [[at, at + 1, at + 9], [at + 1, at + 10, at + 9]] };
        let size = size(width, height);
        let loaded = flat_scene(jitter.iter().enumerate().map(place).collect(), (0..72).filter(|at| at % 9 < 8).flat_map(cell).collect(), size);
        let counts = census(&loaded, size, &|| false).unwrap();
        prop_assert_eq!((counts.fragments, counts.pixels_covered), (size.pixel_count() as u64, size.pixel_count() as u64));
        prop_assert!(render(&loaded, size).pixels.iter().all(|pixel| pixel[3] == 255));
        for fill in [textbook::spans::fill, textbook::edge_functions::fill] {
            let frame = Frame::new(&loaded, size, Stages { fill, ..Stages::RIGHT }, choices);
            let mut bands = Bands::cleared(&frame, Records::new);
            bands.draw(&Survey::new(&frame), u64::MAX, &|| false);
            prop_assert!(bands.list.iter().flat_map(|band| &band.listener.pixels).all(|record| record.fragment_count == 1));
        }
    }

    #[test]
    fn spans_and_edge_functions_give_the_same_pixels_under_any_drivers_choices(scene in any_scene(), choices in any_choices()) {
        let loaded = load(scene);
        let draw = |fill| textbook::render(&Frame::new(&loaded, size(97, 64), Stages { fill, ..Stages::RIGHT }, choices));
        let (by_spans, by_edge_functions) = (draw(textbook::spans::fill), draw(textbook::edge_functions::fill));
        prop_assert!(by_spans == by_edge_functions, "{}", differences_as_text(&by_spans, &by_edge_functions));
    }

    #[test]
    fn bands_give_the_textbooks_own_picture_with_any_mistakes(
        mut scene in prop_oneof![any_scene(), any_scene_with_effects()],
        mistakes in proptest::sample::subsequence(Mistake::ALL, 0..=6),
        (width, height) in (1..260_u32, 1..200_u32),
    ) {
        (scene.cpu.mistakes, scene.cpu.rasterizer) = (mistakes, Rasterizer::Scanline);
        let (loaded, size) = (load(scene), size(width, height));
        let [whole, in_bands] = [1, 2].map(|threads| CpuRenderer::new(threads, Level::new()).render(&loaded, size));
        prop_assert!(whole == in_bands, "{}", differences_as_text(&whole, &in_bands));
    }

    #[test]
    fn the_inspectors_terms_add_up_to_the_pixel_on_screen(
        mut scene in any_scene(),
        mistakes in proptest::sample::subsequence(&[Mistake::UpsideDown, Mistake::NoNearClip, Mistake::PixelCorner, Mistake::ReversedDepthTest][..], 0..=2),
        (x, y) in (30..100_u32, 20..70_u32),
    ) {
        (scene.cpu.mistakes, scene.cpu.rasterizer) = (mistakes, Rasterizer::Scanline);
        let (loaded, size) = (load(scene), size(131, 90));
        let found = inspect(&loaded, size, [x, y], &|| false).unwrap();
        prop_assert_eq!(Some(found.cpu), render(&loaded, size).rgb(x, y));
        let visible: Vec<_> = found.fragments.iter().filter(|fragment| fragment.outcome == Outcome::Visible).collect();
        prop_assert_eq!(visible.len(), usize::from(found.winner.is_some()));
        if let Some(winner) = found.winner {
            let sum: Vec3 = winner.terms.iter().map(|term| term.color).sum();
            let shown = color::bytes(if loaded.scene.render.srgb { sum.map(color::srgb_from_linear) } else { sum });
            prop_assert!(shown.iter().zip(found.cpu).all(|(a, b)| a.abs_diff(b) <= 1), "{shown:?} {:?}", found.cpu);
            prop_assert!((visible[0].barycentric.element_sum() - 1.0).abs() < 1e-3);
        }
    }
}

#[test]
fn degenerate_settings_are_named_and_still_draw() {
    let cases: [(&[&str], &str); 4] = [
        (&["camera.eye=[0,0,3]", "camera.target=[0,0,3]"], "on its target"),
        (&["camera.eye=[0,3,0]", "camera.target=[0,0,0]"], "up vector"),
        (&["camera.near=50", "camera.far=1"], "past the far plane"),
        (&["objects.0.scale=[1,1,0]"], "scale of zero"),
    ];
    for (settings, words) in cases {
        let loaded = open("knot", settings);
        assert!(loaded.warnings().concat().contains(words), "{settings:?}");
        assert!(render(&loaded, size(64, 48)).pixels.iter().any(|pixel| pixel[3] > 0), "{settings:?}");
    }
    assert_eq!(render(&open("shading", &[]), size(1, 1)).pixels[0][3], 255);
}

#[test]
fn a_soup_transforms_every_corner_and_draws_the_same() {
    let (indexed, soup, size) = (open("knot", &[]), open("knot", &["render.indexed=false"]), size(90, 70));
    let [indexed_counts, soup_counts] = [&indexed, &soup].map(|loaded| census(loaded, size, &|| false).unwrap());
    assert_eq!((indexed_counts.vertices, soup_counts.vertices), (193 * 25, 3 * 9216));
    assert_eq!(soup_counts.outside + soup_counts.culled + soup_counts.cut + soup_counts.whole, 9216);
    assert_eq!(render(&indexed, size), render(&soup, size));
}

#[test]
fn the_inspector_tells_each_triangles_fate() {
    let outcomes = |settings: &[&str]| {
        let settings = [&["camera.eye=[0,0,5]", "camera.target=[0,0,0]"], settings].concat();
        let found = inspect(&open("cube", &settings), size(64, 48), [35, 26], &|| false).unwrap();
        found.fragments.iter().map(|fragment| fragment.outcome).collect::<Vec<_>>()
    };
    assert_eq!(outcomes(&[]), [Outcome::Visible, Outcome::Culled]);
    assert_eq!(outcomes(&["render.cull=none"]), [Outcome::Visible, Outcome::Hidden]);
    assert_eq!(outcomes(&["render.cull=none", "camera.near=4.5"]), [Outcome::Clipped, Outcome::Visible]);
}

#[test]
fn the_playhead_draws_whole_triangles_and_then_rows() {
    let (loaded, size) = (open("fill-rule", &[]), size(40, 40));
    let play = |triangles: u64, rows: u32| {
        let mut picture = Picture::filled(size, [0; 4]);
        let stats = CpuRenderer::default()
            .render_into(&loaded, &mut picture, Some(Playhead { triangles, steps: rows }), &|| false)
            .unwrap();
        (picture, stats)
    };
    let row_count = play(0, 0).1.playhead_triangle.unwrap().step_count;
    assert_eq!((play(0, 0).1.pixels_covered, row_count), (0, 16));
    assert_eq!(play(0, 2).1.pixels_covered, 16 + 15);
    assert_eq!(play(0, row_count).0, play(1, 0).0);
    assert_eq!(play(8, 0).0, render(&with_rasterizer(&loaded, Rasterizer::Scanline), size));
}

/// Each step of the scene's first triangle, and how many pixels are drawn once it is taken.
fn steps_of(name: &str, settings: &[&str]) -> Vec<(Step, u64)> {
    let (loaded, mut picture) = (open(name, settings), Picture::filled(size(24, 16), [0; 4]));
    let mut play = |steps: u32| {
        CpuRenderer::default()
            .render_into(&loaded, &mut picture, Some(Playhead { triangles: 0, steps }), &|| false)
            .unwrap()
    };
    let all: Vec<CpuStats> = (1..=play(0).playhead_triangle.unwrap().step_count).map(play).collect();
    assert!(picture == render(&loaded, picture.size));
    all.iter().map(|stats| (stats.playhead_triangle.unwrap().step.unwrap(), stats.pixels_covered)).collect()
}

#[test]
fn a_tested_pixel_is_drawn_just_when_its_edge_functions_are_positive() {
    let mut drawn = 0;
    for (step, covered) in steps_of("sampling", &["cpu.rasterizer=edge-functions"]) {
        let Step::Test { edge_functions, is_inside, .. } = step else { panic!("{step:?}") };
        drawn += u64::from(is_inside);
        assert_eq!((edge_functions.iter().all(|&value| value > 0.0), covered), (is_inside, drawn));
    }
    assert!(drawn > 50);
}

#[test]
fn a_lines_error_grows_by_its_slope_and_stays_within_half_a_pixel() {
    for width in ["render.line_width=1", "render.line_width=2"] {
        let (steps, mut before) = (steps_of("lines", &[width]), 0.0);
        assert!(steps.len() > 30);
        for (step, _) in steps {
            let Step::Line(LineStep { slope, error_px, carry, .. }) = step else { panic!("{step:?}") };
            assert!(
                error_px.abs() <= 0.5
                    && carry.is_none_or(|carry| (before + slope - carry as f32 - error_px).abs() < 1e-4)
            );
            before = error_px;
        }
    }
}

#[test]
fn a_frame_can_be_abandoned() {
    for rasterizer in Rasterizer::ALL {
        let mut picture = Picture::filled(size(64, 48), [0; 4]);
        assert!(
            CpuRenderer::default()
                .render_into(&with_rasterizer(&open("knot", &[]), *rasterizer), &mut picture, None, &|| true)
                .is_none()
        );
    }
}

#[test]
fn the_buffer_views_show_depth_and_overdraw() {
    let view = |name: &str| render(&open("shading", &["render.cull=none", &format!("cpu.view={name}")]), size(64, 64));
    assert_eq!(view("overdraw").rgb(32, 32), Some([40, 180, 90]));
    assert!(view("depth").rgb(32, 32) > view("depth").rgb(12, 32));
    assert_ne!(view("triangle-id").rgb(32, 32), view("triangle-id").rgb(14, 30));
}
