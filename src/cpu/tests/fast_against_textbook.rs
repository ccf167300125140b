//! The fast path is held to the textbook: coverage and depth bit for bit, and colour within 1 of 255.

use super::*;
use crate::cpu::textbook::{Framebuffer, PixelRect, Shape, interpolate, vertex};
use glam::IVec2;

/// Each covered pixel with its triangle's number and, under the z-buffer, its depth.
type Winners = Vec<([i32; 2], u32, Option<u32>)>;

fn in_order(loaded: &LoadedScene, winners: impl IntoIterator<Item = (IVec2, u32, u32)>) -> Winners {
    let tests_depth = loaded.scene.render.visibility == Visibility::ZBuffer;
    let mut winners: Winners = winners
        .into_iter()
        .map(|(pixel, number, depth)| (pixel.into(), number, tests_depth.then_some(depth)))
        .collect();
    winners.sort();
    winners
}

fn textbooks_winners(loaded: &LoadedScene, size: Size) -> Winners {
    let (frame, whole) = (frame_of(loaded, size), PixelRect::of(size));
    let (mut buffer, mut records) = (Framebuffer::cleared(&frame, whole), Records::new(whole));
    for triangle in vertex::triangles(&frame, |_| {}) {
        textbook::draw_triangle(&frame, &triangle, &mut buffer, &mut records);
    }
    let winners = whole.pixels().zip(records.pixels);
    in_order(loaded, winners.filter_map(|(pixel, record)| record.winner.map(|(number, depth)| (pixel, number, depth))))
}

fn assert_same_winners(loaded: &LoadedScene, size: Size) {
    let expected = textbooks_winners(loaded, size);
    for (name, level) in simd_levels() {
        let found = in_order(loaded, fast::FastRenderer::new(1, level).winners(loaded, size));
        let first_unlike = found.iter().zip(&expected).find(|(found, expected)| found != expected);
        assert!(found == expected, "{name}: {} against {}; {first_unlike:?}", found.len(), expected.len());
    }
}

/// Shades as if each sample lay a step of the sub-pixel grid away.
fn nudged<const X: i32, const Y: i32>(triangle: &Triangle, shape: &Shape, point_px: Vec2) -> Vec3 {
    interpolate::weights(triangle, shape, point_px + IVec2::new(X, Y).as_vec2() / 256.0)
}

/// The pixels of `fast` that are more than 1 from the textbook's; and those of them that are also more than 1 from
/// all that it gives within 1/256 pixel of the sample.
///
/// The two round their interpolation differently. That shows only where the colour jumps: between two texels or mip
/// levels, between two steps of a filter's 8-bit weight, at the snow line, or where a highlight is cut off.
fn exceptions(loaded: &LoadedScene, fast: &Picture) -> (usize, usize) {
    let mut frame = frame_of(loaded, fast.size);
    let mut pictures = vec![textbook::render(&frame)];
    let count_outside = |pictures: &[Picture]| {
        let is_outside = |&index: &usize| {
            (0..4).any(|channel| {
                let errors = pictures
                    .iter()
                    .map(|one| i32::from(one.pixels[index][channel]) - i32::from(fast.pixels[index][channel]));
                errors.clone().all(|error| error > 1) || errors.clone().all(|error| error < -1)
            })
        };
        (0..fast.pixels.len()).filter(is_outside).count()
    };
    let off_by_more = count_outside(&pictures);
    for weights in
        [nudged::<1, 1>, nudged::<1, -1>, nudged::<-1, 1>, nudged::<-1, -1>].into_iter().filter(|_| off_by_more > 0)
    {
        frame.stages.weights = weights;
        pictures.push(textbook::render(&frame));
    }
    (off_by_more, count_outside(&pictures))
}

#[test]
fn colours_are_within_one_except_where_they_jump() {
    assert_colors_alike(any_scene(), 100);
}

#[test]
fn so_they_are_with_antialiasing_alpha_and_shadows() {
    assert_colors_alike(any_scene_with_effects(), 50);
}

