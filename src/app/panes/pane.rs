//! One pane: its title, its picture, what is drawn over that, and the line below.

use super::{Pane, Panes, Placed, grid, magnifier, statistics};
use crate::app::paint::{self, Canvas, Image, caption, sized_caption};
use crate::app::renderers::FrameState;
use crate::app::theme;
use crate::app::worker::PATIENCE;
use crate::cpu::needs_textbook;
use crate::scene::{Choice, Rasterizer, View, color};
use eframe::egui::{self, Align, Align2, Color32, Layout, Rect, Ui};

impl Panes<'_> {
    /// A name, and a few words about it.
    pub(super) fn title(&self, pane: Pane) -> (&'static str, String) {
        let cpu = &self.document.scene.cpu;
        match pane {
            Pane::Gl => match &self.renderers.gl.renderer {
                Ok(gl) if gl.driver.is_software => ("OpenGL", format!("software driver: {}", gl.driver.name)),
                Ok(gl) => ("OpenGL", gl.driver.name.clone()),
                Err(_) => ("OpenGL", String::new()),
            },
            Pane::Cpu if cpu.view == View::ShadowMap => ("Close2GL", "what the light sees".into()),
            Pane::Cpu if cpu.view != View::Color => ("Close2GL", format!("{} buffer", cpu.view.label().to_lowercase())),
            Pane::Cpu if let Some(variable) = &cpu.variable => ("Close2GL", format!("the variable {}", variable.name)),
            Pane::Cpu if !needs_textbook(self.document.sides()[1], self.view.now.watch) => {
                ("Close2GL", "on the CPU, tiled".into())
            }
            Pane::Cpu if cpu.rasterizer == Rasterizer::EdgeFunctions => ("Close2GL", "textbook, edge functions".into()),
            Pane::Cpu => ("Close2GL", "textbook, scanline".into()),
            Pane::Wipe => ("Wipe", "drag the line".into()),
            Pane::Difference => match self.document.why_no_verdict() {
                Some(reason) => ("Difference", format!("no verdict: {reason}")),
                None => ("Difference", self.tools.difference.summary()),
            },
            Pane::Student => ("Your image", self.tools.diagnose.summary()),
            Pane::Outside => ("Outside view", self.tools.outside.summary()),
        }
    }

    fn image(&self, pane: Pane) -> Option<Image> {
        match pane {
            Pane::Gl => Some(Image { texture: self.renderers.gl.texture?, is_bottom_up: true }),
            Pane::Cpu => self.renderers.cpu.texture.as_ref().map(Image::top_down),
            Pane::Wipe | Pane::Difference => self.tools.difference.image(self.style(pane)?),
            Pane::Student => self.tools.diagnose.texture().map(Image::top_down),
            Pane::Outside => self.tools.outside.texture.as_ref().map(Image::top_down),
        }
    }

    pub(super) fn show_pane(&mut self, ui: &mut Ui, placed @ &Placed { pane, .. }: &Placed, state: FrameState) {
        let (canvas, image) = (self.canvas(ui, placed), self.image(pane));
        let mut row = |rect: Rect, name: &str, layout: Layout| {
            let mut row =
                ui.new_child(egui::UiBuilder::new().max_rect(rect).layout(layout).id_salt((pane as u8, name)));
            row.set_clip_rect(rect.expand(2.0));
            row
        };
        self.header(&mut row(placed.cell.header, "header", Layout::right_to_left(Align::Center)), pane);
        if placed.cell.footer.is_positive() {
            self.footer(&mut row(placed.cell.footer, "footer", Layout::left_to_right(Align::Center)), pane);
        }

        if let Some(image) = image {
            image.paint(&canvas.painter, canvas.whole);
        } else {
            canvas.painter.rect_filled(canvas.pane(), 0.0, Color32::BLACK);
        }
        if pane == Pane::Outside {
            return self.tools.outside.paint_over(&canvas);
        }
        self.style(pane).inspect(|&style| self.tools.difference.paint_wipe(&canvas, style));
        let cpus_part = self.style(pane).and_then(|style| self.tools.difference.close2gls_part(canvas.pane(), style));
        if self.view.now.grid {
            grid::paint_lines(&canvas);
        }
        self.tools.edges.paint(&canvas, &self.view.now, pane == Pane::Cpu);
        self.paint_samples(&canvas, pane, cpus_part.map(|(part, _)| part));
        if pane == Pane::Cpu {
            self.tools.watch.paint_over(&canvas, &self.renderers.cpu);
        }
        if self.view.now.vertices {
            self.tools.handles.paint(&canvas, self.document.sides()[usize::from(pane == Pane::Cpu)]);
        }
        let below_labels_pt = self.captions(&canvas, pane, state);
        if self.renderers.cpu.is_busy() {
            ui.ctx().request_repaint_after(PATIENCE);
        }
        // For the shader's debugger alone, a magnifier would only hide the picture.
        if let Some([x, y]) = self.tools.inspector.pixel.filter(|_| !self.view.now.inspect) {
            let center = canvas.whole.min + egui::vec2(x as f32 + 0.5, y as f32 + 0.5) * canvas.pixel_pt();
            canvas.painter.circle_stroke(center, 7.0, (4.5, egui::Color32::BLACK));
            canvas.painter.circle_stroke(center, 8.0, (2.0, crate::app::theme::MARK));
        } else if let Some((image, pixel)) = image.zip(self.tools.inspector.pixel) {
            let is_under_pixel =
                |(part, _): &(Rect, Image)| part.left() <= canvas.y_down(glam::Vec2::X * pixel[0] as f32).x;
            let image = cpus_part.filter(is_under_pixel).map_or(image, |(_, cpus)| cpus);
            magnifier::paint(&canvas, image, pixel, self.tools.inspector.edges_px(state), below_labels_pt);
        }
    }

    /// In a wipe each side has its own.
    fn paint_samples(&self, canvas: &Canvas, pane: Pane, cpus_part: Option<Rect>) {
        let split = |part: Rect| [(canvas.pane().with_max_x(part.left()), false), (part, true)].to_vec();
        for (part, is_close2gl) in cpus_part.map_or(vec![(canvas.pane(), pane == Pane::Cpu)], split) {
            let canvas = Canvas { painter: canvas.painter.with_clip_rect(part), ..*canvas };
            if self.view.now.samples && !self.tools.samples.paint(&canvas, is_close2gl) {
                grid::paint_centers(&canvas);
            }
        }
    }

    /// From right to left, so that the time keeps its room.
    fn header(&self, ui: &mut Ui, pane: Pane) {
        let times =
            [(Pane::Cpu, "Close2GL", &self.renderers.cpu.times), (Pane::Gl, "OpenGL", &self.renderers.gl.times)];
        ui.add_space(10.0);
        // A wipe has both renderers' times. Where it is narrow, they stand as its pictures do, without their names.
        let (width_pt, is_wipe) = (ui.available_width(), pane == Pane::Wipe);
        for (_, name, times) in times.into_iter().filter(|(own, ..)| *own == pane || is_wipe) {
            if self.preferences.shows_statistics {
                statistics::time(ui, times, width_pt > if is_wipe { 500.0 } else { 215.0 });
                is_wipe.then(|| ui.weak(if width_pt > 345.0 { format!("    {name}") } else { " ".into() }));
            }
        }
        let (name, detail) = self.title(pane);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.heading(name);
            if ui.available_width() > 50.0 {
                ui.add(egui::Label::new(egui::RichText::new(detail).weak()).truncate());
            }
        });
    }

    fn footer(&mut self, ui: &mut Ui, pane: Pane) {
        let [gls, cpus] = self.document.sides().map(|side| &side.world);
        match pane {
            Pane::Gl | Pane::Wipe if self.preferences.shows_statistics => {
                statistics::of_gl(ui, &self.renderers.gl, gls)
            }
            Pane::Cpu if self.preferences.shows_statistics => statistics::of_cpu(ui, &self.renderers.cpu, cpus),
            Pane::Difference => self.tools.difference.footer(ui, self.preferences),
            Pane::Student => self.tools.diagnose.footer(ui),
            Pane::Outside => self.tools.outside.footer(ui, &mut self.view.now),
            Pane::Gl | Pane::Cpu | Pane::Wipe => {}
        }
    }

    /// Returns the height below which the top right corner is free.
    fn captions(&self, canvas: &Canvas, pane: Pane, state: FrameState) -> f32 {
        let (painter, inside, versus) = (&canvas.painter, canvas.pane().shrink(8.0), self.document.versus_labels());
        let mut at = inside.min;
        if let Some(style) = self.style(pane) {
            at.y = self.tools.difference.paint_words(canvas, style, self.preferences.difference_gain, versus) + 4.0;
        } else if let Some(labels) = versus.filter(|_| pane != Pane::Student) {
            let label = &labels[usize::from(pane == Pane::Cpu)];
            at.y = sized_caption(painter, inside.center_top(), Align2::CENTER_TOP, label, Color32::WHITE, 21.0)
                .bottom()
                + 4.0;
        }
        let below_labels_pt = at.y;
        // In a wipe they stand on Close2GL's side, since most are about that.
        let align = if pane == Pane::Wipe { Align2::RIGHT_TOP } else { Align2::LEFT_TOP };
        at.x = align.pos_in_rect(&inside).x;
        for remark in self.remarks(pane, state, canvas.pixel_pt()) {
            at.y = caption(painter, at, align, &remark, theme::MARK).bottom() + 4.0;
        }
        let loaded = &self.document.loaded;
        let has_tints = loaded.world.draws.iter().any(|draw| draw.features(&loaded.scene.render).mip_tint);
        if has_tints && matches!(pane, Pane::Gl | Pane::Cpu | Pane::Wipe) {
            let entry =
                |(tint, level)| (color::bytes(tint), format!("level {level}, {}", level + color::MIP_TINTS.len()));
            let entries: Vec<_> = color::MIP_TINTS.into_iter().zip(0..).map(entry).collect();
            paint::legend(painter, inside.left_bottom(), &entries);
        }
        let (zoom, size) = (self.view.lens.zoom(), canvas.size);
        let resolution = self.view.now.fixed_size().map(|_| format!("{}×{} pixels", size.width, size.height));
        let notes: Vec<String> =
            resolution.into_iter().chain((zoom > 1.0).then(|| format!("magnified {zoom:.1}×"))).collect();
        if !notes.is_empty() {
            caption(painter, inside.right_bottom(), Align2::RIGHT_BOTTOM, &notes.join(", "), Color32::WHITE);
        }
        if let Some(count) =
            self.tools.samples.count(canvas, pane == Pane::Cpu).filter(|_| matches!(pane, Pane::Gl | Pane::Cpu))
        {
            let lift_pt = if inside.width() < 480.0 && !notes.is_empty() { 28.0 } else { 0.0 };
            sized_caption(
                painter,
                inside.left_bottom() - egui::vec2(0.0, lift_pt),
                Align2::LEFT_BOTTOM,
                &count,
                Color32::WHITE,
                17.0,
            );
        }
        if pane == Pane::Wipe { at.y } else { below_labels_pt }
    }
}
