//! What reads, but may not mean what its writer thinks.

use crate::Diagnostic;

/// More would bury the verdict, and finding each one's line takes a pass over the text.
const MOST: usize = 20;

/// A file's warnings, in source order.
#[derive(Default)]
pub(crate) struct Warnings {
    kept: Vec<Diagnostic>,
    offered: usize,
}

impl Warnings {
    /// Adds a warning, unless the same has been said of another place.
    pub fn add(&mut self, warning: impl FnOnce() -> Diagnostic) {
        if self.offered == MOST {
            return;
        }
        self.offered += 1;
        let warning = warning();
        if self.kept.iter().all(|earlier| earlier.message != warning.message) {
            let place = self.kept.partition_point(|earlier| earlier.span.start <= warning.span.start);
            self.kept.insert(place, warning);
        }
    }

    pub fn finish(self) -> Vec<Diagnostic> {
        self.kept
    }
}
