//! What the unit tests share.

use crate::import::{self, Assets};
use crate::scene::*;
use glam::Vec3;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use std::sync::Mutex;

/// The same cases on every run. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for more, or others.
pub fn seeded(cases: u32) -> Config {
    let asked = Config::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { asked.cases } else { cases };
    let rng_seed = if asked.rng_seed == RngSeed::Random { RngSeed::Fixed(2026) } else { asked.rng_seed };
    Config { cases, rng_seed, failure_persistence: None, max_shrink_iters: 60, ..asked }
}

/// Shared, so that the built-in images are made once.
static ASSETS: Mutex<Option<Assets>> = Mutex::new(None);

fn with_assets<T>(work: impl FnOnce(&mut Assets) -> T) -> T {
    work(ASSETS.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).get_or_insert_default())
}

pub fn open(input: &str, settings: &[&str]) -> LoadedScene {
    let settings: Vec<String> = settings.iter().map(|setting| setting.to_string()).collect();
    with_assets(|assets| import::open(input, &settings, &Scene::default(), 4.0 / 3.0, assets)).unwrap().loaded
}

pub fn load(scene: Scene) -> LoadedScene {
    with_assets(|assets| assets.load(scene)).unwrap()
}

pub fn size(width: u32, height: u32) -> Size {
    Size::new(width, height).unwrap()
}

fn any_of<C: Choice + std::fmt::Debug>() -> impl Strategy<Value = C> {
    select(C::ALL)
}

pub fn any_point(reach: f32) -> impl Strategy<Value = Vec3> {
    [-reach..reach, -reach..reach, -reach..reach].prop_map(Vec3::from)
}

/// A built-in scene with any settings, seen from anywhere, inside its models too.
pub fn any_scene() -> impl Strategy<Value = Scene> {
    let names = select(
        &["knot", "cube", "clipping", "cylinders", "lights", "floor", "die", "volcano", "projection", "painter"][..],
    );
    let drawing = (any_of(), any_of(), any_of(), any_of(), any_of(), any_of());
    let sampling = (any_of().prop_map(Some), any_of().prop_map(Some), any::<bool>(), any::<bool>(), any_of());
    (names, drawing, sampling, any_point(1.2), any_point(0.15)).prop_map(|(name, drawing, sampling, eye, aim)| {
        let mut scene = open(name, &[]).scene;
        let (render, camera) = (&mut scene.render, &mut scene.camera);
        (render.mode, render.shading, render.specular, render.cull, render.front_face, render.visibility) = drawing;
        (render.filter, render.wrap, render.srgb, render.indexed, camera.projection) = sampling;
        (camera.eye, camera.target) =
            (camera.target + eye * camera.distance(), camera.target + aim * camera.distance());
        scene
    })
}

/// The same, with any antialiasing, alpha, shadows, two-sided lighting and emission.
pub fn any_scene_with_effects() -> impl Strategy<Value = Scene> {
    let sampling = (any_of::<Antialiasing>(), 0..3_usize, any_of(), select(&[1, 1, 1, 4, 16][..]));
    let image = || select(&[None, None, Some("builtin:leaf"), Some("builtin:lattice")][..]);
    let material = || (any_of(), 0.3..1.2_f32, image(), any::<bool>(), proptest::option::of(any_point(0.3)));
    let shadow = || (32..300_u32, any_of(), proptest::option::of(0.02..0.2_f32), proptest::option::of(any_point(4.0)));
    let (materials, shadows) = ([material(), material()], [(); 2].map(|()| proptest::option::of(shadow())));
    (any_scene(), sampling, materials, shadows).prop_map(|(mut scene, sampling, materials, shadows)| {
        let (render, (method, count, transparency, anisotropy)) = (&mut scene.render, sampling);
        (render.antialiasing, render.samples) = (method, method.sample_counts()[count]);
        (render.transparency, render.anisotropy) = (transparency, anisotropy);
        for (object, (alpha, opacity, image, two_sided, glow)) in scene.objects.iter_mut().zip(materials.iter().cycle())
        {
            let keys = &mut object.material;
            (keys.alpha, keys.opacity, keys.two_sided) = (Some(*alpha), Some(opacity.min(1.0)), Some(*two_sided));
            keys.emission = glow.map(Vec3::abs);
            keys.texture = image.map(String::from).or(keys.texture.take());
        }
        for (light, shadow) in scene.lights.iter_mut().zip(shadows) {
            let Some((resolution, filter, bias, position)) = shadow else { continue };
            light.shadow = Some(Shadow { resolution, filter, bias, ..Shadow::default() });
            light.position = position.or(light.position);
        }
        scene
    })
}

