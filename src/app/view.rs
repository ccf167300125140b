//! What the window is showing. A scene that asks for a view of its own only borrows the window.

use super::lens::Lens;
use super::preferences::Preferences;
use crate::scene::Window;

pub struct View {
    pub now: Window,
    pub lens: Lens,
    /// The user's own, while a scene has borrowed the window.
    own: Option<Window>,
}

impl View {
    pub fn new(stored: &Preferences) -> Self {
        let now = Window {
            opengl: stored.shows_gl,
            close2gl: stored.shows_cpu,
            difference: stored.shows_difference,
            controls: stored.shows_controls,
            ..Window::default()
        };
        Self { now, lens: Lens::default(), own: None }
    }

    pub fn remember_in(&self, stored: &mut Preferences) {
        let own = self.own.as_ref().unwrap_or(&self.now);
        (stored.shows_gl, stored.shows_cpu) = (own.opengl, own.close2gl);
        (stored.shows_difference, stored.shows_controls) = (own.difference, own.controls);
    }

    /// For a newly opened scene, which may have a `wish`.
    pub fn enter(&mut self, wish: Option<&Window>) {
        let own = self.own.take().unwrap_or_else(|| self.now.clone());
        (self.now, self.own) = wish.map_or((own.clone(), None), |wish| (wish.clone(), Some(own)));
        self.lens = Lens::default();
    }

    /// Presenting gives the controls' room to the pictures. A scene's own view gets them back only if asked.
    pub fn present(&mut self, is_presenting: bool) {
        self.now.controls &= !is_presenting;
        self.own.as_mut().unwrap_or(&mut self.now).controls = !is_presenting;
    }
}
