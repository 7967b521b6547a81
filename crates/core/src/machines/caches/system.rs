//! System transitions: Figure 8 (update) and Figure 9 (invalidation).

use alloc::format;
use alloc::vec::Vec;

use super::CacheMachine;
use super::picture::{Spot, Travel};
use super::settings::Protocol;
use super::state::{Copies, Line, State};
use crate::machine::{Action, Fact, Log, Step};
use crate::program::{Loc, ThreadId};

// The thread of each of these steps is the line's processor, and the item is its location.
pub(super) const EVICT: Action = Action::new("evict");
/// The choice is the processor whose cache is updated.
pub(super) const CACHE_UPDATE: Action = Action::new("cache-update");
pub(super) const STORE_UPDATE: Action = Action::new("store-update");

pub(super) fn is_system_step(step: Step) -> bool {
    matches!(step.action, EVICT | CACHE_UPDATE | STORE_UPDATE)
}

pub(super) fn cache_update(from: ThreadId, to: ThreadId, location: Loc) -> Step {
    Step::new(from, CACHE_UPDATE, location).choosing(to)
}

impl CacheMachine {
    pub(super) fn invalidates(&self) -> bool {
        self.settings.protocol == Protocol::Invalidate
    }

    /// The guards of Figures 8 and 9, for one line.
    pub(super) fn system_steps(&self, copies: &Copies, owner: ThreadId, location: Loc, steps: &mut Vec<Step>) {
        match copies.line(owner) {
            Line::Absent => {}
            // Eviction: the line is clean.
            Line::Clean(_) => steps.push(Step::new(owner, EVICT, location)),
            // Store update, Figure 9: the line is dirty.
            Line::Dirty(_) if self.invalidates() => steps.push(Step::new(owner, STORE_UPDATE, location)),
            Line::Dirty(_) => {
                // Cache update: the line is dirty, and the other cache has one that is not its clean copy.
                steps.extend(lagging(copies, owner).map(|other| cache_update(owner, other, location)));
                // Store update, Figure 8: the line is dirty, and no other needs a cache update.
                if lagging(copies, owner).next().is_none() {
                    steps.push(Step::new(owner, STORE_UPDATE, location));
                }
            }
        }
    }

    /// The effects of Figures 8 and 9.
    pub(super) fn apply_system_step(&self, state: &mut State, step: Step, log: &mut Log) {
        let owner = step.thread;
        let location = step.item as Loc;
        let program = &self.context.program;
        let copies = &mut state.locations[usize::from(location)];
        let Some(contents) = copies.line(owner).contents() else { return };
        let to = match step.action {
            CACHE_UPDATE => Spot::Cache(step.choice as ThreadId),
            STORE_UPDATE => Spot::Store,
            _ => Spot::Nowhere,
        };
        if let (Some(store), Some(to)) = (contents.by, to.place()) {
            log.record(|| Fact::Moved { store, to });
        }
        let line_of =
            |thread: ThreadId, value| (&program.thread(thread).name, program.assignment_text(location, value));
        match to {
            Spot::Cache(other) => {
                if let Line::Dirty(lost) = copies.line(other) {
                    log.record(|| {
                        let (name, line) = line_of(other, lost.value);
                        Fact::Remark(format!("{name}'s own {line} will never reach the store"))
                    });
                }
                copies.set_line(other, Line::Clean(contents));
            }
            Spot::Store => {
                copies.store = contents;
                copies.set_line(owner, Line::Clean(contents));
                if let Some(store) = contents.by {
                    log.record(|| Fact::Ordered { store });
                }
            }
            _ => {
                copies.set_line(owner, Line::Absent);
                log.record(|| {
                    let (name, line) = line_of(owner, contents.value);
                    Fact::Remark(format!("{name}'s cache dropped its copy of {line}"))
                });
            }
        }
        state.travel = Some(Travel { location, value: contents.value, from: Spot::Cache(owner), to });
    }

    /// Offers the next step towards a consistent location, and none if it is consistent. Where
    /// several lines are dirty it offers two, so that any of them can be the one that lasts.
    pub(super) fn settling_steps(&self, copies: &Copies, location: Loc, offer: &mut impl FnMut(Step)) {
        let mut dirty = copies.dirty().map(|(owner, _)| owner);
        let store_update = |owner| Step::new(owner, STORE_UPDATE, location);
        match (dirty.next(), dirty.next()) {
            (Some(one), Some(other)) if self.invalidates() => {
                [one, other].map(store_update).into_iter().for_each(offer)
            }
            (Some(one), Some(other)) => {
                offer(cache_update(one, other, location));
                offer(cache_update(other, one, location));
            }
            (Some(owner), None) => match lagging(copies, owner).next() {
                Some(other) if !self.invalidates() => offer(cache_update(owner, other, location)),
                _ => offer(store_update(owner)),
            },
            (None, _) => {
                if let Some((stale, _)) = copies.each_line().find(|(_, line)| !line.agrees_with(copies.store.value)) {
                    offer(Step::new(stale, EVICT, location));
                }
            }
        }
    }
}

/// The other processors whose lines are not clean copies of `owner`'s.
pub(super) fn lagging(copies: &Copies, owner: ThreadId) -> impl Iterator<Item = ThreadId> {
    let value = copies.line(owner).contents().unwrap_or_default().value;
    copies.each_line().filter(move |(other, line)| *other != owner && !line.agrees_with(value)).map(|(other, _)| other)
}
