//! What each step is called, and why one waits.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::CacheMachine;
use super::picture::{awaited_lines, mark};
use super::state::State;
use super::system::{CACHE_UPDATE, EVICT, STORE_UPDATE, lagging};
use super::transitions::{FILL, HIT, MISS, Wait};
use crate::machine::{Caption, Step};
use crate::machines::in_order::{ACQUIRE, ATOMIC, FAIL, FENCE, RELEASE, atomic_location};
use crate::machines::processor::{Request, compute_caption};
use crate::program::{Loc, ThreadId};

/// The most lines that a reason lists by name.
const MOST_NAMED: usize = 4;

impl CacheMachine {
    pub(super) fn describe(&self, state: &State, step: Step) -> Caption {
        let context = &self.context;
        let thread = step.thread;
        let runner = state.thread(thread);
        let on_instruction = |label: &str, rule| Caption::new(label, rule).on(runner.pc());
        match (step.action, runner.request(context, thread)) {
            (EVICT, _) => Caption::new(if self.invalidates() { "invalidate" } else { "evict" }, "Eviction"),
            (CACHE_UPDATE, _) => {
                Caption::new(format!("update {}", context.program.thread(step.choice as ThreadId).name), "Cache update")
            }
            (STORE_UPDATE, _) => Caption::new("update store", "Store update"),
            (HIT | MISS | FILL, Some(Request::Load { location, .. })) => {
                let copies = state.copies(location);
                let value = context.program.value_text(copies.line(thread).contents().unwrap_or(copies.store).value);
                let (verb, rule) = match step.action {
                    HIT => ("hit", "rd1 (hit)"),
                    MISS => ("miss", "rd2 (miss)"),
                    _ => ("miss+fill", "rd3 (miss and fill)"),
                };
                on_instruction(&format!("{verb} {value}"), rule)
            }
            (FENCE, _) => on_instruction("bar", "bar"),
            (ACQUIRE, _) => on_instruction("acquire", "Lock"),
            (RELEASE, _) => on_instruction("release", "Unlock"),
            (ATOMIC | FAIL, Some(request)) => {
                let old = atomic_location(request).map(|location| state.copies(location).store).unwrap_or_default();
                runner.exchange_caption(context, step, old.value, "Atomic")
            }
            (_, Some(Request::Store { .. })) => on_instruction("write", "wr"),
            _ => compute_caption(context, step, "τ"),
        }
    }

    pub(super) fn reasons(&self, state: &State) -> Vec<(Step, String)> {
        let program = &self.context.program;
        let mut blocked = Vec::new();
        for thread in program.thread_ids() {
            let Some(request) = state.thread(thread).request(&self.context, thread) else { continue };
            let Some(wait) = self.wait(state, thread, request) else { continue };
            let lines = || self.name_lines(state, &awaited_lines(state, thread, wait));
            let reason = match wait {
                Wait::Consistency(_) => format!("waits for a consistent configuration: {} must settle", lines()),
                Wait::OwnLines(_) => format!("waits until its own cache has no dirty line: {} must settle", lines()),
                Wait::Lock(lock) => state.locks.wait(program, lock).unwrap_or_default(),
            };
            let mut steps = Vec::new();
            self.program_steps(state, thread, request, &mut steps);
            blocked.extend(steps.first().map(|&step| (step, reason)));
        }
        if !self.invalidates() {
            program.locations().for_each(|location| self.blocked_store_updates(state, location, &mut blocked));
        }
        blocked
    }

    fn blocked_store_updates(&self, state: &State, location: Loc, blocked: &mut Vec<(Step, String)>) {
        let copies = state.copies(location);
        for (owner, _) in copies.dirty() {
            let lines: Vec<_> = lagging(copies, owner).map(|other| (other, location)).collect();
            if !lines.is_empty() {
                let reason =
                    format!("waits until every other cached copy agrees: update {}", self.name_lines(state, &lines));
                blocked.push((Step::new(owner, STORE_UPDATE, location), reason));
            }
        }
    }

    /// "P0's dirty x and P1's stale x".
    pub(super) fn name_lines(&self, state: &State, lines: &[(ThreadId, Loc)]) -> String {
        let program = &self.context.program;
        let name = |&(owner, location): &(ThreadId, Loc)| {
            let copies = state.copies(location);
            let mark = mark(copies, copies.line(owner)).name();
            format!("{}'s {mark} {}", program.thread(owner).name, program.location_name(location))
        };
        let mut names: Vec<String> = lines.iter().take(MOST_NAMED).map(name).collect();
        let last = if lines.len() > MOST_NAMED {
            format!("{} more", lines.len() - MOST_NAMED)
        } else {
            names.pop().unwrap_or_default()
        };
        if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
    }
}
