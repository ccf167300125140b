//! The settings that a bare model is opened with.

use crate::scene::{Cpu, LoadedScene, Render, Scene, Shadow};
use glam::Vec3;

const LIGHT_BACKGROUND: Vec3 = Vec3::new(0.8, 0.82, 0.86);

/// The settings that the user has chosen, and none that a scene file chose: a lesson's would make a model look broken.
/// `as_opened` is `None` where the present scene is a bare model too, and all its settings are the user's.
pub fn after(present: &Scene, as_opened: Option<&Scene>) -> Scene {
    // Single pixels cannot be seen on a projector.
    let mut fresh = Scene { render: Render { point_size_px: 3, ..Render::default() }, ..Scene::default() };
    let Some(opened) = as_opened else {
        let mut same =
            Scene { cpu: Cpu { view: Default::default(), variable: None, ..present.cpu.clone() }, ..present.clone() };
        if same.render.background == LIGHT_BACKGROUND {
            same.render.background = fresh.render.background;
        }
        // Switches that were left off would hide the new model's own maps, and point lights are in the old one's units.
        same.render.maps = Default::default();
        for light in &mut same.lights {
            light.direction =
                light.position.take().map_or(light.direction, |position| position - present.camera.target);
            light.shadow = light.shadow.map(|shadow| Shadow { center: None, radius: None, bias: None, ..shadow });
        }
        return same;
    };
    macro_rules! keep_if_changed {
        ($($table:ident.$key:ident),+) => {$(
            if present.lesson.is_none() && present.$table.$key != opened.$table.$key {
                fresh.$table.$key = present.$table.$key;
            }
        )+};
    }
    keep_if_changed!(render.mode, render.line_width_px, render.point_size_px, render.shading, render.specular);
    keep_if_changed!(render.cull, render.front_face, render.visibility, render.filter, render.wrap, render.srgb);
    keep_if_changed!(render.indexed, render.ambient, render.background, camera.projection, cpu.rasterizer, cpu.driver);
    keep_if_changed!(render.antialiasing, render.samples, render.anisotropy, render.transparency);
    fresh.render.fit_samples();
    fresh
}

/// Puts a dark model on a light background, unless the user has chosen one.
pub fn set_off(loaded: &mut LoadedScene) {
    let (mut brightness, mut triangles) = (0.0, 0.0);
    for draw in &loaded.world.draws {
        let (colors, count) = (&draw.mesh.colors, draw.triangle_count() as f32);
        let of_vertices = if colors.is_empty() { Vec3::ONE } else { colors.iter().sum::<Vec3>() / colors.len() as f32 };
        // The last mip level is the image's mean.
        let mean_texel = draw.material.texture.as_ref().and_then(|texture| texture.texels.last());
        let of_texture =
            mean_texel.map_or(Vec3::ONE, |texel| Vec3::from([0, 1, 2].map(|at| f32::from(texel[at]))) / 255.0);
        brightness += count * super::theme::brightness(draw.material.diffuse * of_vertices * of_texture);
        triangles += count;
    }
    let render = &mut loaded.scene.render;
    if brightness < 0.4 * triangles && render.background == Render::default().background {
        render.background = LIGHT_BACKGROUND;
    }
}