fn assert_colors_alike(scenes: impl Strategy<Value = Scene>, cases: u32) {
    let totals = std::cell::Cell::new((0, 0));
    proptest!(seeded(cases), |(scene in scenes, (width, height, threads) in (1..260_u32, 1..200_u32, 2..9_usize))| {
        let (loaded, size) = (load(scene), size(width, height));
        for (name, level) in simd_levels() {
            let fast = CpuRenderer::new(threads, level).render(&loaded, size);
            prop_assert!(fast == CpuRenderer::new(1, level).render(&loaded, size), "{name}");
            let (off_by_more, unexplained) = exceptions(&loaded, &fast);
            let covered = fast.pixels.iter().filter(|pixel| pixel[3] > 0).count();
            prop_assert_eq!(unexplained, 0, "{}", name);
            totals.set((totals.get().0 + off_by_more, totals.get().1 + covered));
        }
    });
    let (off_by_more, covered) = totals.get();
    let pictures = cases as usize * simd_levels().len();
    assert!(covered > 2_500 * pictures && off_by_more < covered / 50_000, "{off_by_more} of {covered}");
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn a_canvas_keeps_nothing_of_earlier_frames(scenes in [any_scene(), any_scene()], width in 1..330_u32, height in 1..200_u32) {
        let [first, mut second] = scenes;
        let (size, other_background) = (size(width, height), load(second.clone()));
        second.render.background = first.render.background;
        let (first, second) = (load(first), load(second));
        let (mut renderer, mut canvas) = (CpuRenderer::default(), Canvas::new(size));
        let watched = Some(Playhead { triangles: 3, steps: 0 });
        for (loaded, playhead) in [(&first, None), (&second, None), (&first, watched), (&second, None), (&other_background, None)] {
            renderer.redraw(loaded, &mut canvas, playhead, &|| false).unwrap();
            prop_assert!(playhead.is_some() || *canvas.picture() == CpuRenderer::default().render(loaded, size));
        }
    }

    #[test]
    fn coverage_and_depth_are_equal_at_every_simd_level(scene in any_scene(), width in 1..260_u32, height in 1..200_u32) {
        assert_same_winners(&load(scene), size(width, height));
    }

    #[test]
    fn extreme_numbers_never_panic_and_coverage_and_depth_are_still_equal(
        numbers in proptest::collection::vec(proptest::sample::select(&[0.0, 0.0, 1.0, -1.0, 3.0, 1e-30, 1e-9, 1e-3, 1e4, -1e7, 1e9][..]), 14),
        mut scene in any_scene(),
        mistakes in proptest::sample::subsequence(Mistake::ALL, 0..=4),
    ) {
        let camera = &mut scene.camera;
        (camera.eye, camera.target, camera.up) = (Vec3::from_slice(&numbers), Vec3::from_slice(&numbers[3..]), Vec3::from_slice(&numbers[6..]));
        (camera.near, camera.far, scene.objects[0].scale) = (numbers[9], numbers[10], Vec3::from_slice(&numbers[11..]));
        let (mut loaded, size) = (load(scene), size(70, 33));
        assert_same_winners(&loaded, size);
        let coverage = |loaded: &LoadedScene| render(loaded, size).pixels.iter().map(|pixel| pixel[3]).collect::<Vec<_>>();
        prop_assert_eq!(coverage(&loaded), coverage(&with_rasterizer(&loaded, Rasterizer::Scanline)));
        loaded.scene.cpu.mistakes = mistakes;
        let [by_spans, by_edges] = [Rasterizer::Scanline, Rasterizer::EdgeFunctions].map(|way| render(&with_rasterizer(&loaded, way), size));
        prop_assert!(by_spans == by_edges);
    }
}

#[test]
fn hidden_copies_are_skipped_without_changing_what_shows() {
    let loaded =
        open("herd", &["camera.eye=[0,0.2,27]", "camera.target=[0,0,0]", "objects.0.grid={count=[6,20],spacing=0.9}"]);
    let mut picture = Picture::filled(size(200, 120), [0; 4]);
    let stats = CpuRenderer::default().render_into(&loaded, &mut picture, None, &|| false).unwrap();
    assert_same_winners(&loaded, picture.size);
    assert!(stats.vertices_transformed < census(&loaded, picture.size, &|| false).unwrap().vertices);
}

