//! OpenGL against Close2GL, and the tools built on the two.

use super::diagnose::{Verdict, diagnose};
use super::difference::{Comparison, Tolerance, compare_strictly};
use crate::builtin::scenes;
use crate::cpu::mistakes::Stage;
use crate::cpu::{CpuRenderer, Matrices};
use crate::gl::{self, GlRenderer, ShaderSources};
use crate::scene::*;
use crate::testing::*;
use glam::{Vec2, Vec3};
use proptest::prelude::*;
use std::path::Path;

fn opengl() -> GlRenderer {
    GlRenderer::without_window().expect("these tests need OpenGL")
}

fn cpu_picture(loaded: &LoadedScene, size: Size) -> Picture {
    CpuRenderer::default().render(loaded, size)
}

fn compare_both(gl: &mut GlRenderer, loaded: &LoadedScene, size: Size) -> Comparison {
    compare_strictly(&gl.render(loaded, size).unwrap(), &cpu_picture(loaded, size), Tolerance::for_scene(loaded))
}

fn assert_agree(gl: &mut GlRenderer, input: &str, settings: &[&str]) {
    let found = compare_both(gl, &open(input, settings), size(401, 303));
    assert!(found.agree && found.covered > 0, "{input} {settings:?}: {found:?}");
}

fn differs(a: &Picture, b: &Picture) -> bool {
    !compare_strictly(a, b, Tolerance { channel: 4, differing_percent: 0.1 }).agree
}

#[test]
fn every_built_in_scene_agrees_and_needs_no_note() {
    let mut gl = opengl();
    for scene in scenes::ALL {
        assert_agree(&mut gl, scene.name, &[]);
        let loaded = open(scene.name, &[]);
        assert!(loaded.warnings().is_empty() && loaded.world.notes.is_empty(), "{}", scene.name);
    }
    for lesson in &scenes::ALL[scenes::PLAIN_COUNT..] {
        assert!(
            open(lesson.name, &[])
                .scene
                .lesson
                .is_some_and(|text| !text.text.is_empty() && !text.things_to_try.is_empty())
        );
    }
    for name in crate::builtin::MESHES {
        assert_agree(&mut gl, &format!("builtin:{name}"), &[]);
    }
}

#[test]
fn the_renderers_agree_on_any_settings_from_any_viewpoint_at_any_size() {
    let gl = std::cell::RefCell::new(opengl());
    proptest!(seeded(150), |(scene in any_scene(), width in 300..500_u32, height in 250..400_u32)| {
        let found = compare_both(&mut gl.borrow_mut(), &load(scene), size(width, height));
        prop_assert!(found.agree, "{found:?}");
    });
}

#[test]
fn the_renderers_agree_on_any_effects_with_any_settings() {
    let gl = std::cell::RefCell::new(opengl());
    proptest!(seeded(120), |(scene in any_scene_with_effects(), width in 150..250_u32, height in 120..200_u32)| {
        let (mut loaded, mut cpu, size) = (load(scene), CpuRenderer::default(), size(width, height));
        gl.borrow().driver.fit(&mut loaded);
        let pictures = [cpu.render(&loaded, size), gl.borrow_mut().render(&loaded, size).unwrap()];
        let found = super::difference::compare(&mut cpu, &loaded, pictures.each_ref(), &|| false).unwrap().comparison;
        prop_assert!(found.agree, "{found:?}");
    });
}