/// What some legal driver might choose.
pub fn any_choices() -> impl Strategy<Value = DriverChoices> {
    let coverage = (4..=12_u32, any::<[bool; 2]>(), select(&[1.0, 2.0, 16.0][..]));
    let sampling = (any_of(), any_of(), select(&[1.0, 1.0, 2.0, 2.5][..]), select(&[0, 8, 8, 10][..]), any::<bool>());
    (coverage, sampling).prop_map(|(coverage, sampling)| {
        let mut choices = DriverChoices::default();
        (choices.subpixel_bits, [choices.left_edge_owns, choices.bottom_edge_owns], choices.guard_band) = coverage;
        let DriverChoices { mip_scale, mip_log, mip_mix_sharpness, filter_weight_bits, filters_in_bytes, .. } =
            &mut choices;
        (*mip_scale, *mip_log, *mip_mix_sharpness, *filter_weight_bits, *filters_in_bytes) = sampling;
        choices
    })
}

/// A scene on which the mistake shows.
pub fn scene_for(mistake: Mistake) -> LoadedScene {
    match mistake {
        Mistake::AffineInterpolation | Mistake::FlippedTexture | Mistake::SwappedUv | Mistake::RotatedWeights => {
            open("perspective-correction", &[])
        }
        Mistake::HalfTexel => open("perspective-correction", &["objects.0.material.uv_scale=[0.2,0.2]"]),
        Mistake::NoMipmaps => open("floor", &[]),
        Mistake::NoFillRule => open("fill-rule", &[]),
        Mistake::NoNearClip | Mistake::DropClippedTriangles => open("clipping", &[]),
        Mistake::ModelMatrixNormals => open("cylinders", &[]),
        Mistake::UnnormalizedNormals => open("shading", &["render.shading=phong"]),
        Mistake::NoGamma => open("srgb", &[]),
        Mistake::BlendWritesDepth => open("transparency", &["render.transparency=in-order"]),
        Mistake::BlendEncoded => open("transparency", &["render.srgb=true"]),
        Mistake::AverageEncoded => open("antialiasing", &["render.srgb=true", "render.antialiasing=msaa"]),
        Mistake::NoShadowBias => open("shadows", &[]),
        _ => open("knot", &[]),
    }
}

/// Where two pictures differ, as text: a mark for each pixel round the first such place.
pub fn differences_as_text(a: &Picture, b: &Picture) -> String {
    let width = a.size.width as usize;
    let Some(first) = a.pixels.iter().zip(&b.pixels).position(|(a, b)| a != b) else { return String::new() };
    let (left, top) = ((first % width).saturating_sub(20), (first / width).saturating_sub(4));
    let mark = |index: usize| {
        if a.pixels[index] != b.pixels[index] {
            'X'
        } else if a.pixels[index][3] > 0 {
            'o'
        } else {
            '.'
        }
    };
    let row = |y: usize| (left..width.min(left + 60)).map(|x| mark(y * width + x)).chain(['\n']).collect::<String>();
    format!("from ({left}, {top}):\n{}", (top..(a.size.height as usize).min(top + 12)).map(row).collect::<String>())
}
