//! A driver that fails, and Khronos's reference compiler on every shader.

use super::driver::Tessellation;
use super::program::{MeshVariant, Variant};
use super::*;
use crate::scene::{AlphaMode, Choice, Features, Shading, Specular};
use crate::testing::{open, size};
use std::cell::Cell;
use std::ffi::{CStr, c_void};

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    NoMemoryForBuffers,
    Lost,
    LostWithoutSaying,
}

thread_local! {
    static FAULT: Cell<Fault> = const { Cell::new(Fault::None) };
    static ERROR: Cell<u32> = const { Cell::new(0) };
    static REAL: Cell<[*const c_void; 3]> = const { Cell::new([std::ptr::null(); 3]) };
}

fn real<F: Copy>(index: usize) -> F {
    unsafe { std::mem::transmute_copy(&REAL.get()[index]) }
}

extern "system" fn get_error() -> u32 {
    match (FAULT.get(), ERROR.take()) {
        (Fault::Lost, _) => glow::CONTEXT_LOST,
        (_, 0) => real::<extern "system" fn() -> u32>(0)(),
        (_, code) => code,
    }
}

extern "system" fn buffer_data(target: u32, size: isize, data: *const c_void, usage: u32) {
    match FAULT.get() {
        Fault::NoMemoryForBuffers => ERROR.set(glow::OUT_OF_MEMORY),
        _ => real::<extern "system" fn(u32, isize, *const c_void, u32)>(1)(target, size, data, usage),
    }
}

extern "system" fn is_texture(name: u32) -> u8 {
    if FAULT.get() == Fault::LostWithoutSaying { 0 } else { real::<extern "system" fn(u32) -> u8>(2)(name) }
}

/// Stands between the renderer and three of the driver's functions. They behave as usual until a fault is set.
pub fn faulty(name: &CStr, address: *const c_void) -> *const c_void {
    let (index, stand_in) = match name.to_bytes() {
        b"glGetError" => (0, get_error as *const c_void),
        b"glBufferData" => (1, buffer_data as *const c_void),
        b"glIsTexture" => (2, is_texture as *const c_void),
        _ => return address,
    };
    let mut real = REAL.get();
    real[index] = address;
    REAL.set(real);
    stand_in
}

#[test]
fn a_failed_upload_is_an_error_and_is_tried_again() {
    let (mut gl, loaded) = (GlRenderer::without_window().unwrap(), open("knot", &[]));
    FAULT.set(Fault::NoMemoryForBuffers);
    let error = gl.render(&loaded, size(40, 30)).unwrap_err().to_string();
    assert!(error.contains("mesh") && error.contains("out of memory"), "{error}");
    FAULT.set(Fault::None);
    assert!(gl.render(&loaded, size(40, 30)).unwrap().pixels.iter().any(|pixel| pixel[3] > 0));
}

#[test]
fn constants_change_no_picture_and_give_way_to_an_edit() {
    let mut plain = GlRenderer::without_window().unwrap();
    let mut steady = plain.with_built_in_shaders().unwrap();
    (steady.frames_until_steady, steady.driver.is_software) = (1, true);
    let scenes =
        [open("die", &[]), open("die", &["render.ambient=[0.7,0.7,0.7]"]), open("garden", &[]), open("volcano", &[])];
    for (loaded, frame) in scenes.iter().flat_map(|loaded| [(loaded, 0), (loaded, 1)]) {
        let [a, b] = [&mut plain, &mut steady].map(|gl| gl.render(loaded, size(120, 90)).unwrap().to_rgb_bytes());
        assert!(a.iter().zip(&b).filter(|(a, b)| a.abs_diff(**b) > 1).count() <= 6);
        assert_eq!(steady.programs.steady_count(), frame * loaded.world.draws.len());
    }
    let plans = calls::plan(&scenes[0], size(8, 8), SampleLayout::SINGLE, None, true);
    for (declared, _) in constants::of_draw(&plans[0], &scenes[0].world.draws[0]) {
        assert!(
            ShaderSources::built_in().any(|(_, text)| text.contains(&format!("uniform {declared};"))),
            "{declared}"
        );
    }
}

