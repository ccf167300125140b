use super::steps::{ALL, Extra, with};
use crate::analysis::difference;
use crate::cpu::CpuRenderer;
use crate::scene::{Mistake, Mistake::*, Size};

/// The mistakes that a step must be the first to show, or at least show by then.
const SHOWN_BY: [&[Mistake]; 7] = [
    &[
        PixelCorner,
        IntegerVertices,
        NoFillRule,
        ShortBoundingBox,
        UpsideDown,
        SwappedRedBlue,
        ExtraGamma,
        DropClippedTriangles,
    ],
    &[NoDepthTest, ReversedDepthTest],
    &[IntegerAspect, FovInDegrees, ViewportOneShort, NoNearClip, ReversedCulling],
    &[AffineInterpolation, RotatedWeights],
    &[
        ModelMatrixNormals,
        UnnormalizedNormals,
        UnclampedDiffuse,
        ReversedLight,
        LightInWrongSpace,
        ConstantView,
        AmbientPerLight,
        WrappedBytes,
    ],
    &[FlippedTexture, HalfTexel, SwappedUv],
    &[NoMipmaps],
];

#[test]
fn each_step_shows_its_own_mistakes_and_needs_no_later_step() {
    let mut cpu = CpuRenderer::default();
    for (seed, (number, step)) in
        [0, 1, 77].into_iter().flat_map(|seed| ALL.iter().enumerate().map(move |step| (seed, step)))
    {
        let loaded = step.scene(seed);
        let right = cpu.render(&loaded, Size::VGA);
        let mut picture_with = |mistakes: &[Mistake]| {
            let mut wrong = loaded.clone();
            wrong.scene.cpu.mistakes = mistakes.to_vec();
            cpu.render(&wrong, Size::VGA)
        };
        let judged = |picture| {
            difference::compare(&mut CpuRenderer::default(), &loaded, [&right, &picture], &|| false).unwrap().comparison
        };
        for &mistake in SHOWN_BY[number] {
            let found = judged(picture_with(&[mistake]));
            assert!(found.wrong > 5 * found.most_wrong(), "seed {seed}, {}: {mistake:?} passes: {found:?}", step.name);
        }
        // The first two steps are drawn with no matrix at all, so a wrong one has no meaning there.
        let later: Vec<Mistake> = SHOWN_BY[number + 1..]
            .concat()
            .into_iter()
            .filter(|mistake| ![IntegerAspect, FovInDegrees, ViewportOneShort].contains(mistake))
            .collect();
        assert!(judged(picture_with(&later)).agree, "seed {seed}: {} needs a later step", step.name);
    }
}

#[test]
fn every_mistake_but_those_of_srgb_and_shadows_has_a_step() {
    let others = [NoGamma, BlendEncoded, AverageEncoded, NoShadowBias, BlendWritesDepth];
    assert!(Mistake::ALL.iter().all(|mistake| others.contains(mistake) || SHOWN_BY.concat().contains(mistake)));
}

#[test]
fn an_optional_step_fails_whoever_leaves_its_topic_out() {
    let cases: [(Extra, &[&str]); 2] = [
        (Extra::Antialiasing, &["render.antialiasing=off", "render.antialiasing=ssaa", "render.samples=8"]),
        (Extra::Blending, &["render.transparency=in-order", "cpu.mistakes=blend-writes-depth"]),
    ];
    let mut cpu = CpuRenderer::default();
    for (seed, (extra, faults)) in [0, 1, 77].into_iter().flat_map(|seed| cases.map(|case| (seed, case))) {
        let loaded = with(&[extra]).last().unwrap().scene(seed);
        for fault in faults {
            let mut wrong = loaded.clone();
            wrong.scene = crate::import::apply_setting(&loaded.scene, fault).unwrap();
            let pictures = [&loaded, &wrong].map(|scene| cpu.render(scene, Size::VGA));
            let found = difference::compare(&mut cpu, &loaded, pictures.each_ref(), &|| false).unwrap().comparison;
            assert!(found.wrong > 5 * found.most_wrong(), "seed {seed}: {fault} passes: {found:?}");
        }
    }
}
