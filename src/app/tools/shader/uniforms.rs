//! A widget for each of a shader's uniforms.

use crate::app::clock::Clock;
use crate::app::widgets;
use crate::builtin;
use crate::glsl::{Scalar, Shape, Type, Uniform};
use crate::scene::{BUILTIN, Choice, ShaderKeys, Supplied, UserShader};
use eframe::egui::{self, RichText, Ui};
use glam::Vec3;
use toml::Value;

const NAME_PT: f32 = 170.0;
const MOST_ROWS: usize = 200;

/// By its name, which is all that GLSL tells.
pub fn is_color(name: &str) -> bool {
    let (name, hints) = (
        name.rsplit('.').find(|part| part.len() > 2 && *part != "rgb").unwrap_or(name).to_lowercase(),
        "col tint paint ambient diffuse specular albedo emis fog lit",
    );
    hints.split(' ').any(|hint| name.contains(hint)) && !name.contains("dir") && !name.contains("pos")
}

/// Returns a sampler that the user wants to choose a file for.
pub fn show(
    ui: &mut Ui,
    keys: &mut ShaderKeys,
    shader: &UserShader,
    clock: &mut Clock,
    is_unfolded: bool,
) -> Option<String> {
    let read = shader.program()?.uniforms.iter().filter(|uniform| uniform.first_read.is_some());
    let is_usual = |uniform: &&Uniform| {
        keys.supplied(&uniform.name, &uniform.ty).is_some()
            && !keys.bind.contains_key(&uniform.name)
            && !keys.uniforms.contains_key(&uniform.name)
    };
    let (usual, own): (Vec<&Uniform>, Vec<&Uniform>) = read.partition(is_usual);
    let mut asking = None;
    if shader.follows_time() {
        ui.horizontal(|ui| {
            widgets::fixed_width(ui, NAME_PT, |ui| ui.label("Time"));
            ui.add(widgets::number(&mut clock.time_s, widgets::ANY_NUMBER, 0.01).fixed_decimals(2).suffix(" s"));
            widgets::check(ui, "Runs", "It stands still while a pixel is debugged.", &mut clock.is_running);
        });
    }
    let unset: Vec<&Uniform> = own.iter().copied().filter(|uniform| shader.is_never_set(uniform)).collect();
    let title = if unset.is_empty() { "Uniforms".into() } else { format!("Uniforms: {} never set", unset.len()) };
    let header = egui::CollapsingHeader::new(title).id_salt(("uniforms", is_unfolded)).default_open(is_unfolded);
    let filled_in = usual.iter().map(|uniform| uniform.name.as_str()).collect::<Vec<_>>().join(", ");
    let body = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        if !unset.is_empty() && ui.button("Guess values from their names").clicked() {
            keys.uniforms.extend(unset.iter().map(|uniform| (uniform.name.clone(), guess(uniform))));
        }
        for &uniform in own.iter().take(MOST_ROWS) {
            let row = |ui: &mut Ui| {
                name_menu(ui, keys, uniform, shader.is_never_set(uniform));
                match (
                    keys.bind.get(&uniform.name).copied().filter(|_| !keys.uniforms.contains_key(&uniform.name)),
                    uniform.ty.shape(),
                ) {
                    (Some(supplied), _) => drop(ui.weak(supplied.label()).on_hover_text(supplied.help())),
                    (None, Some(shape)) => numbers(ui, keys, uniform, shape),
                    (None, None) if image(ui, keys, uniform) => asking = Some(uniform.name.clone()),
                    (None, None) => {}
                }
            };
            ui.push_id(&uniform.name, |ui| ui.horizontal(row));
        }
        if own.len() > MOST_ROWS {
            ui.weak("The rest can be set in the scene file.");
        }
    };
    if !own.is_empty() {
        header.show_unindented(ui, body).header_response.on_hover_text(format!("These are filled in: {filled_in}."));
    }
    asking
}

/// The name, which opens a choice of what else the scene can give it.
fn name_menu(ui: &mut Ui, keys: &mut ShaderKeys, Uniform { name, ty, first_read, .. }: &Uniform, is_never_set: bool) {
    let ink = if is_never_set { ui.visuals().warn_fg_color } else { ui.visuals().text_color() };
    let button = egui::Button::new(RichText::new(name).color(ink)).frame_when_inactive(false).truncate();
    let menu = |ui: &mut Ui| {
        if ui.button("As the source has it").clicked() {
            keys.uniforms.remove(name);
            keys.bind.remove(name);
        }
        for &supplied in Supplied::ALL.iter().filter(|supplied| supplied.fits(ty)) {
            if ui.button(supplied.label()).on_hover_text(supplied.help()).clicked() {
                keys.uniforms.remove(name);
                keys.bind.insert(name.clone(), supplied);
            }
        }
    };
    let place =
        first_read.map(|(stage, line)| format!("{ty}, first read on line {line} of the {} shader.", stage.key()));
    widgets::fixed_width(ui, NAME_PT, |ui| {
        egui::containers::menu::MenuButton::from_button(button).ui(ui, menu).0.on_hover_text(place.unwrap_or_default())
    });
}

fn as_value(numbers: &[f64], scalar: Scalar) -> Value {
    let one = |&number: &f64| match scalar {
        Scalar::Bool => Value::Boolean(number != 0.0),
        Scalar::Int | Scalar::Uint => Value::Integer(number as i64),
        Scalar::Float => Value::Float((number as f32).to_string().parse().unwrap_or(number)),
    };
    if let [only] = numbers { one(only) } else { Value::Array(numbers.iter().map(one).collect()) }
}

