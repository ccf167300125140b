//! Words on a picture.

use super::{Pane, Panes, grid};
use crate::app::renderers::FrameState;
use crate::app::worker::PATIENCE;
use crate::cpu::mistakes::recipe;
use crate::scene::{NOTHING_IN_VIEW, View};

impl Panes<'_> {
    /// What must be said on the picture, since it is not what the settings alone would lead one to expect.
    pub(super) fn remarks(&self, pane: Pane, state: FrameState, pixel_pt: f32) -> Vec<String> {
        let (gl, cpu, loaded) = (&self.renderers.gl, &self.renderers.cpu, &self.document.loaded);
        let mut remarks = Vec::new();
        if matches!(pane, Pane::Gl | Pane::Wipe) {
            let shader_error = self.shader_error.or(gl.renderer.as_ref().ok().and_then(|gl| gl.shader_error()));
            remarks.extend(
                gl.renderer.as_ref().err().map(|error| format!("{error}. Close2GL and its tools work without it.")),
            );
            remarks.extend(gl.error.iter().map(ToString::to_string));
            remarks.extend(self.document.shortfall());
            remarks.extend(
                shader_error
                    .map(|error| format!("{}\nThe last shaders that compiled are drawing.", error.without_folder())),
            );
            remarks.extend(
                gl.renderer.iter().filter(|_| gl.stats.used_cpu_tessellation).map(|gl| gl.why_cpu_tessellation()),
            );
            remarks.extend(gl.drawing.filter(|(_, start)| start.elapsed() > PATIENCE).map(|_| "Drawing…".into()));
        }
        if matches!(pane, Pane::Cpu | Pane::Wipe) {
            remarks.extend(self.document.other_side.error.iter().map(|error| format!("Versus: {error}")));
            remarks
                .extend(loaded.scene.cpu.mistakes.iter().map(|mistake| format!("Mistake: {}", recipe(*mistake).label)));
            remarks.extend(loaded.world.shaders().find_map(|(_, shader)| {
                let instead = if shader.running.is_some() {
                    "The last shaders that compiled are"
                } else {
                    "The built-in shading is"
                };
                shader.newest.error().map(|error| format!("{}\n{instead} drawing.", error.without_folder()))
            }));
            remarks.extend(loaded.scene.cpu.driver.map(|_| "Following a driver's choices".into()));
            let (cpus, view) = (self.document.sides()[1], loaded.scene.cpu.view);
            let is_antialiased = cpus.scene.render.sample_count() > 1;
            remarks.extend(
                cpus.scene.render.sample_layout(state.size).err().map(|error| format!("{error}. It is drawn without.")),
            );
            remarks.extend((is_antialiased && self.view.now.watch).then(|| "Watch takes one sample a pixel.".into()));
            let has_no_map = view == View::ShadowMap && cpus.shadow_plans().iter().all(Option::is_none);
            remarks.extend(has_no_map.then(|| "No light casts a shadow: see Lights, in the controls.".into()));
            remarks.extend(cpu.busy_since.filter(|start| start.elapsed() > PATIENCE).map(|_| "Drawing…".into()));
        }
        if matches!(pane, Pane::Gl | Pane::Cpu | Pane::Wipe) {
            let window = &self.view.now;
            let unmet = [
                (
                    (window.grid || window.samples) && pixel_pt < grid::LEAST_PIXEL_PT,
                    "The pixels are too small for the grid: press [ or Z.",
                ),
                (window.edges && self.tools.edges.are_too_many(), "There are too many edges to draw: magnify with Z."),
                (
                    window.vertices && loaded.world.handles.is_empty(),
                    "No mesh here is small enough for its vertices to be dragged.",
                ),
            ];
            remarks.extend(unmet.into_iter().filter(|(is_unmet, _)| *is_unmet).map(|(_, words)| words.into()));
            remarks.extend(
                self.renderers
                    .trial
                    .error()
                    .map(|error| format!("{}\nThe last picture stays.", error.without_folder())),
            );
            remarks.extend(loaded.warnings());
            let is_blank = cpu.frame().is_some_and(|(shown, playhead, frame)| {
                shown == state && playhead.is_none() && frame.stats.pixels_covered == 0
            });
            remarks.extend(
                (is_blank
                    && (pane == Pane::Cpu
                        || loaded.scene.cpu.mistakes.is_empty() && self.document.other_side.loaded.is_none()))
                .then(|| NOTHING_IN_VIEW.into()),
            );
            remarks.extend((state.revision == 0).then(|| {
                if self.document.is_opening() {
                    "Opening…"
                } else {
                    "Open a model from the File menu, or pick a lesson."
                }
                .into()
            }));
        }
        remarks
    }
}
