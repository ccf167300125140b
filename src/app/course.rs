//! The scenes that Page Down steps through, and the place among them.

use crate::import::course;

#[derive(Default)]
pub struct Course {
    pub scenes: Vec<String>,
    pub place: Option<usize>,
}

impl Course {
    pub fn around(input: &str) -> Self {
        let mut course = Self { scenes: course::around(input), place: None };
        course.move_to(input);
        course
    }

    /// Also for a scene that fails to open, so that the next step goes past it.
    pub fn move_to(&mut self, input: &str) {
        self.place = self.scenes.iter().position(|scene| scene == input).or(self.place);
    }

    /// From a scene that is not in the course, the next one is the first.
    pub fn after(&self, step: isize) -> Option<&String> {
        self.scenes.get(usize::try_from(self.place.map_or(-1, |place| place as isize) + step).ok()?)
    }
}
