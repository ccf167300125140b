//! The GLM and OpenGL calls that would give the scene's matrices and state. An argument in a box can be dragged.

use crate::app::theme::short_number;
use crate::app::widgets::{ANY_NUMBER, number};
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
    calls.push(switch("CULL_FACE", render.cull != Cull::None));
    let Some(draw) = draw else { return calls };
    if render.cull != Cull::None {
        calls.push(format!("glCullFace(GL_{});", render.cull.key().to_uppercase()));
        calls.push(format!(
            "glFrontFace(GL_{});",
            if draw.front_winding(render) == Winding::Ccw { "CCW" } else { "CW" }
        ));
    }
    let (mode, size) = match draw.mode(render) {
        Mode::Solid => ("FILL", None),
        Mode::Wireframe => ("LINE", Some(format!("glLineWidth({});", render.line_width_px))),
        Mode::Points => ("POINT", Some(format!("gl_PointSize = {};", render.point_size_px))),
    };
    calls.extend([format!("glPolygonMode(GL_FRONT_AND_BACK, GL_{mode});")].into_iter().chain(size));
    if draw.features(render).has_maps() {
        let (minify, magnify) = match render.filter {
            Filter::Nearest => ("NEAREST", "NEAREST"),
            Filter::Bilinear => ("LINEAR", "LINEAR"),
            Filter::NearestMipmap => ("NEAREST_MIPMAP_NEAREST", "NEAREST"),
            Filter::BilinearMipmap => ("LINEAR_MIPMAP_NEAREST", "LINEAR"),
            Filter::Trilinear => ("LINEAR_MIPMAP_LINEAR", "LINEAR"),
        };
        let wrap = match render.wrap {
            Wrap::Repeat => "REPEAT",
            Wrap::Mirror => "MIRRORED_REPEAT",
            Wrap::Clamp => "CLAMP_TO_EDGE",
            Wrap::Border => "CLAMP_TO_BORDER",
        };
        for (name, value) in [("MIN_FILTER", minify), ("MAG_FILTER", magnify), ("WRAP_S", wrap), ("WRAP_T", wrap)] {
            calls.extend([
                "glTexParameteri(GL_TEXTURE_2D,".into(),
                format!("  GL_TEXTURE_{name},"),
                format!("  GL_{value});"),
            ]);
        }
    }
    if let Some(Patches { settings, .. }) = &draw.patches {
        calls.push(format!("gl_TessLevelInner[0] = {};", settings.inner_level));
        calls.push(format!("gl_TessLevelOuter[i] = {};", settings.outer_level));
    }
    calls
}
