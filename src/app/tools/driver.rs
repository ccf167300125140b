//! What the driver chooses where OpenGL leaves it free, beside what Close2GL does.

use crate::analysis::driver::Measurement;
use crate::app::renderers::GlSide;
use crate::app::{theme, widgets};
use crate::error::Result;
use crate::scene::{Cpu, DriverChoices};
use eframe::egui::{self, RichText, Ui};

#[derive(Default)]
pub struct Driver {
    /// Measured when the panel first shows.
    opengl: Option<Result<Measurement>>,
    /// Measured by the same drawings, whenever its choices change.
    close2gl: Option<(DriverChoices, Result<Measurement>)>,
}

impl Driver {
    pub fn panel(&mut self, ui: &mut Ui, gl: &GlSide, settings: &mut Cpu) {
        ui.label("OpenGL leaves these choices to the driver. Small test drawings measure what this one chose.");
        let measure = || gl.renderer.as_ref().map_err(Clone::clone).and_then(Measurement::of_opengl);
        let choices = settings.driver.unwrap_or_default();
        self.close2gl.take_if(|(measured_with, _)| *measured_with != choices);
        let ours = &self.close2gl.get_or_insert_with(|| (choices, Measurement::of_textbook(choices))).1;
        let (theirs, ours) = match (&*self.opengl.get_or_insert_with(measure), ours) {
            (Ok(theirs), Ok(ours)) => (theirs, ours),
            (Err(error), _) | (_, Err(error)) => {
                return drop(ui.colored_label(ui.visuals().error_fg_color, error.to_string()));
            }
        };
        if let Ok(renderer) = &gl.renderer {
            ui.weak(format!("{}\n{}\n{}", renderer.driver.name, renderer.driver.version, renderer.driver.abilities()));
        }

        let column_pt = (ui.available_width() - 20.0) / 3.0;
        let grid = egui::Grid::new("choices").striped(true).min_col_width(column_pt).max_col_width(column_pt);
        grid.show(ui, |ui| {
            ["", "This driver", "Close2GL"]
                .into_iter()
                .for_each(|title| drop(ui.colored_label(theme::accent(ui), title)));
            ui.end_row();
            for ((name, theirs), (_, ours)) in theirs.rows().into_iter().zip(ours.rows()) {
                let color = if theirs == ours { ui.visuals().text_color() } else { ui.visuals().warn_fg_color };
                ui.weak(name);
                [theirs, ours].into_iter().for_each(|value| drop(ui.label(RichText::new(value).color(color))));
                ui.end_row();
            }
        });

        ui.add_space(6.0);
        let mut follows = settings.driver.is_some();
        let help = "Give these choices to Close2GL's textbook pipeline, and watch Difference (3) clear.";
        if widgets::check(ui, "Follow this driver", help, &mut follows) {
            settings.driver = follows.then(|| theirs.choices());
        }
        if theirs.choices() == DriverChoices::default() {
            ui.weak("Close2GL makes this driver's choices already.");
        }
    }
}
