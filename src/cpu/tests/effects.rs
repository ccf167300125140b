//! Antialiasing, alpha and shadows, against values worked out by hand.

use super::*;

/// A black picture with white from its left side to `right_px`.
fn half_plane(right_px: f32, settings: impl Fn(&mut Render)) -> LoadedScene {
    let corners = [[-9.0, -9.0], [right_px, -9.0], [right_px, 9.0], [-9.0, 9.0]].map(|at| Vec2::from(at).extend(0.0));
    let mut loaded = flat_scene(corners.to_vec(), vec![[0, 1, 2], [0, 2, 3]], size(4, 4));
    loaded.scene.render.background = Vec3::ZERO;
    settings(&mut loaded.scene.render);
    loaded
}

/// The same by every rasterizer.
fn color_at(loaded: &LoadedScene, size: Size, [x, y]: [u32; 2]) -> [u8; 3] {
    let found = render(loaded, size).rgb(x, y).unwrap();
    for &rasterizer in Rasterizer::ALL {
        assert_eq!(render(&with_rasterizer(loaded, rasterizer), size).rgb(x, y), Some(found), "{rasterizer:?}");
    }
    assert_eq!(inspect(loaded, size, [x, y], &|| false).unwrap().cpu, found);
    found
}

#[test]
fn a_pixel_is_the_mean_of_its_samples_and_with_srgb_of_their_light() {
    use Antialiasing::{Msaa, Off, Ssaa};
    // The edge lies 0.3 of the way across the third column.
    let cases =
        [(Off, 4, 0), (Msaa, 2, 128), (Msaa, 4, 64), (Msaa, 8, 64), (Ssaa, 4, 128), (Ssaa, 9, 85), (Ssaa, 16, 64)];
    for (method, samples, expected) in cases {
        let loaded = half_plane(2.3, |render| (render.antialiasing, render.samples) = (method, samples));
        assert_eq!(color_at(&loaded, size(4, 4), [2, 1]), [expected; 3], "{method:?} {samples}");
    }
    let loaded = half_plane(2.5, |render| (render.antialiasing, render.srgb) = (Msaa, true));
    assert_eq!(color_at(&loaded, size(4, 4), [2, 1]), [188; 3]);
}

#[test]
fn multisampling_shades_a_pixel_once_and_supersampling_each_sample() {
    let fragments = |method: Antialiasing| {
        let corners = [[-9.0, -9.0], [30.0, -9.0], [-9.0, 30.0]].map(|at| Vec2::from(at).extend(0.0));
        let mut loaded = flat_scene(corners.to_vec(), vec![[0, 1, 2]], size(4, 4));
        (loaded.scene.render.antialiasing, loaded.scene.cpu.driver) =
            (method, Some(DriverChoices { guard_band: 16.0, ..Default::default() }));
        census(&loaded, size(4, 4), &|| false).unwrap().fragments
    };
    assert_eq!([Antialiasing::Off, Antialiasing::Msaa, Antialiasing::Ssaa].map(fragments), [16, 16, 64]);
}

#[test]
fn the_nearer_pane_counts_for_most_only_when_sorted() {
    let pane = |z: f32, color: &str| {
        format!("{{mesh='builtin:square',translate=[0,0,{z}],material={{alpha='blend',opacity=0.6,diffuse={color}}}}}")
    };
    let objects = format!("objects=[{},{}]", pane(0.5, "[1,0,0]"), pane(0.0, "[0,0,1]"));
    let seen = |settings: &[&str]| {
        let loaded = open("transparency", &[&[&objects, "render.background=[0,0,0]"], settings].concat());
        color_at(&loaded, size(40, 30), [18, 12])
    };
    assert_eq!(seen(&[]), [153, 0, 61]);
    assert_eq!(seen(&["render.transparency=in-order"]), [61, 0, 153]);
    assert_eq!(seen(&["render.transparency=in-order", "cpu.mistakes=blend-writes-depth"]), [153, 0, 0]);
    assert_eq!(seen(&["render.srgb=true"]), [203, 0, 134]);
}

#[test]
fn alpha_does_nothing_unless_the_material_asks_for_it() {
    let folder = tempfile::tempdir().unwrap();
    let textured = |name: &str, alpha: fn(u32) -> u8| {
        let path = folder.path().join(name);
        image::RgbaImage::from_fn(64, 64, |x, y| image::Rgba([x as u8 * 4, y as u8 * 4, 99, alpha(x + y)]))
            .save(&path)
            .unwrap();
        render(&open("floor", &[&format!("objects.0.material.texture={}", path.display())]), size(160, 120))
    };
    assert_eq!(textured("holes.png", |place| (place % 3 * 127) as u8), textured("solid.png", |_| 255));
}

#[test]
fn a_shadow_leaves_the_ambient_light_and_a_cut_out_casts_its_shape() {
    let roof = |material: &str| {
        let objects = format!(
            "objects=[{{mesh='builtin:plane',scale=3}},{{mesh='builtin:plane',translate=[0,2,0],material={material}}}]"
        );
        let view =
            ["camera.eye=[0,1,0.1]", "camera.target=[0,0,0]", "camera.vfov=80", "render.ambient=[0.25,0.25,0.25]"];
        let picture = |light: &str| {
            let light = format!("lights=[{{{light},shadow={{filter='hard'}}}}]");
            render(&open("shadows", &[&view[..], &[&objects, &light]].concat()), size(60, 60))
        };
        ["direction=[0,1,0]", "position=[0,9,0]"]
            .map(|light| picture(light).pixels.iter().filter(|pixel| pixel[..3] == [51; 3]).count())
    };
    assert_eq!(roof("{}"), [3600; 2]);
    assert_eq!(roof("{alpha='blend'}"), [0; 2]);
    assert!(roof("{alpha='mask',texture='builtin:lattice'}").iter().all(|dark| (600..3000).contains(dark)));
}

#[test]
fn a_back_face_is_lit_only_when_two_sided_and_emission_needs_no_light() {
    for shading in ["phong", "gouraud", "flat"] {
        let from_behind = |material: &str| {
            let objects = format!("objects=[{{mesh='builtin:square',material={material}}}]");
            let view = ["camera.eye=[0,0,-4]", "lights=[{direction=[0,0,-1]}]", "render.ambient=[0,0,0]"];
            let shading = format!("render.shading={shading}");
            color_at(&open("transparency", &[&view[..], &[&objects, &shading]].concat()), size(40, 30), [20, 13])
        };
        assert_eq!(from_behind("{diffuse=[1,1,1]}"), [0; 3]);
        assert_eq!(from_behind("{diffuse=[1,1,1],two_sided=true}"), [255; 3]);
        assert_eq!(from_behind("{emission=[0.2,0,1]}"), [51, 0, 255]);
    }
}

#[test]
fn too_many_samples_or_shadow_texels_are_refused_before_they_are_allocated() {
    let render = Render { antialiasing: Antialiasing::Msaa, samples: 8, ..Render::default() };
    let error = render.sample_layout(size(16_000, 16_000)).unwrap_err().to_string();
    assert!(error.contains("8× MSAA") && error.contains("the limit is"), "{error}");

    let mut scene = open("shadows", &["lights.0.position=[0,3,0]"]).scene;
    scene.lights[0].shadow = Some(Shadow { resolution: 8192, ..Shadow::default() });
    let error = crate::import::Assets::default().load(scene).err().unwrap().to_string();
    assert!(error.contains("shadow maps"), "{error}");
}
