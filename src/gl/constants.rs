//! Turns a draw's uniforms into constants of its source, save the camera's.
//!
//! llvmpipe reads each uniform anew for every few pixels, which takes a third of a lit frame. A GPU does not, so there
//! it would only cost the compiling.

use super::calls::PassPlan;
use crate::scene::{Draw, Light, ShadowPlan};
use glam::{Mat4, Vec3};

/// Each is a `uniform` line of the built-in shaders, without that word; and its value in GLSL.
pub type Constants = Vec<(&'static str, String)>;

fn call(name: &str, numbers: &[f32]) -> String {
    format!("{name}({})", numbers.iter().map(|number| format!("{number:?}")).collect::<Vec<_>>().join(", "))
}

fn vec3(value: Vec3) -> String {
    call("vec3", &value.to_array())
}

/// The shaders' arrays have eight entries.
fn array(name: &str, entries: impl Iterator<Item = String>, blank: String) -> String {
    format!("{name}[8]({})", entries.chain(std::iter::repeat(blank)).take(8).collect::<Vec<_>>().join(", "))
}

pub fn of_draw(plan: &PassPlan, draw: &Draw) -> Constants {
    let (scene, material) = (&plan.loaded.scene, &draw.material);
    let light = |light: &Light| {
        format!("Light({})", [light.place().truncate(), light.color, light.attenuation].map(vec3).join(", "))
    };
    let shadow = |projection: Mat4, first_layer: usize, numbers: [f32; 4]| {
        format!("Shadow({}, {first_layer}, {}", call("mat4", &projection.to_cols_array()), &call("", &numbers)[1..])
    };
    let no_shadow = shadow(Mat4::IDENTITY, 0, [1.0; 4]);
    let shadows = plan.shadows.iter().scan(0, |layers, planned| {
        let Some(ShadowPlan { view, bias, slope_bias_texels, .. }) = planned else { return Some(no_shadow.clone()) };
        let first_layer = std::mem::replace(layers, *layers + view.face_count());
        Some(shadow(view.projection, first_layer, [view.resolution as f32, view.texel_size, *bias, *slope_bias_texels]))
    });
    let numbers = [
        material.shininess,
        material.reflectivity,
        material.normal_strength,
        material.snow_altitude.unwrap_or_default(),
    ];
    let members = [material.ambient, material.diffuse, material.specular].map(vec3).into_iter();
    let members = members
        .chain(numbers.map(|number| call("float", &[number])))
        .chain([call("vec2", &material.uv_scale.to_array())]);
    vec![
        ("mat4 world_from_model", call("mat4", &draw.world_from_model.to_cols_array())),
        ("mat3 normal_matrix", call("mat3", &draw.normal_matrix().to_cols_array())),
        ("float handedness", call("float", &[draw.handedness()])),
        ("float uv_inset", call("float", &[draw.uv_inset(&scene.render)])),
        ("float point_size", call("float", &[scene.render.point_size_px as f32])),
        ("vec3 ambient_light", vec3(scene.render.ambient)),
        (
            "Light lights[8]",
            array("Light", scene.lights.iter().filter(|light| light.enabled).map(light), light(&Light::default())),
        ),
        ("Shadow shadows[8]", array("Shadow", shadows, no_shadow.clone())),
        ("Material material", format!("Material({})", members.collect::<Vec<_>>().join(", "))),
        ("float opacity", call("float", &[material.opacity])),
        ("float alpha_cutoff", call("float", &[material.alpha_cutoff])),
        ("vec3 emission", vec3(material.emission)),
    ]
}

pub fn write_into(source: String, constants: &Constants) -> String {
    constants.iter().fold(source, |source, (declared, value)| {
        source.replace(&format!("uniform {declared};"), &format!("const {declared} = {value};"))
    })
}