#[test]
fn every_setting_changes_both_pictures_alike() {
    let mut gl = opengl();
    let cases = [
        (
            "knot",
            "render.mode=points render.shading=flat render.specular=blinn render.cull=front render.front_face=cw render.visibility=none",
        ),
        (
            "knot",
            "render.srgb=true render.ambient=[0.5,0,0] render.background=[0,0,1] camera.hfov=30 camera.projection=orthographic camera.near=3",
        ),
        (
            "knot",
            "lights.0.enabled=false lights.0.position=[0,0,1] objects.0.scale=[-1,1,1] objects.0.up_axis=z objects.0.material.snow_altitude=0",
        ),
        ("lights", "lights.0.attenuation=[1,1,1] objects.0.material.shininess=0 objects.0.visible=false"),
        (
            "cylinders",
            "objects.0.children.0.cylinder.caps=false objects.0.children.0.cylinder.segments=5 objects.0.grid={count=[2,2],spacing=1}",
        ),
        (
            "die",
            "render.maps.texture=false render.maps.shininess=false render.maps.reflection=false render.maps.normal=false render.maps.displacement=true",
        ),
        (
            "die",
            "objects.0.material.normal_inverted=true objects.0.material.normal_strength=2 objects.0.scale=[1,1,-1] environment.show=false",
        ),
        (
            "die",
            "environment.faces=builtin:labelled-cube objects.0.material.uv_scale=[2,1] render.tint_mip_levels=true",
        ),
        ("floor", "render.tint_mip_levels=true"),
        (
            "displacement",
            "objects.0.displacement.recompute_normals=false objects.0.displacement.sampling=single objects.0.displacement.scale=-0.1",
        ),
        ("volcano", "objects.0.heightmap.height=2 objects.0.heightmap.size=6 render.shading=gouraud"),
        ("painter", "render.visibility=zbuffer"),
        (
            "knot",
            "render.antialiasing=msaa render.antialiasing=ssaa lights.0.shadow={} objects.0.material.emission=[0,0,0.5] objects.0.material.unlit=true",
        ),
        (
            "transparency",
            "render.transparency=in-order objects.0.material.opacity=0.2 objects.0.material.alpha=opaque objects.3.material.alpha_cutoff=1 render.srgb=true",
        ),
        (
            "shadows",
            "lights.0.shadow.bias=0.5 lights.0.shadow.resolution=64 lights.0.shadow.filter=pcf lights.0.shadow.radius=1 lights.0.position=[0,2,1]",
        ),
        ("faces", "objects.1.morph.weights=[0,1,0] objects.1.morph.faces=[3,2,1]"),
    ];
    for (name, settings) in cases {
        let before = cpu_picture(&open(name, &[]), size(401, 303));
        for setting in settings.split(' ') {
            assert_agree(&mut gl, name, &[setting]);
            assert!(differs(&before, &cpu_picture(&open(name, &[setting]), size(401, 303))), "{name} {setting}");
        }
    }
}

#[test]
fn wide_lines_and_large_points_agree_and_a_driver_without_wide_lines_gets_them_too() {
    let mut gl = opengl();
    for (mode, key) in [("render.mode=wireframe", "line_width"), ("render.mode=points", "point_size")] {
        for (name, width) in [("cube", 2), ("clipping", 3), ("knot", 4), ("cube", 16)] {
            let settings = [mode, &format!("render.{key}={width}")];
            assert_agree(&mut gl, name, &settings);
            assert!(differs(
                &cpu_picture(&open(name, &settings), size(200, 150)),
                &cpu_picture(&open(name, &[mode]), size(200, 150))
            ));
        }
    }
    gl.driver.widest_line_px = 1;
    for width in ["render.line_width=2", "render.line_width=5"] {
        let loaded = open("cube", &["render.mode=wireframe", width]);
        let pictures = [gl.render(&loaded, Size::VGA).unwrap(), cpu_picture(&loaded, Size::VGA)];
        let [theirs, ours] =
            pictures.each_ref().map(|picture| picture.pixels.iter().filter(|pixel| pixel[3] > 0).count());
        assert!(theirs.abs_diff(ours) < ours / 50, "{width}: {theirs} against {ours}");
    }
}

#[test]
fn the_outside_view_ends_in_the_ndc_cube_and_has_no_jump_on_the_way() {
    let camera = open("clipping", &[]).scene.camera;
    let at = |space: f32| super::outside::Spaces::new(camera, Size::VGA, space);
    let (point, matrices) = (Vec3::new(0.4, -0.2, -1.0), Matrices::new(&camera, Size::VGA));
    let clip = matrices.clip_from_world * point.extend(1.0);
    let away = Vec3::new(1.0, 1.0, -1.0);
    let expected =
        [point, matrices.view_from_world.transform_point3(point), clip.truncate() * away, clip.project() * away];
    for (space, expected) in [0.0, 1.0, 2.0, 3.0].into_iter().zip(expected) {
        for near_it in [space, (space - 1e-4_f32).max(0.0), (space + 1e-4).min(3.0)] {
            assert!(at(near_it).point(point).abs_diff_eq(expected, 2e-3), "{near_it}");
        }
    }
}

