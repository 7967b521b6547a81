//! Actions that need a part of the page which has not come yet.
//!
//! Such an action is applied as far as it goes, so the text and the model show at once, and is
//! recorded with those that follow. When the part comes, they are all applied again to the state
//! that they started from. The result is what it would have been with no wait.

use std::rc::Rc;

use super::{Action, State};
use crate::parts::Part;

#[derive(Clone)]
pub struct Replay {
    start: State,
    actions: Vec<Action>,
}

/// A replay is known by the state that holds it, and is no reason to draw that state again.
impl PartialEq for Replay {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl State {
    /// The part without which the text cannot be run.
    pub fn awaited(&self) -> Option<Part> {
        self.awaited
    }

    /// Applies an action, and records it if a part is awaited afterwards.
    pub(super) fn apply_or_record(&mut self, action: Action) {
        let mut replay = self.replay.take().unwrap_or_else(|| Rc::new(Replay { start: self.clone(), actions: vec![] }));
        self.apply(action.clone());
        if self.awaited.is_some() {
            Rc::make_mut(&mut replay).actions.push(action);
            self.replay = Some(replay);
        }
    }

    /// Applies the recorded actions again. They may now get as far as needing another part.
    pub(super) fn resume(&mut self) {
        let Some(replay) = self.replay.take() else { return };
        let Replay { start, actions } = Rc::unwrap_or_clone(replay);
        *self = start;
        for action in actions {
            self.apply_or_record(action);
        }
    }
}
