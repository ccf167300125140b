//! Faults that have no switch. `tests/diagnosis.rs` has those of an independent rasterizer.

use super::{Diagnosis, Verdict, diagnose};
use crate::cpu::CpuRenderer;
use crate::cpu::mistakes::Stage;
use crate::scene::{Mistake, Picture, Size};
use crate::testing::*;
use proptest::prelude::*;

const SIZE: Size = Size { width: 320, height: 240 };

fn picture(name: &str, settings: &[&str]) -> Picture {
    CpuRenderer::default().render(&open(name, settings), SIZE)
}

fn diagnosed(name: &str, image: &Picture) -> Diagnosis {
    let opaque = image.pixels.iter().map(|&pixel| super::opaque([pixel[0], pixel[1], pixel[2]])).collect();
    let image = Picture { size: image.size, pixels: opaque };
    diagnose(&mut CpuRenderer::default(), &open(name, &[]), &image, &|| false).unwrap()
}

fn stages(found: &Diagnosis) -> Vec<Stage> {
    found.findings.iter().map(|finding| finding.stage).collect()
}

fn remade(from: &Picture, pixel: impl Fn(u32, u32) -> [u8; 4]) -> Picture {
    let Size { width, height } = from.size;
    Picture { size: from.size, pixels: (0..width * height).map(|at| pixel(at % width, at / width)).collect() }
}

fn at(picture: &Picture, x: u32, y: u32) -> [u8; 4] {
    picture.pixels[(y * picture.size.width + x) as usize]
}

#[test]
fn a_right_image_has_no_findings_and_full_marks() {
    let found = diagnosed("knot", &picture("knot", &[]));
    assert_eq!((found.verdict, found.findings.len(), found.marks), (Verdict::Matches, 0, 10));
}

#[test]
fn a_scenes_own_settings_are_hypotheses() {
    for (name, setting, stage) in [
        ("knot", "render.specular=blinn", Stage::Lighting),
        ("knot", "render.shading=flat", Stage::Lighting),
        ("knot", "lights.1.enabled=false", Stage::Lighting),
        ("knot", "camera.vfov=55", Stage::Placement),
        ("floor", "render.filter=nearest", Stage::Texture),
        ("floor", "render.wrap=clamp", Stage::Texture),
    ] {
        let found = diagnosed(name, &picture(name, &[setting]));
        assert_eq!((found.verdict, stages(&found)), (Verdict::Explained, vec![stage]), "{setting}");
    }
}

#[test]
fn a_shift_is_measured_and_all_else_is_said_to_be_right() {
    let right = picture("knot", &[]);
    let found = diagnosed("knot", &remade(&right, |x, y| at(&right, x.saturating_sub(7), y)));
    assert_eq!((found.verdict, stages(&found)), (Verdict::Explained, vec![Stage::Placement]));
    assert!(found.findings[0].seen.contains(" 7"), "{}", found.findings[0].seen);
    assert!(found.right_stages.contains(&Stage::Lighting) && !found.right_stages.contains(&Stage::Placement));
}

#[test]
fn a_black_background_hides_no_other_mistake() {
    let found = diagnosed("cube", &picture("cube", &["render.background=[0,0,0]", "cpu.mistakes=flipped-texture"]));
    assert_eq!((found.verdict, stages(&found)), (Verdict::Explained, vec![Stage::Texture, Stage::Output]));
    assert_eq!(found.mistakes, [Mistake::FlippedTexture]);
}

#[test]
fn a_blank_image_is_blamed_on_nothing_and_gets_no_marks() {
    for color in [[0, 0, 0, 255], picture("knot", &[]).pixels[0]] {
        let found = diagnosed("knot", &Picture::filled(SIZE, color));
        assert_eq!((found.verdict, found.findings.len(), found.marks), (Verdict::Unexplained, 1, 0));
    }
}

#[test]
fn what_cannot_be_reproduced_still_gets_a_stage_and_a_wrong_pixel() {
    let right = picture("knot", &[]);
    let speckled = remade(&right, |x, y| match at(&right, x, y) {
        [red, green, blue, 255] if (x * x + 3 * y * x) % 7 < 3 => [red / 2, green / 2, blue / 2, 255],
        pixel => pixel,
    });
    let found = diagnosed("knot", &speckled);
    let [x, y] = found.findings[0].pixel;
    assert_eq!(found.verdict, Verdict::Unexplained);
    assert!(found.findings[0].stage > Stage::Depth && at(&speckled, x, y) != at(&right, x, y));
    assert!(found.right_stages.contains(&Stage::Coverage) && (1..10).contains(&found.marks));
}

#[test]
fn affine_interpolation_is_found_in_a_triangle_that_was_cut_at_the_near_plane_alone() {
    let loaded =
        open("perspective-correction", &["camera.eye=[0.2,0.6,0.7]", "camera.target=[0,0,-0.3]", "camera.near=0.3"]);
    let mut frame = crate::cpu::frame_of(&loaded, SIZE);
    // Their renderer: sides too far out to cut anything, and no division by w within a piece.
    frame.choices.guard_band = 16.0;
    frame.stages.weights = |triangle, shape, point_px| {
        let crate::cpu::textbook::Shape::Triangle(mut corners) = *shape else { unreachable!() };
        corners.iter_mut().for_each(|corner| corner.w = 1.0);
        crate::cpu::textbook::interpolate::weights(triangle, &crate::cpu::textbook::Shape::Triangle(corners), point_px)
    };
    let image = crate::cpu::textbook::render(&frame);
    let found = diagnose(&mut CpuRenderer::default(), &loaded, &image, &|| false).unwrap();
    assert_eq!((found.verdict, found.mistakes), (Verdict::Explained, vec![Mistake::AffineInterpolation]));
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn any_image_of_any_size_gets_findings_unless_it_matches(
        scene in any_scene(), width in 1..40_u32, height in 1..40_u32, colors in proptest::collection::vec(any::<[u8; 3]>(), 1..9),
    ) {
        let blank = Picture::filled(size(width, height), [0; 4]);
        let image = remade(&blank, |x, y| super::opaque(colors[(x / 3 + y * y) as usize % colors.len()]));
        let found = diagnose(&mut CpuRenderer::default(), &load(scene), &image, &|| false).unwrap();
        prop_assert_eq!(found.findings.is_empty(), found.verdict == Verdict::Matches);
        prop_assert!(found.findings.iter().all(|finding| finding.pixel[0] < width && finding.pixel[1] < height));
    }
}
