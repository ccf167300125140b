//! Undo and redo.

const MOST_STEPS: usize = 200;

#[derive(Default)]
pub struct History<State> {
    past: std::collections::VecDeque<State>,
    present: Option<State>,
    future: Vec<State>,
}

impl<State> History<State> {
    pub fn present(&mut self) -> Option<&mut State> {
        self.present.as_mut()
    }

    pub fn record(&mut self, state: State) {
        self.past.extend(self.present.replace(state));
        self.future.clear();
        if self.past.len() > MOST_STEPS {
            self.past.pop_front();
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) -> Option<&State> {
        self.future.extend(self.present.replace(self.past.pop_back()?));
        self.present.as_ref()
    }

    pub fn redo(&mut self) -> Option<&State> {
        self.past.extend(self.present.replace(self.future.pop()?));
        self.present.as_ref()
    }
}
