//! The GLM and OpenGL calls that would give the scene's matrices and state. An argument in a box can be dragged.

use crate::app::theme::short_number;
use crate::app::widgets::{ANY_NUMBER, number};
use crate::gl::names;
use crate::scene::*;
use eframe::egui::{self, Ui};
use std::ops::RangeInclusive;

struct Argument<'a> {
    value: &'a mut f32,
    range: RangeInclusive<f32>,
    speed: f32,
}

/// One line of code, with an argument at each `#`.
fn line<'a>(ui: &mut Ui, code: &str, arguments: impl IntoIterator<Item = Argument<'a>>) {
    ui.scope(|ui| {
        let style = ui.style_mut();
        (style.spacing.interact_size, style.spacing.item_spacing) = (egui::vec2(22.0, 16.0), egui::Vec2::ZERO);
        (style.spacing.button_padding, style.drag_value_text_style) =
            (egui::vec2(3.0, 0.0), egui::TextStyle::Monospace);
        ui.horizontal_wrapped(|ui| {
            let mut arguments = arguments.into_iter();
            for text in code.split('#') {
                ui.monospace(text);
                arguments.next().map(|Argument { value, range, speed }| {
                    ui.add(number(value, range, speed).custom_formatter(|value, _| short(value as f32)))
                });
            }
        });
    });
}

fn any(values: &mut [f32], speed: f32) -> impl Iterator<Item = Argument<'_>> {
    values.iter_mut().map(move |value| Argument { value, range: ANY_NUMBER, speed })
}

fn short(value: f32) -> String {
    short_number(value.into(), 0)
}

pub fn projection(ui: &mut Ui, camera: &mut Camera, size: Size) {
    let is_orthographic = camera.projection == Projection::Orthographic;
    let half = camera.half_slopes(size.aspect()) * if is_orthographic { camera.distance() } else { camera.near };
    let speed = camera.distance().max(1e-3) * 0.004;
    if is_orthographic || camera.hfov_degrees.is_some() {
        let (name, [x, y]) = (if is_orthographic { "ortho" } else { "frustum" }, half.to_array().map(short));
        line(ui, &format!("glm::{name}(-{x}, {x},"), []);
        line(ui, &format!("    -{y}, {y},"), []);
    } else {
        let angle = Argument { value: &mut camera.vfov_degrees, range: 1.0..=170.0, speed: 0.3 };
        line(ui, &format!("glm::perspective(glm::radians(#), {},", short(size.aspect())), [angle]);
    }
    let planes = [&mut camera.near, &mut camera.far].map(|value| Argument {
        speed: speed.max(*value * 0.004),
        value,
        range: 0.0..=1e9,
    });
    line(ui, "    #, #); // near, far", planes);
}

pub fn look_at(ui: &mut Ui, camera: &mut Camera) {
    let speed = camera.distance().max(1e-3) * 0.004;
    line(ui, "glm::lookAt(", []);
    line(ui, "    vec3(#, #, #), // eye", any(camera.eye.as_mut(), speed));
    line(ui, "    vec3(#, #, #), // target", any(camera.target.as_mut(), speed));
    line(ui, "    vec3(#, #, #)); // up", any(camera.up.as_mut(), 0.01));
}

pub fn model(ui: &mut Ui, object: &mut Object) {
    let copy = if object.grid == Grid::default() { "" } else { " * copy" };
    line(ui, &format!("M = glm::translate(parent{copy}, vec3(#, #, #));"), any(object.translate.as_mut(), 0.01));
    for (degrees, axis) in object.rotate_degrees.as_mut().iter_mut().zip(["X", "Y", "Z"]).rev() {
        line(ui, &format!("M = glm::rotate(M, glm::radians(#), {axis});"), any(std::slice::from_mut(degrees), 0.5));
    }
    line(ui, "M = glm::scale(M, vec3(#, #, #));", any(object.scale.as_mut(), 0.005));
    for (is_used, name) in [(object.matrix.is_some(), "matrix"), (object.up_axis != UpAxis::Y, "upright")] {
        is_used.then(|| line(ui, &format!("M = M * {name};"), []));
    }
}

/// As it is while `draw` is drawn.
pub fn state(loaded: &LoadedScene, draw: Option<&Draw>) -> Vec<String> {
    let render = &loaded.scene.render;
    let switch = |name: &str, is_on: bool| format!("gl{}(GL_{name});", if is_on { "Enable" } else { "Disable" });
    let [red, green, blue] = loaded.background_bytes().map(|byte| f32::from(byte) / 255.0);
    let mut calls = vec![format!("glClearColor({red:.2}, {green:.2}, {blue:.2}, 0);")];
    calls.push(switch("DEPTH_TEST", render.visibility == Visibility::ZBuffer));
    calls.extend((render.visibility == Visibility::ZBuffer).then(|| "glDepthFunc(GL_LESS);".into()));
    let cull = draw.map_or(render.cull, |draw| draw.cull(render));
    calls.push(switch("CULL_FACE", cull != Cull::None));
    calls.extend(match render.antialiasing {
        Antialiasing::Off => None,
        Antialiasing::Msaa => Some(format!("glEnable(GL_MULTISAMPLE); // {}", render.samples)),
        Antialiasing::Ssaa => Some(format!("// a viewport {}× as wide", render.samples.isqrt())),
    });
    let Some(draw) = draw else { return calls };
    if cull != Cull::None {
        calls.push(format!("glCullFace(GL_{});", cull.key().to_uppercase()));
        calls.push(format!(
            "glFrontFace(GL_{});",
            if draw.front_winding(render) == Winding::Ccw { "CCW" } else { "CW" }
        ));
    }
    calls.push(format!("glPolygonMode(GL_FRONT_AND_BACK, GL_{});", names::polygon_mode(draw.mode(render)).1));
    calls.extend(match draw.mode(render) {
        Mode::Solid => None,
        Mode::Wireframe => Some(format!("glLineWidth({});", render.line_width_px)),
        Mode::Points => Some(format!("gl_PointSize = {};", render.point_size_px)),
    });
    match draw.material.alpha {
        AlphaMode::Opaque => {}
        AlphaMode::Mask => calls.push(format!("if (alpha < {}) discard;", short(draw.material.alpha_cutoff))),
        AlphaMode::Blend => calls.extend(
            [
                "glEnable(GL_BLEND);",
                "glBlendFunc(GL_SRC_ALPHA,",
                "  GL_ONE_MINUS_SRC_ALPHA);",
                "glDepthMask(GL_FALSE);",
            ]
            .map(String::from),
        ),
    }
    if let Some(sampler) = draw.maps_in_use(draw.features(render)).next().map(|map| map.sampler(render)) {
        let parameters =
            names::texture_parameters(sampler).map(|((_, name), (_, value))| (name, format!("GL_{value}")));
        let anisotropy = (sampler.anisotropy > 1).then(|| ("TEXTURE_MAX_ANISOTROPY", sampler.anisotropy.to_string()));
        for (name, value) in parameters.into_iter().chain(anisotropy) {
            calls.extend(["glTexParameteri(GL_TEXTURE_2D,".into(), format!("  GL_{name},"), format!("  {value});")]);
        }
    }
    if let Some(Patches { settings, .. }) = &draw.patches {
        calls.push(format!("gl_TessLevelInner[0] = {};", settings.inner_level));
        calls.push(format!("gl_TessLevelOuter[i] = {};", settings.outer_level));
    }
    calls
}
