//! What the buttons say, and why they wait.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::moves::{Meaning, Move, Reads, Returns, Rules, Target, synchronises};
use super::thread::Thread;
use super::view::Time;
use super::{Promising, State};
use crate::machine::{Caption, Machine, Step};
use crate::machines::processor::compute_caption;
use crate::program::{Kinds, Op, Ordering, ThreadId};

impl Promising {
    pub(super) fn caption_of(&self, state: &State, step: Step) -> Caption {
        let program = self.program();
        let thread = state.thread(step.thread);
        let rules = self.rules(&state.history, step.thread);
        let pc = thread.cursor.pc;
        let op = rules.op(thread);
        match (Meaning::of(step), op, rules.next_target(thread)) {
            (Meaning::Promise(location, value), ..) => {
                Caption::new(format!("promise {}", program.assignment_text(location, value)), "promise")
            }
            (Meaning::Move(Move::Read(time)), _, Some(target)) => Caption::new(
                format!(
                    "read {}",
                    program.assignment_text(target.location, rules.version(target.location, time).value)
                ),
                "read",
            ),
            (Meaning::Move(Move::Fulfil(returns)), ..) => Caption::new(format!("fulfil{}", returns.suffix()), "fulfil"),
            (Meaning::Move(Move::Write(returns)), Some(op), Some(target)) => {
                let write = rules.plan_write(thread, op, target).ok().flatten();
                let what = write.map_or(String::new(), |write| program.assignment_text(target.location, write.value));
                Caption::new(format!("write {what}{}", returns.suffix()), "promise, fulfil")
            }
            (Meaning::Move(Move::Fail), ..) => Caption::new("fail", "exclusive-failure").on(pc),
            (_, Some(Op::Acquire(_)), _) => Caption::new("acquire", "lock").on(pc),
            (_, Some(Op::Release(_)), _) => Caption::new("release", "lock").on(pc),
            (Meaning::Move(Move::Synchronise), ..) => Caption::new("perform", "read-modify-write").on(pc),
            (_, Some(&Op::Fence { before, after }), _) => {
                Caption::new(rules.barrier_name(before, after), "fence").on(pc)
            }
            (_, Some(Op::InstructionBarrier), _) => Caption::new("run", "isb").on(pc).automatic(),
            (_, Some(Op::Branch { .. } | Op::Jump(_) | Op::Assume(_)), _) => {
                compute_caption(&self.context, step, "branch")
            }
            _ => compute_caption(&self.context, step, "register"),
        }
    }

    pub(super) fn blocked_steps(&self, state: &State) -> Vec<(Step, String)> {
        let mut candidates = Vec::new();
        self.add_candidates(state, &mut candidates);
        let mut blocked = Vec::new();
        for (id, thread) in (0..).zip(&state.threads) {
            let refused =
                self.refused_moves(state, id).into_iter().map(|(chosen, reason)| (chosen.step(id, thread), reason));
            blocked.extend(refused.filter(|(step, _)| !candidates.contains(step)));
        }
        for step in candidates.into_iter().filter(|_| self.may_spoil) {
            if let Some(other) = self.spoiled_by(state, step) {
                blocked.push((
                    step,
                    format!("would leave {} unable to keep its promises", self.program().thread(other).name),
                ));
            }
        }
        blocked
    }

    /// Each move that the next instruction suggests, with the reason to give if it is not enabled.
    fn refused_moves(&self, state: &State, id: ThreadId) -> Vec<(Move, String)> {
        let thread = state.thread(id);
        let rules = self.rules(&state.history, id);
        let breach =
            || format!("would leave {} unable to keep {}", self.program().thread(id).name, rules.promises_text(thread));
        match (rules.op(thread), rules.next_target(thread)) {
            (Some(Op::Acquire(lock)), _) => {
                state.locks.wait(self.program(), *lock).map(|wait| (Move::Synchronise, wait)).into_iter().collect()
            }
            (Some(op), Some(target)) if !synchronises(op) => {
                let mut refused: Vec<_> =
                    rules.moves(thread, Reads::All).into_iter().map(|chosen| (chosen, breach())).collect();
                if !op.writes() {
                    let ordering = rules.read_ordering(op);
                    let versions = state
                        .history
                        .after(0)
                        .filter(|(_, message)| message.location == target.location)
                        .map(|(time, _)| time);
                    let reason =
                        |time| (Move::Read(time), rules.hider(thread, target, ordering, time).unwrap_or_else(breach));
                    refused = core::iter::once(0).chain(versions).map(reason).collect();
                }
                refused
            }
            _ => Vec::new(),
        }
    }
}

impl Returns {
    fn suffix(self) -> &'static str {
        if self == Returns::Found { ", result from memory" } else { "" }
    }
}

impl Rules<'_> {
    /// What the next instruction accesses.
    pub fn next_target(&self, thread: &Thread) -> Option<Target> {
        self.target(thread, self.op(thread)?.address()?).ok()
    }

    /// A message as a sentence names it: "P0's x = 1".
    pub fn message_text(&self, time: Time) -> String {
        let program = self.machine.program();
        let message = self.history.at(time);
        format!(
            "{}'s {}",
            program.thread(message.thread).name,
            program.assignment_text(message.location, message.value)
        )
    }

    fn promises_text(&self, thread: &Thread) -> String {
        match thread.promises[..] {
            [time] => {
                let message = self.history.at(time);
                format!("its promise of {}", self.machine.program().assignment_text(message.location, message.value))
            }
            _ => "its promises".to_string(),
        }
    }

    fn barrier_name(&self, before: Kinds, after: Kinds) -> String {
        match self.code().barrier(before, after) {
            (before, after) if !self.machine.is_arm => format!("fence {},{}", before.name(), after.name()),
            _ if self.machine.picks => "barrier".to_string(),
            (Kinds::Reads, _) => "DMB LD".to_string(),
            (Kinds::Writes, _) => "DMB ST".to_string(),
            (Kinds::Both, _) => "DMB SY".to_string(),
        }
    }

    /// Which view hides the message at `time` from a load, if one does.
    fn hider(&self, thread: &Thread, target: Target, ordering: Ordering, time: Time) -> Option<String> {
        let (newer, _) = self.history.next_to(target.location, time)?;
        let location = self.machine.program().location_name(target.location);
        let views = [
            (thread.visit(target.location).coherence, format!("its view of {location}"), "coherence"),
            (thread.views.new_reads, "its read view".to_string(), "a barrier or an acquire"),
            (target.view, "the view of its address".to_string(), "an address dependency"),
            (
                thread.views.before(Ordering { release: false, ..ordering }),
                "its release view".to_string(),
                "an acquire follows a release",
            ),
            (thread.views.before(ordering), "an earlier access".to_string(), "a release"),
        ];
        let (view, name, cause) = views.into_iter().find(|(view, ..)| view.all >= newer)?;
        let reach = if view.all == newer { "has reached" } else { "has passed" };
        Some(format!(
            "hidden from {}: {name} {reach} the newer {location} = {} ({cause})",
            self.machine.program().thread(self.id).name,
            self.machine.program().value_text(self.history.at(newer).value)
        ))
    }
}