#[test]
fn the_points_that_the_fast_path_draws_larger_cover_the_same_pixels() {
    for (name, point_size) in [("knot", 2), ("knot", 3), ("clipping", 3), ("volcano", 3)] {
        let loaded = open(name, &["render.mode=points", &format!("render.point_size={point_size}")]);
        assert!(!needs_textbook(&loaded, false));
        assert_same_winners(&loaded, size(333, 211));
    }
}

#[test]
fn only_strokes_that_are_drawn_send_a_scene_to_the_textbook() {
    let needs = |mode: &str, size: &str| needs_textbook(&open("cube", &[&format!("render.mode={mode}"), size]), false);
    assert_eq!(["solid", "wireframe", "points"].map(|mode| needs(mode, "render.point_size=4")), [false, false, true]);
    assert_eq!(["solid", "wireframe", "points"].map(|mode| needs(mode, "render.line_width=2")), [false, true, false]);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_second_frame_reads_the_same_colours_from_its_paired_images(
        scenes in [any_scene().boxed(), any_scene_with_effects().boxed()],
        uv_scale in proptest::sample::select(&[1.0, 1.0, -3.0, 1e-4, 1e9][..]),
    ) {
        for mut scene in scenes {
            scene.objects.iter_mut().for_each(|object| object.material.uv_scale = Some(Vec2::splat(uv_scale)));
            let loaded = load(scene);
            for (name, level) in simd_levels() {
                let mut renderer = CpuRenderer::new(2, level);
                let [first, second] = [(); 2].map(|()| renderer.render(&loaded, size(150, 100)));
                prop_assert!(first == second, "{name}");
            }
        }
    }

    #[test]
    fn shadow_maps_are_equal(scene in any_scene_with_effects()) {
        let loaded = load(scene);
        for ShadowPlan { view, .. } in loaded.shadow_plans().into_iter().flatten() {
            let found = fast::FastRenderer::new(2, Level::new()).shadow_map(&loaded, &view, Arc::default(), &|| false);
            prop_assert!(found == shadow_maps::depths(&loaded, &view, DriverChoices::LLVMPIPE));
        }
    }
}

#[test]
fn more_layers_than_a_tile_holds_are_all_blended_in_their_order() {
    let pane = |index: usize| {
        let (shade, z) = (index as f32 / 30.0, (index * 7 % 30) as f32 / 100.0);
        let material = format!("{{alpha='blend',opacity=0.15,diffuse=[{shade},{},0.5]}}", (shade * 9.0).fract());
        format!("{{mesh='builtin:square',translate=[{z},0,{z}],rotate=[0,0,{index}],material={material}}}")
    };
    let objects = format!("objects=[{}]", (0..30).map(pane).collect::<Vec<_>>().join(","));
    for setting in ["render.transparency=sorted", "render.transparency=in-order", "render.antialiasing=msaa"] {
        let loaded = open("transparency", &[&objects, setting]);
        assert_eq!(exceptions(&loaded, &render(&loaded, size(150, 100))), (0, 0), "{setting}");
    }
}

#[test]
fn a_flat_mesh_is_lit_as_the_textbook_lights_each_of_its_pixels() {
    let lit = [
        "render.shading=phong",
        "objects.0.rotate=[10,20,5]",
        "lights=[{direction=[1,2,0.5]},{direction=[0,-1,0]},{direction=[-1,1,0],color=[0.3,0,0.2]}]",
    ];
    for setting in [
        "render.specular=off",
        "objects.0.material.specular=[1,1,1]",
        "lights.0.position=[0,2,0]",
        "objects.0.material.emission=[0,0.2,0]",
    ] {
        let loaded = open("floor", &[&lit[..], &[setting]].concat());
        let normals = &loaded.world.draws[0].mesh.normals;
        assert!(normals.iter().all(|normal| *normal == normals[0]));
        let picture = render(&loaded, size(200, 150));
        assert!(picture.pixels.iter().filter(|pixel| pixel[3] > 0).count() > 10_000);
        assert_eq!(exceptions(&loaded, &picture).1, 0, "{setting}");
    }
}