#[test]
fn a_lost_context_is_noticed_whether_or_not_it_says_so() {
    let (mut gl, loaded) = (GlRenderer::without_window().unwrap(), open("knot", &[]));
    for fault in [Fault::Lost, Fault::LostWithoutSaying] {
        FAULT.set(Fault::None);
        gl.start(&loaded, size(40, 30)).unwrap();
        FAULT.set(fault);
        for error in
            [gl.advance(None).unwrap_err(), gl.read_back().unwrap_err(), gl.render(&loaded, size(9, 9)).unwrap_err()]
        {
            assert!(error.to_string().contains("context was lost"), "{error}");
        }
    }
}

#[test]
fn somebody_elses_error_is_not_ours() {
    let mut gl = GlRenderer::without_window().unwrap();
    unsafe { gl.gl.enable(0xFFFF) };
    assert!(gl.render(&open("knot", &[]), size(40, 30)).is_ok());
}

#[test]
fn a_gpu_gets_a_heavy_frame_in_slices_and_gives_one_time_for_it() {
    let (mut gl, size) = (GlRenderer::without_window().unwrap(), size(60, 45));
    // Out of view, since only the count matters here.
    let loaded = open("herd", &["objects.0.grid.count=[32,32]", "camera.far=20"]);
    let whole = gl.render(&loaded, size).unwrap();
    gl.driver.is_software = false;
    gl.start(&loaded, size).unwrap();
    assert!(!gl.advance(Some(Duration::from_millis(40))).unwrap());
    while !gl.advance(Some(Duration::from_millis(40))).unwrap() {
        std::thread::yield_now();
    }
    assert_eq!(gl.read_back().unwrap(), whole);
    assert_eq!(gl.collect_times().0.len(), 1);

    gl.draw_and_finish(&open("knot", &[]), size).unwrap();
    gl.forget_last_time();
    assert_eq!(gl.collect_times(), (Vec::new(), false));
}

/// Every combination of stages with every shading and highlight. The switches and the lights are constants in `if`s
/// and loops, not in `#if`s, so each is tried at both ends.
fn variants() -> Vec<Variant> {
    let mut variants = vec![Variant::Covered, Variant::Sky { encode_srgb: false }, Variant::Sky { encode_srgb: true }];
    variants.extend([(1, 1), (8, 1), (1, 3)].map(|(multisamples, supersampling)| Variant::Resolve {
        encode_srgb: true,
        multisamples,
        supersampling,
    }));
    for tessellation in [None, Some(Tessellation::Core), Some(Tessellation::Extension)] {
        for (&shading, &specular) in
            Shading::ALL.iter().flat_map(|one| Specular::ALL.iter().map(move |other| (one, other)))
        {
            variants.extend([false, true].map(|on| {
                let features = Features {
                    shading,
                    specular,
                    vertex_colors: on,
                    texture: on,
                    mip_tint: on,
                    shininess_map: on,
                    normal_map: on,
                    reflection: on,
                    snow: on,
                    alpha: AlphaMode::ALL[(usize::from(on) + specular as usize) % 3],
                    vertex_alphas: on,
                    two_sided: on,
                    emission: on,
                    emission_map: on,
                };
                let (light_count, point_lights) = if on { (8, 0b1010_1010) } else { (0, 0) };
                Variant::Mesh(MeshVariant {
                    features,
                    has_geometry_shader: on || shading == Shading::Flat,
                    emits_points: on,
                    light_count,
                    point_lights,
                    shadows: if on { 0b0111_1111 } else { 0 },
                    soft_shadows: if on { 0b1100 } else { 0 },
                    orthographic: on,
                    encode_srgb: on,
                    tessellation,
                })
            }));
        }
    }
    variants
}

#[test]
fn khronos_reference_compiler_accepts_every_variant() {
    use rayon::prelude::*;
    // Code under an `#if` is checked only if some variant takes it. The variants take both sides of this one.
    let hides_code = |text: &str| text.replace("#if EMITS_POINTS\n", "").contains("#if");
    assert!(ShaderSources::built_in().all(|(_, text)| text.is_ascii() && !hides_code(text) && !text.contains('\\')));
    variants().into_par_iter().for_each(|variant| {
        let (folder, mut command) = (tempfile::tempdir().unwrap(), std::process::Command::new("glslangValidator"));
        for (_, name, source) in variant.sources(&ShaderSources::default()).unwrap() {
            std::fs::write(folder.path().join(name), source.text).unwrap();
            command.arg(name);
        }
        let output = command.arg("-l").current_dir(folder.path()).output().expect("this test needs glslangValidator");
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && !log.contains("WARNING") && !log.contains("ERROR"), "{log}");
    });
}
