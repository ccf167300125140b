use super::*;
use crate::analysis::difference::{self, Comparison};
use crate::cpu::CpuRenderer;
use crate::scene::*;
use crate::testing::*;
use proptest::prelude::*;
use std::sync::Arc;

/// The scene's right picture against that of another, which is meant to show the same.
fn judged(loaded: &LoadedScene, other: &LoadedScene, size: Size) -> Comparison {
    judged_picture(loaded, &CpuRenderer::default().render(other, size))
}

fn judged_picture(loaded: &LoadedScene, theirs: &Picture) -> Comparison {
    let mut cpu = CpuRenderer::default();
    let ours = cpu.render(loaded, theirs.size);
    difference::compare(&mut cpu, loaded, [&ours, theirs], &|| false).unwrap().comparison
}

fn against(name: &str, shared: &[&str], theirs: &[&str]) -> Comparison {
    judged(&open(name, shared), &open(name, &[shared, theirs].concat()), size(400, 300))
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn any_legal_choices_agree_on_any_scene(scene in any_scene(), choices in any_choices()) {
        let loaded = load(scene);
        let mut theirs = loaded.clone();
        theirs.scene.cpu.driver = Some(choices);
        let found = judged(&loaded, &theirs, size(201, 150));
        prop_assert!(found.agree, "{found:?}");
    }
}

#[test]
fn each_freedom_is_named() {
    let cases: [(&str, &[&str], &str, Cause); 6] = [
        ("fill-rule", &[], "cpu.driver.left_edge_owns=false", Cause::Edge),
        ("knot", &[], "cpu.driver.subpixel_bits=4", Cause::Edge),
        ("floor", &[], "cpu.driver.mip_scale=largest-derivative", Cause::MipLevel),
        ("die", &[], "cpu.driver.filters_in_bytes=false", Cause::Filtering),
        ("knot", &["render.mode=wireframe"], "cpu.mistakes=integer-vertices", Cause::Line),
        ("knot", &["render.mode=points"], "cpu.mistakes=pixel-corner", Cause::Point),
    ];
    for (name, shared, theirs, cause) in cases {
        let found = against(name, shared, &[theirs]);
        assert!(found.agree && found.allowed.counts()[0].0 == cause, "{name} {theirs}: {found:?}");
    }
}

#[test]
fn either_of_two_surfaces_within_a_depth_step_may_win_and_of_two_farther_apart_only_the_nearer() {
    let with_square_at = |z: &str| {
        let square = format!("objects.1={{mesh='builtin:square',translate=[0,0,{z}],material={{diffuse=[0,0,1]}}}}");
        open("fill-rule", &[&square])
    };
    let found = judged(&with_square_at("0.0002"), &with_square_at("-0.0002"), size(200, 150));
    assert!(found.agree && found.allowed.depth > 1000, "{found:?}");
    assert!(judged(&with_square_at("0.002"), &with_square_at("-0.002"), size(200, 150)).wrong > 1000);
}

#[test]
fn any_mixture_of_diagonals_is_allowed_and_other_vertices_are_not() {
    for mode in ["render.mode=solid", "render.mode=wireframe"] {
        let levels = ["objects.0.displacement.inner=7", "objects.0.displacement.outer=7", mode];
        let loaded = open("displacement", &levels);
        let mut draw = loaded.world.draws[0].clone();
        let patches = draw.patches.clone().unwrap();
        let [leading, trailing] = [Diagonals::Leading, Diagonals::Trailing].map(|diagonals| {
            displace::displaced_mesh(&patches, draw.material.uv_scale, Wrap::Repeat, diagonals).unwrap()
        });
        let per_patch = leading.triangles.len() / patches.mesh.triangles.len();
        let by_patch = |index: usize| [&leading, &trailing][index / per_patch % 2].triangles[index];
        draw.mesh = Arc::new(Mesh {
            triangles: Arc::new((0..leading.triangles.len()).map(by_patch).collect()),
            ..leading.clone()
        });
        let world = World { draws: vec![draw], environment: loaded.world.environment.clone(), ..World::default() };

        let found = judged(&loaded, &LoadedScene { world: Arc::new(world), ..loaded.clone() }, size(400, 300));
        assert!(found.agree && found.allowed.tessellation > 100, "{mode}: {found:?}");
        assert!(!against("displacement", &levels, &["objects.0.displacement.inner=5"]).agree, "{mode}");
    }
}

#[test]
fn every_mistake_is_wrong_whatever_the_drivers_choices() {
    let coarse = DriverChoices { subpixel_bits: 4, mip_scale: MipScale::EllipseAxis, ..DriverChoices::default() };
    for (&mistake, driver) in
        Mistake::ALL.iter().flat_map(|mistake| [None, Some(coarse)].map(|driver| (mistake, driver)))
    {
        let loaded = scene_for(mistake);
        let mut theirs = loaded.clone();
        theirs.scene.cpu = Cpu { mistakes: vec![mistake], driver, ..Cpu::default() };
        let found = judged(&loaded, &theirs, size(400, 300));
        assert!(found.wrong > 10 * found.most_wrong(), "{mistake:?}: {found:?}");
    }
}

#[test]
fn a_hole_on_a_shared_edge_is_wrong() {
    let found = against("fill-rule", &[], &["cpu.mistakes=no-fill-rule"]);
    assert!(found.wrong > 200 && found.wrong > found.allowed.edge, "{found:?}");
}

#[test]
fn other_filters_are_wrong() {
    for filter in ["bilinear", "nearest-mipmap", "bilinear-mipmap"] {
        assert!(!against("floor", &[], &[&format!("render.filter={filter}")]).agree, "{filter}");
    }
}

#[test]
fn lines_and_points_may_stray_by_a_pixel_but_not_by_three_and_may_not_vanish() {
    for mode in ["render.mode=wireframe", "render.mode=points"] {
        let loaded = open("shading", &[mode]);
        let ours = CpuRenderer::default().render(&loaded, size(400, 300));
        let shifted = |columns: usize| {
            let mut picture = ours.clone();
            picture.pixels.rotate_right(columns);
            judged_picture(&loaded, &picture)
        };
        assert!(shifted(1).agree && !shifted(3).agree, "{mode}: {:?}", shifted(1));
        let blank = judged_picture(&loaded, &Picture::filled(ours.size, ours.pixels[0]));
        assert!(blank.wrong > blank.differing * 3 / 4, "{mode}: {blank:?}");
    }
}