fn numbers(ui: &mut Ui, keys: &mut ShaderKeys, uniform: &Uniform, shape @ Shape { scalar, rows, .. }: Shape) {
    let initial = || uniform.initial_bits.as_ref().map(|bits| bits.iter().map(|&bits| scalar.number(bits)).collect());
    let before: Vec<f64> =
        keys.numbers(&uniform.name, &uniform.ty).or_else(initial).unwrap_or(vec![0.0; shape.count() as usize]);
    let (mut now, least) = (before.clone(), if scalar == Scalar::Uint { 0.0 } else { -1e9 });
    let field = |ui: &mut Ui, number: &mut f64| match scalar {
        Scalar::Bool => {
            let mut is_on = *number != 0.0;
            *number = if ui.checkbox(&mut is_on, "").changed() { is_on.into() } else { *number };
        }
        Scalar::Float => {
            let speed = 0.005 * number.abs().max(1.0) as f32;
            ui.add_sized([58.0, 20.0], widgets::number(number, least..=1e9, speed));
        }
        _ => drop(ui.add_sized([58.0, 20.0], widgets::number(number, least..=1e9, 0.05).max_decimals(0))),
    };
    if shape.is_matrix() {
        let row = |ui: &mut Ui, row: usize, now: &mut [f64]| {
            ui.horizontal(|ui| now.iter_mut().skip(row).step_by(rows as usize).for_each(|number| field(ui, number)))
        };
        ui.vertical(|ui| (0..rows as usize).for_each(|index| drop(row(ui, index, &mut now))));
    } else {
        now.iter_mut().for_each(|number| field(ui, number));
    }
    if shape.count() == 1 && scalar != Scalar::Bool {
        // Its reach is settled while it is left alone, or the handle would run from the pointer.
        let (id, size) = (ui.scope_id().with("reach"), before[0].abs());
        let known = ui.data(|data| data.get_temp::<f64>(id)).filter(|&reach| size <= reach);
        let reach =
            known.unwrap_or(if scalar == Scalar::Float && size <= 1.0 { 1.0 } else { (4.0 * size).max(8.0).ceil() });
        ui.data_mut(|data| data.insert_temp(id, reach));
        let slider = widgets::slider(&mut now[0], 0.0..=reach).show_value(false);
        ui.add(if scalar == Scalar::Float { slider } else { slider.integer() });
    } else if scalar == Scalar::Float && !shape.is_matrix() && rows >= 3 && is_color(&uniform.name) {
        let mut color = Vec3::from([0, 1, 2].map(|channel| now[channel].clamp(0.0, 1.0) as f32));
        if widgets::color_button(ui, &mut color, false).changed() {
            now[..3].copy_from_slice(&color.to_array().map(f64::from));
        }
    }
    if now != before {
        keys.uniforms.insert(uniform.name.clone(), as_value(&now, scalar));
    }
}

/// Returns whether a file is to be chosen.
fn image(ui: &mut Ui, keys: &mut ShaderKeys, Uniform { name, ty, .. }: &Uniform) -> bool {
    let path = keys.uniforms.get(name).and_then(|value| value.get(0).unwrap_or(value).as_str());
    let label = path.and_then(|path| path.rsplit(['/', '\\']).next()).unwrap_or("no image").to_owned();
    let built_in = if *ty == Type::SamplerCube { &builtin::ENVIRONMENTS[..] } else { &builtin::IMAGES[..] };
    let menu = ui.menu_button(format!("{label} ▾"), |ui| {
        let asks = ui.button("Choose a file…").clicked();
        for image in built_in.iter().filter(|image| ui.button(**image).clicked()) {
            keys.uniforms.insert(name.clone(), format!("{BUILTIN}{image}").into());
        }
        asks
    });
    menu.inner == Some(true)
}

/// Something that shows, going by the names that tutorials use.
fn guess(Uniform { name, ty, .. }: &Uniform) -> Value {
    let (whole, last) = (name.to_lowercase(), name.rsplit('.').next().unwrap_or(name).to_lowercase());
    let has = |hints: &str| hints.split(' ').any(|hint| last.contains(hint));
    let Some(shape) = ty.shape() else {
        let image = if *ty == Type::SamplerCube {
            "room"
        } else if has("norm") {
            "die-normals"
        } else {
            "checker"
        };
        return format!("{BUILTIN}{image}").into();
    };
    let numbers: [f64; 4] = match () {
        _ if shape.is_matrix() => return Value::Float(1.0),
        _ if has("shin") => [32.0; 4],
        _ if has("linear") => [0.09; 4],
        _ if has("quadratic") => [0.03; 4],
        _ if has("outer") => [0.9; 4],
        _ if has("cutoff") => [0.95; 4],
        _ if shape.rows == 1 => [1.0; 4],
        _ if has("dir") => [-0.3, -0.6, -0.7, 0.0],
        _ if has("ambient") && whole.contains("light") => [0.1, 0.1, 0.1, 1.0],
        _ if is_color(name) && (whole.contains("light") || has("spec")) => [0.8, 0.8, 0.8, 1.0],
        _ if is_color(name) => [0.9, 0.5, 0.3, 1.0],
        _ => [2.0, 3.0, 4.0, 1.0],
    };
    as_value(&numbers[..shape.rows as usize], shape.scalar)
}
