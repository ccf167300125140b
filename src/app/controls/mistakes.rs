//! A switch for each classic mistake, with its symptom and cure.

use super::Editing;
use crate::app::widgets::{lead_in, subheading, unless};
use crate::cpu::mistakes::recipe;
use crate::scene::Mistake;
use eframe::egui::Ui;

pub fn show(ui: &mut Ui, Editing { scene, world, .. }: &mut Editing) {
    ui.weak("Close2GL goes wrong as a student's renderer does. OpenGL stays right.");
    ui.spacing_mut().item_spacing.y = 2.0;
    let (mut mistakes, mut last_stage) = (Mistake::ALL.to_vec(), None);
    mistakes.sort_by_key(|&mistake| recipe(mistake).stage);
    for mistake in mistakes {
        let recipe = recipe(mistake);
        if last_stage.replace(recipe.stage) != Some(recipe.stage) {
            subheading(ui, &recipe.stage.label());
        }
        let mut is_on = scene.cpu.mistakes.contains(&mistake);
        // One that is on can always be turned off.
        let reason = (recipe.why_idle)(scene, world).filter(|_| !is_on);
        if unless(ui, reason, |ui| ui.checkbox(&mut is_on, recipe.label).on_hover_text(recipe.symptom).changed()) {
            scene.cpu.mistakes.retain(|&other| other != mistake);
            scene.cpu.mistakes.extend(is_on.then_some(mistake));
        }
        if is_on {
            ui.indent(mistake.key(), |ui| {
                lead_in(ui, "Symptom: ", recipe.symptom);
                lead_in(ui, "Cure: ", recipe.cure);
            });
        }
    }
}