#[test]
fn every_filter_and_wrap_agrees_on_an_image_that_is_no_power_of_two() {
    let (mut gl, folder) = (opengl(), tempfile::tempdir().unwrap());
    let path = folder.path().join("odd.png");
    image::RgbImage::from_fn(75, 43, |x, y| {
        image::Rgb([(x * 37 + y * 11) as u8, (y * 6) as u8, if (x / 5 + y / 7) % 2 == 0 { 250 } else { 20 }])
    })
    .save(&path)
    .unwrap();
    let mut pictures = Vec::new();
    for (filter, wrap) in
        Filter::ALL.iter().flat_map(|filter| Wrap::ALL.iter().map(move |wrap| (filter.key(), wrap.key())))
    {
        let own = [
            format!("render.filter={filter}"),
            format!("render.wrap={wrap}"),
            format!("objects.0.material.texture={}", path.display()),
        ];
        let settings = [
            &*own[0],
            &own[1],
            &own[2],
            "objects.0.material.uv_scale=[-3,5]",
            "camera.eye=[0.3,0.5,1.3]",
            "objects.0.material.uv_scale.0=3",
        ];
        assert_agree(&mut gl, "perspective-correction", &settings);
        assert_agree(&mut gl, "perspective-correction", &[&settings[..4], &["render.srgb=true"]].concat());
        pictures.push(cpu_picture(&open("perspective-correction", &settings), size(200, 150)));
    }
    assert!((0..pictures.len()).all(|a| (0..a).all(|b| pictures[a] != pictures[b])));
}

#[test]
fn tessellation_agrees_at_any_levels_and_without_tessellation_shaders() {
    let mut gl = opengl();
    for (inner, outer) in [(1, 1), (1, 4), (2, 1), (5, 5), (6, 13), (17, 4), (33, 64), (64, 64)] {
        let levels = [format!("objects.0.displacement.inner={inner}"), format!("objects.0.displacement.outer={outer}")];
        for mode in ["render.mode=solid", "render.mode=wireframe"] {
            assert_agree(&mut gl, "displacement", &[&levels[0], &levels[1], mode]);
        }
    }
    assert_agree(&mut gl, "displacement", &["render.shading=flat", "render.indexed=false"]);
    assert!(!gl.start(&open("displacement", &[]), size(8, 8)).unwrap().used_cpu_tessellation);
    gl.driver.tessellation = None;
    assert!(gl.start(&open("displacement", &[]), size(8, 8)).unwrap().used_cpu_tessellation);
    assert_agree(&mut gl, "displacement", &[]);
}

#[test]
fn displacement_changes_the_silhouette_and_a_normal_map_does_not() {
    let mut gl = opengl();
    let mut outlines = |normal: bool, displacement: bool| {
        let loaded = open(
            "die",
            &["environment.show=false", &format!("render.maps={{normal={normal},displacement={displacement}}}")],
        );
        [gl.render(&loaded, Size::VGA).unwrap(), cpu_picture(&loaded, Size::VGA)]
            .map(|picture| picture.pixels.iter().map(|pixel| pixel[3]).collect::<Vec<_>>())
    };
    let (plain, bumped, displaced) = (outlines(false, false), outlines(true, false), outlines(false, true));
    assert!(plain == bumped);
    for (plain, displaced) in plain.iter().zip(&displaced) {
        assert!(plain.iter().zip(displaced).filter(|(a, b)| a != b).count() > 200);
    }
}

#[test]
fn a_heavy_frame_can_be_drawn_in_slices_and_old_objects_are_freed() {
    let (mut gl, loaded, size) = (opengl(), open("herd", &["objects.0.grid.count=[10,10]"]), size(120, 90));
    gl.render(&open("knot", &[]), size).unwrap();
    let (objects_before, whole) = (gl.object_count(), gl.render(&loaded, size).unwrap());
    gl.start(&loaded, size).unwrap();
    let slices = 1 + (0..).take_while(|_| !gl.advance(Some(std::time::Duration::ZERO)).unwrap()).count();
    gl.present().unwrap();
    assert_eq!((slices > 1, gl.read_back_shown().unwrap()), (gl.driver.is_software, whole));
    gl.render(&open("knot", &[]), size).unwrap();
    assert_eq!(gl.object_count(), objects_before);
}

