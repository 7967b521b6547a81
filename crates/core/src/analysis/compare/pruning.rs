//! The sketches that need no search.
//!
//! A run that no interleaving explains has a cycle of program order and conflicts that enters each
//! thread once, and the model let at least one of its program-order pairs slip (Shasha and Snir, 1988).
//! A sketch with no such cycle has just the final states of `sc`, which every model has too.

use super::sketch::{Access, Link, Sketch};
use crate::machines::family::Pair;
use crate::model::Model;

/// The first and the last of these accesses, which are one thread's.
fn ends_of(span: &[Access]) -> Pair {
    let earlier = span[0];
    let later = span[span.len() - 1];
    Pair {
        earlier_reads: earlier.reads,
        later_reads: later.reads,
        is_same_location: earlier.location == later.location,
        is_fenced: span[1..].iter().any(|access| access.link == Link::Fence),
    }
}

impl Sketch {
    /// The accesses of other threads that conflict with any in a set.
    fn conflicts(&self, set: u32) -> u32 {
        let members = || self.0.iter().enumerate().filter(|(index, _)| set >> index & 1 == 1).map(|(_, access)| access);
        self.select(|other| {
            members()
                .any(|own| own.thread != other.thread && own.location == other.location && !(own.reads && other.reads))
        })
    }

    /// The accesses that pass a test, as a bit for each.
    fn select(&self, is_member: impl Fn(&Access) -> bool) -> u32 {
        self.0.iter().enumerate().filter(|(_, access)| is_member(access)).fold(0, |set, (index, _)| set | 1 << index)
    }

    /// A set with all that follows its members in their threads.
    fn with_later(&self, set: u32) -> u32 {
        (1..self.0.len())
            .filter(|&index| self.0[index - 1].thread == self.0[index].thread)
            .fold(set, |set, index| set | (set << 1 & 1 << index))
    }

    /// Whether a path through other threads leads from the later access back to the earlier.
    fn closes_cycle(&self, earlier: usize, later: usize) -> bool {
        let others = self.select(|access| access.thread != self.0[later].thread);
        let entries = self.conflicts(1 << earlier);
        // Each round enters one more thread by a conflict, and goes on to that thread's later accesses.
        let enter = |reached: u32, _| self.with_later(self.conflicts(reached | 1 << later) & others);
        entries != 0 && entries & self.threads().skip(1).fold(0, enter) != 0
    }

    /// Whether conflicts tie all the threads together. If not, its parts are smaller programs that were tried before it.
    pub fn is_connected(&self) -> bool {
        let whole_threads =
            |set: u32| self.select(|access| self.select(|other| other.thread == access.thread) & set != 0);
        let reached = self.threads().fold(1, |reached, _| whole_threads(reached | self.conflicts(reached)));
        reached.count_ones() as usize == self.0.len()
    }

    /// False only if the model has just the final states of `sc`.
    pub fn may_be_weak_on(&self, model: Model) -> bool {
        let may_swap = model.descriptor().may_swap_own_accesses;
        let pairs = (0..self.0.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        pairs.filter(|&(earlier, later)| self.0[earlier].thread == self.0[later].thread).any(|(earlier, later)| {
            let pair = ends_of(&self.0[earlier..=later]);
            !model.keeps_order(pair) && (may_swap && pair.is_same_location || self.closes_cycle(earlier, later))
        })
    }
}

#[cfg(test)]
mod tests {
    use alloc::rc::Rc;
    use alloc::vec::Vec;

    use super::*;
    use crate::explore::{Options, Search};

    #[test]
    fn what_is_pruned_has_only_the_states_of_sc() {
        // The built-in models, and each model that is one rule short of a family's blank.
        let weakened = |blank: Model| (0..blank.rules().len()).map(move |rule| blank.without_rule(rule));
        let builtin = Model::presets().into_iter().map(|preset| preset.model);
        let models: Vec<Model> = builtin.chain(Model::blanks().flat_map(weakened)).collect();
        let bare = (1..=4).flat_map(Sketch::bare).filter(|sketch| sketch.is_connected() && sketch.is_canonical());
        for sketch in bare.flat_map(|sketch| sketch.linked(false).into_iter().chain([sketch])) {
            let program = Rc::new(sketch.program());
            let count = |model| Search::new(&program, model, Options::default()).finish().outcomes_from(0).len();
            let on_sc = count(Model::SC);
            for model in models.iter().copied().filter(|&model| !sketch.may_be_weak_on(model)) {
                assert_eq!(count(model), on_sc, "{model:?} on {sketch:?}");
            }
        }
    }
}
