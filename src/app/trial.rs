//! Holds each frame back until the CPU has drawn it once, where a shader has a loop that might not end.

use super::renderers::FrameState;
use super::worker::{Derived, with_patience};
use crate::cpu::user_shader::{may_be_endless, try_out};
use crate::error::{Error, Result};
use crate::scene::LoadedScene;
use eframe::egui;

/// What OpenGL draws, and what Close2GL does.
type Sides = [LoadedScene; 2];

pub struct Trial {
    answers: Derived<FrameState, Sides, Result<Sides>>,
    is_needed: bool,
}

impl Trial {
    pub fn new(ctx: &egui::Context) -> Self {
        let answers = Derived::spawn(ctx, |state: &FrameState, sides: Sides, is_outdated| {
            Some(try_out(&sides[0], state.size, &with_patience(is_outdated))?.map(|()| sides))
        });
        Self { answers, is_needed: false }
    }

    /// The newest that may be drawn. With none, the last pictures stay.
    pub fn admit<'a>(
        &'a mut self,
        state: FrameState,
        sides: [&'a LoadedScene; 2],
    ) -> Option<(FrameState, [&'a LoadedScene; 2])> {
        self.is_needed = may_be_endless(sides[0]);
        if !self.is_needed {
            self.answers.forget();
            return Some((state, sides));
        }
        self.answers.update(state, || sides.map(Clone::clone));
        self.answers.latest().and_then(|(state, sides)| Some((*state, sides.as_ref().ok()?.each_ref())))
    }

    pub fn error(&self) -> Option<&Error> {
        self.answers.latest()?.1.as_ref().err()
    }

    pub fn is_busy(&self) -> bool {
        self.is_needed && self.answers.is_busy()
    }
}
