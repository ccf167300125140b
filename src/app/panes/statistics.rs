//! The time over a renderer's picture, and the counts under it.

use crate::analysis::report::grouped;
use crate::app::renderers::{CpuSide, GlSide, Times};
use crate::app::theme;
use crate::scene::World;
use eframe::egui::{self, Ui};

const PLOT_PT: f32 = 110.0;

/// Such as `2.1 ms · 476 FPS`, or without room the rate alone.
pub fn time(ui: &mut Ui, times: &Times, has_room: bool) {
    let time = |ms: f32| {
        let rate = format!("{:.*} FPS", usize::from(ms > 100.0), 1e3 / ms.max(1e-3));
        if has_room { format!("{ms:.*} ms · {rate}", 1 + usize::from(ms < 1.0)) } else { rate }
    };
    ui.label(egui::RichText::new(times.typical_ms().map_or("…".into(), time)).strong().size(16.0)).on_hover_text(
        "This renderer's own time for a frame, as the median of five, and the rate that would allow. Waiting for the screen is not counted.",
    );
}

pub fn of_gl(ui: &mut Ui, gl: &GlSide, world: &World) {
    let Ok(renderer) = &gl.renderer else { return };
    let help = format!(
        "The vertex shader ran at least {} times for this frame.\n{}, holding {} objects.",
        grouped(gl.stats.vertices_transformed),
        renderer.driver.version,
        renderer.object_count()
    );
    counts(ui, &gl.times, gl.stats.sort_ms, world, &help);
}

pub fn of_cpu(ui: &mut Ui, cpu: &CpuSide, world: &World) {
    let stats = cpu.frame().map(|(.., frame)| frame.stats).unwrap_or_default();
    let help = format!(
        "Close2GL transformed {} for this frame. It skips what is out of view, and its tiled path takes a vertex again for each tile.",
        counted(stats.vertices_transformed, "vertex", "vertices")
    );
    counts(ui, &cpu.times, stats.sort_ms, world, &help);
}

fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{} {}", grouped(count), if count == 1 { one } else { many })
}

/// What goes into the pipeline, as Pipeline counts it too.
fn counts(ui: &mut Ui, times: &Times, sort_ms: Option<f32>, world: &World, help: &str) {
    let memory = match world.mesh_byte_count() as f64 {
        bytes @ ..1e3 => format!("{bytes} bytes"),
        bytes @ ..1e6 => format!("{:.1} kB", bytes / 1e3),
        bytes => format!("{:.1} MB", bytes / 1e6),
    };
    let mut parts = vec![
        counted(world.triangle_count(), "triangle", "triangles"),
        counted(world.vertex_count(), "vertex", "vertices"),
        format!("{memory} of mesh"),
    ];
    parts.extend(sort_ms.map(|ms| format!("sorted in {ms:.3} ms")));
    ui.add(egui::Label::new(parts.join(" · ")).truncate())
        .on_hover_text(format!("Triangles and vertices count every copy; the memory holds each mesh once.\n{help}"));
    if ui.available_width() > PLOT_PT {
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| history(ui, times));
    }
}

fn history(ui: &mut Ui, times: &Times) {
    let bar = |(&ms, x): (&f32, usize)| {
        egui_plot::Bar::new(x as f64, ms.into()).width(1.0).fill(theme::accent(ui)).stroke(egui::Stroke::NONE)
    };
    let bars = egui_plot::BarChart::new("ms", times.ms.iter().zip(0..).map(bar).collect()).allow_hover(false);
    let plot =
        egui_plot::Plot::new(ui.scope_id().with("history")).width(PLOT_PT).height(18.0).min_size(egui::Vec2::ZERO);
    let plot = plot
        .show_axes(false)
        .show_grid(false)
        .show_x(false)
        .show_y(false)
        .include_y(0.0)
        .include_x(0.0)
        .include_x(Times::KEPT as f64);
    let plot = plot.allow_drag(false).allow_zoom(false).allow_scroll(false).allow_boxed_zoom(false);
    plot.show(ui, |plot| plot.bar_chart(bars))
        .response
        .on_hover_text(format!("The times of the last {} frames, from zero up.", Times::KEPT));
}
