//! The time and the counts under a renderer's picture.

use crate::analysis::report::grouped;
use crate::app::renderers::{CpuSide, GlSide, Times};
use crate::app::theme;
use crate::scene::World;
use eframe::egui::{self, Ui};

const PLOT_PT: f32 = 110.0;

pub fn of_gl(ui: &mut Ui, gl: &GlSide, world: &World) {
    let Ok(renderer) = &gl.renderer else { return };
    let help = format!(
        "Vertices: the fewest that the vertex shader can have run on.\nMemory: the meshes' vertices and indices.\n{}, holding {} objects.",
        renderer.driver.version,
        renderer.object_count()
    );
    show(ui, &gl.times, gl.stats.sort_ms, gl.stats.vertices_transformed, world, &help);
}

pub fn of_cpu(ui: &mut Ui, cpu: &CpuSide, world: &World) {
    let stats = cpu.frame().map(|(.., frame)| frame.stats).unwrap_or_default();
    let help = "Vertices: the textbook pipeline counts each vertex of each copy in view once. The tiled one skips hidden \
                clusters, but takes a cluster again for each tile that it touches.\nMemory: the meshes' vertices and indices.";
    show(ui, &cpu.times, stats.sort_ms, stats.vertices_transformed, world, help);
}

fn show(ui: &mut Ui, times: &Times, sort_ms: Option<f32>, vertices: u64, world: &World, help: &str) {
    ui.horizontal(|ui| {
        let time = times.typical_ms().map_or("…".into(), |ms| format!("{ms:.1} ms · {:.*} FPS", usize::from(ms > 100.0), 1e3 / ms.max(1e-3)));
        let sort = sort_ms.map(|ms| format!(" · sort {ms:.3} ms")).unwrap_or_default();
        ui.strong(time + &sort).on_hover_text("This renderer's own time for a frame, and the rate that would allow. Waiting for the screen is not counted.");
        if ui.available_width() > PLOT_PT {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| history(ui, times));
        }
    });
    let kilobytes = world.mesh_byte_count() as f64 / 1e3;
    let memory = if kilobytes < 1e3 { format!("{kilobytes:.1} kB") } else { format!("{:.1} MB", kilobytes / 1e3) };
    let (triangles, vertices) = (grouped(world.triangle_count()), grouped(vertices));
    let counts = if ui.available_width() > 430.0 {
        format!(
            "{triangles} triangle{} · {vertices} vertex transforms · {memory}",
            if triangles == "1" { "" } else { "s" }
        )
    } else {
        format!("{triangles} tri · {vertices} vert · {memory}")
    };
    ui.add(egui::Label::new(egui::RichText::new(counts).weak()).truncate()).on_hover_text(help);
}

fn history(ui: &mut Ui, times: &Times) {
    let bar = |(&ms, x): (&f32, usize)| {
        egui_plot::Bar::new(x as f64, ms.into()).width(1.0).fill(theme::accent(ui)).stroke(egui::Stroke::NONE)
    };
    let bars = egui_plot::BarChart::new("ms", times.ms.iter().zip(0..).map(bar).collect()).allow_hover(false);
    let plot =
        egui_plot::Plot::new(ui.scope_id().with("history")).width(PLOT_PT).height(20.0).min_size(egui::Vec2::ZERO);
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
