//! A switch for each classic mistake, with its symptom and cure.

use super::Editing;
use crate::app::widgets::{lead_in, unless};
use crate::scene::{Choice, Cull, Mistake, Mode, Projection, Scene, Shading, Visibility, World};
use eframe::egui::Ui;

/// Why a mistake could not show with these settings.
fn why_idle(mistake: Mistake, scene: &Scene, world: &World) -> Option<&'static str> {
    let render = &scene.render;
    let has_images = world.draws.iter().any(|draw| {
        draw.material.texture.is_some() || draw.material.normal_map.is_some() || draw.material.shininess_map.is_some()
    });
    match mistake {
        Mistake::AffineInterpolation if scene.camera.projection == Projection::Orthographic => {
            Some("Without perspective w is 1 everywhere, and affine interpolation is right.")
        }
        Mistake::NoFillRule if render.mode != Mode::Solid => Some("The fill rule is for solid triangles."),
        Mistake::NoDepthTest | Mistake::ReversedDepthTest if render.visibility != Visibility::ZBuffer => {
            Some("The z-buffer is not in use: see Visibility, under Drawing.")
        }
        Mistake::ReversedCulling if render.cull == Cull::None => {
            Some("Nothing is being culled: see Cull, under Drawing.")
        }
        Mistake::ModelMatrixNormals if matches!(render.shading, Shading::Flat | Shading::Unlit) => {
            Some("Flat and Unlit shading use no vertex normals.")
        }
        Mistake::UnnormalizedNormals if !matches!(render.shading, Shading::Phong | Shading::Normals) => {
            Some("Only Phong and Normals shading interpolate the normal.")
        }
        Mistake::UnclampedDiffuse => super::drawing::why_unlit(render.shading),
        Mistake::FlippedTexture if !has_images => Some("No image is mapped: see Mapping."),
        Mistake::NoGamma if !render.srgb => Some("The scene is not sRGB: see Colours, under Shading."),
        _ => None,
    }
}

pub fn show(ui: &mut Ui, Editing { scene, world, .. }: &mut Editing) {
    ui.weak("Close2GL goes wrong as a student's renderer does. OpenGL stays right.");
    ui.spacing_mut().item_spacing.y = 2.0;
    for &mistake in Mistake::ALL {
        let mut is_on = scene.cpu.mistakes.contains(&mistake);
        // One that is on can always be turned off.
        let reason = why_idle(mistake, scene, world).filter(|_| !is_on);
        if unless(ui, reason, |ui| ui.checkbox(&mut is_on, mistake.label()).on_hover_text(mistake.help()).changed()) {
            scene.cpu.mistakes.retain(|&other| other != mistake);
            scene.cpu.mistakes.extend(is_on.then_some(mistake));
        }
        if is_on {
            ui.indent(mistake.key(), |ui| {
                lead_in(ui, "Symptom: ", mistake.help());
                lead_in(ui, "Cure: ", mistake.cure());
            });
        }
    }
}
