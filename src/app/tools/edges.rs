//! The triangles' true edges over the pictures.

use crate::analysis::difference::without_faults;
use crate::app::document::Document;
use crate::app::paint::{self, Canvas};
use crate::app::renderers::FrameState;
use crate::app::view::View;
use crate::app::worker::{Derived, with_patience};
use crate::cpu::{edges_near, textbook::PixelRect};
use crate::scene::{LoadedScene, Window};
use eframe::egui::{self, Color32};
use glam::Vec2;

/// `None` where there are too many.
type OfSide = Option<Vec<[Vec2; 2]>>;

pub struct Edges {
    /// OpenGL's side first, and Close2GL's only while Versus makes it another.
    found: Derived<(FrameState, PixelRect), Vec<LoadedScene>, Vec<OfSide>>,
}

impl Edges {
    pub fn new(ctx: &egui::Context) -> Self {
        let found =
            Derived::spawn(ctx, |&(state, within): &(FrameState, PixelRect), sides: Vec<LoadedScene>, is_outdated| {
                let abandon = with_patience(is_outdated);
                let found =
                    sides.iter().map(|side| edges_near(&without_faults(side), state.size, within, &abandon)).collect();
                (!abandon()).then_some(found)
            });
        Self { found }
    }

    pub fn update(&mut self, document: &Document, view: &View, state: FrameState) {
        let within = view.lens.pixels(state.size);
        if view.now.edges {
            self.found.update((state, within), || {
                [&document.loaded].into_iter().chain(&document.other_side.loaded).cloned().collect()
            });
        } else {
            self.found.poll();
        }
    }

    pub fn is_busy(&self) -> bool {
        self.found.is_busy()
    }

    pub fn are_too_many(&self) -> bool {
        self.found.latest().is_some_and(|(_, sides)| sides.contains(&None))
    }

    pub fn paint(&self, canvas: &Canvas, window: &Window, is_close2gl: bool) {
        let Some((_, sides)) = self.found.latest().filter(|((state, _), _)| window.edges && state.size == canvas.size)
        else {
            return;
        };
        let side = if is_close2gl { sides.last() } else { sides.first() };
        let edges = side.and_then(Option::as_deref).unwrap_or_default();
        for ends in edges.iter().map(|edge| edge.map(|end| canvas.y_down(end))) {
            match edges.len() {
                ..200 => paint::line(&canvas.painter, ends, 1.5, Color32::WHITE),
                200..3000 => paint::line(&canvas.painter, ends, 0.8, Color32::WHITE),
                _ => _ = canvas.painter.line_segment(ends, (0.6, Color32::WHITE)),
            }
        }
    }
}