#[test]
fn timer_queries_come_in_without_waiting() {
    let mut gl = opengl();
    gl.driver.is_software = false;
    gl.draw_and_finish(&open("knot", &[]), Size::VGA).unwrap();
    let (times_ms, is_waiting) = gl.collect_times();
    assert_eq!((times_ms.len(), is_waiting), (1, false));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn close2gls_matrices_equal_the_librarys(scene in any_scene(), hfov in proptest::option::of(20.0..120.0_f32)) {
        let camera = Camera { hfov_degrees: hfov, ..scene.camera }.repaired().0;
        prop_assert_eq!(Matrices::new(&camera, size(333, 211)).clip_from_world, gl::matrices::clip_from_world(&camera, size(333, 211)));
    }

    #[test]
    fn picking_a_projected_point_gives_its_weights_back(eye in any_point(6.0), a in -0.5..1.0_f32, b in 0.01..0.5_f32, is_orthographic in any::<bool>()) {
        prop_assume!(eye.z.abs() > 2.5 && a.abs() > 0.01 && (1.0 - a - b).abs() > 0.01);
        let mut loaded = open("faces", &["objects.0.rotate=[10,-15,30]"]);
        (loaded.scene.camera.eye, loaded.scene.camera.projection) = (eye, Projection::ALL[usize::from(is_orthographic)]);
        let weights = Vec3::new(a, b, 1.0 - a - b);
        let point = loaded.world.draws[0].world_from_model.transform_point3(selector::point_at(weights));
        let ndc: Vec2 = Matrices::new(&loaded.scene.camera, size(300, 200)).clip_from_world.project_point3(point).truncate();
        match selector::pick(&loaded, ndc, 1.5) {
            Some(picked) => prop_assert!(picked.abs_diff_eq(weights, 1e-3), "{picked} {weights}"),
            None => prop_assert!(weights.min_element() < 0.0),
        }
    }
}

fn made_with(loaded: &LoadedScene, mistakes: &[Mistake]) -> Picture {
    let mut wrong = loaded.clone();
    wrong.scene.cpu.mistakes = mistakes.to_vec();
    cpu_picture(&wrong, size(240, 180))
}

#[test]
fn each_mistake_changes_the_image_in_its_own_way_and_is_named() {
    for &mistake in Mistake::ALL {
        let loaded = scene_for(mistake);
        let found = diagnose(&mut CpuRenderer::default(), &loaded, &made_with(&loaded, &[mistake]), &|| false).unwrap();
        assert_eq!((found.verdict, found.mistakes, found.alternatives), (Verdict::Explained, vec![mistake], vec![]));
    }
}

#[test]
fn two_and_three_mistakes_are_found_together_and_a_foreign_one_is_not_blamed_on_any() {
    let (loaded, mut cpu) = (open("cube", &[]), CpuRenderer::default());
    for mistakes in [
        &[Mistake::AffineInterpolation, Mistake::UpsideDown][..],
        &[Mistake::PixelCorner, Mistake::SwappedRedBlue, Mistake::FlippedTexture],
    ] {
        assert_eq!(diagnose(&mut cpu, &loaded, &made_with(&loaded, mistakes), &|| false).unwrap().mistakes, mistakes);
    }
    let other_light = made_with(&open("cube", &["lights.0.direction=[1,0,0]"]), &[Mistake::UpsideDown]);
    let found = diagnose(&mut cpu, &loaded, &other_light, &|| false).unwrap();
    let named: Vec<_> = found.findings.iter().map(|finding| (finding.stage, finding.mistake)).collect();
    assert_eq!(named, [(Stage::Placement, Some(Mistake::UpsideDown)), (Stage::Lighting, None)]);
}

fn altered(file: &str, from: &str, to: &str) -> ShaderSources {
    let text = ShaderSources::built_in().find(|(name, _)| *name == file).unwrap().1;
    assert!(text.contains(from), "{file} no longer has {from}");
    ShaderSources::edited(Path::new("mine"), [(file.to_owned(), text.replace(from, to))])
}

#[test]
fn mistakes_made_in_opengls_shaders_are_diagnosed() {
    let position = "vec4(v.position, 1.0);";
    let snapped = "gl_Position.xy = (roundEven((gl_Position.xy / gl_Position.w + 1.0) * vec2(160, 120)) / vec2(160, 120) - 1.0) * gl_Position.w;";
    let cases = [
        (Mistake::AffineInterpolation, altered("varyings.glsl", "vec2 uv", "noperspective vec2 uv")),
        (Mistake::FlippedTexture, altered("vertex.glsl", "v.uv = uv *", "v.uv = vec2(uv.x, 1.0 - uv.y) *")),
        (
            Mistake::ModelMatrixNormals,
            altered("vertex.glsl", "normal_matrix * normal", "mat3(world_from_model) * normal"),
        ),
        (Mistake::UnnormalizedNormals, altered("mesh.frag", "unit(v.normal)", "v.normal")),
        (
            Mistake::UnclampedDiffuse,
            altered("lighting.glsl", "max(dot(normal, to_light), 0.0)", "dot(normal, to_light)"),
        ),
        (Mistake::SwappedRedBlue, altered("mesh.frag", "write_color(color)", "write_color(color.bgr)")),
        (Mistake::NoGamma, altered("output.glsl", "ENCODE_SRGB ?", "false ?")),
        (
            Mistake::PixelCorner,
            altered("vertex.glsl", position, &format!("{position} gl_Position.xy += gl_Position.w / vec2(320, 240);")),
        ),
        (Mistake::IntegerVertices, altered("vertex.glsl", position, &format!("{position} {snapped}"))),
    ];
    let mut gl = opengl();
    for (mistake, sources) in cases {
        // A shader cannot reach the cleared background, so that is black.
        let mut loaded = scene_for(mistake);
        loaded.scene.render.background = Vec3::ZERO;
        gl.set_shaders(sources).unwrap();
        let image = gl.render(&loaded, size(320, 240)).unwrap();
        assert_eq!(gl.shader_error(), None);
        assert_eq!(diagnose(&mut CpuRenderer::default(), &loaded, &image, &|| false).unwrap().mistakes, [mistake]);
    }
}

#[test]
fn a_broken_shader_is_reported_by_file_and_line_while_the_last_good_one_draws() {
    let (mut gl, loaded) = (opengl(), open("knot", &[]));
    gl.set_shaders(altered("mesh.frag", "write_color(color)", "write_color(vec3(0, 1, 0))")).unwrap();
    let green = gl.render(&loaded, size(40, 30)).unwrap();
    assert!(green.pixels.contains(&[0, 255, 0, 255]));
    let error = gl
        .set_shaders(altered("lighting.glsl", "struct Illumination {", "struct Illumination { oops"))
        .unwrap_err()
        .to_string();
    assert!(error.contains("lighting.glsl:4: "), "{error}");
    assert_eq!(gl.render(&loaded, size(40, 30)).unwrap(), green);
}

#[test]
fn an_exported_scene_draws_the_same_picture_again() {
    for name in ["cylinders", "projection"] {
        let (loaded, folder) = (open(name, &[]), tempfile::tempdir().unwrap());
        super::export::write_folder(folder.path(), &loaded, Size::VGA).unwrap();
        let objects = vec![Object::with_mesh(folder.path().join("world.obj").to_str().unwrap())];
        let again = cpu_picture(&load(Scene { objects, ..loaded.scene.clone() }), Size::VGA);
        assert!(!differs(&again, &Picture::open(folder.path().join("reference.png")).unwrap()), "{name}");

        let numbers: serde_json::Value =
            serde_json::from_slice(&std::fs::read(folder.path().join("scene.json")).unwrap()).unwrap();
        assert_eq!(numbers["clip_from_view"][3], serde_json::json!([0.0, 0.0, -1.0, 0.0]));
        assert!(super::export::write_folder(folder.path(), &loaded, Size::VGA).is_err());
    }
}
