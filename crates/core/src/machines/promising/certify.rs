//! Certification: a thread may hold only promises that it could fulfil if it ran on alone.
//!
//! The same runs show what it may promise next, as in the paper's `find_and_certify`: any write in
//! one of them that depends on nothing later than the present history.

use alloc::vec::Vec;
use core::cell::RefCell;

use hashbrown::HashSet;
use smallvec::SmallVec;

use super::Promising;
use super::execute::Written;
use super::moves::{Move, Reads, Rules, synchronises};
use super::thread::Thread;
use crate::flow::Footprint;
use crate::machine::{Log, Pack};
use crate::machines::locks::Locks;
use crate::program::{Loc, Op, Value};

/// The loop iterations that one survey may run, for each of [`Limits::run_ahead`](crate::Limits::run_ahead).
const ITERATIONS: usize = 1000;
/// How many choices cost as much as an iteration.
const ITERATION_COST: usize = 64;
/// The work after which a survey stops following runs that can show no more promises.
const PATIENCE: usize = 512;

type Writes = SmallVec<[(Loc, Value); 4]>;

/// What a thread can do by itself.
#[derive(Default)]
pub(super) struct Survey {
    /// Whether it can fulfil all its promises.
    pub is_certified: bool,
    /// What it may promise.
    pub promises: Writes,
    /// Those of them that it makes on every run, since it reads nothing first: each location, with the
    /// locations of the thread's other writes that could come earlier in the history.
    pub certain: SmallVec<[(Loc, u64); 4]>,
    /// Whether it may, with no new message, end, come to wait for a lock, or spin for ever.
    pub may_finish: bool,
    /// Whether it may, with no new message, fault or become ready to synchronise.
    pub may_act: bool,
    /// Whether the survey ran out of iterations, so that there may be more to all of these.
    pub is_cut: bool,
}

/// A thread part of the way through a run by itself.
struct Probe {
    thread: Thread,
    /// See [`Rules::ahead`].
    ahead: Writes,
    /// What it may promise, provided that this run goes on to fulfil the promises that it has.
    found: Writes,
}

/// The probes of one thread, kept so that a survey allocates nothing.
#[derive(Default)]
pub(super) struct Probes(RefCell<Vec<Probe>>);

/// A depth-first walk. The first `open` probes are its stack, and the rest are spare.
struct Walk<'a> {
    rules: Rules<'a>,
    probes: &'a mut Vec<Probe>,
    open: usize,
    /// None to stop as soon as the thread is certified.
    locks: Option<&'a Locks>,
    /// The probes that have gone round a loop.
    seen: Option<HashSet<Vec<u8>>>,
    work: usize,
    /// Whether the thread has yet to meet a read or a choice, so that there is one probe.
    is_certain: bool,
    log: Log,
    survey: Survey,
}

impl Promising {
    /// The loop iterations that one survey may run.
    pub(super) fn iterations(&self) -> usize {
        self.context.search.unwrap_or_default().run_ahead.saturating_mul(ITERATIONS)
    }
}

impl Rules<'_> {
    pub fn survey(&self, thread: &Thread, locks: &Locks) -> Survey {
        self.walk(thread, None, Some(locks))
    }

    /// Whether a thread can fulfil its promises, after the move `first` if one is given. Where that
    /// takes too long to tell, it is given the benefit of the doubt.
    pub fn certifies(&self, thread: &Thread, first: Option<Move>) -> bool {
        thread.promises.is_empty() || {
            let survey = self.walk(thread, first, None);
            survey.is_certified || survey.is_cut
        }
    }

    fn walk(&self, thread: &Thread, first: Option<Move>, locks: Option<&Locks>) -> Survey {
        let probes = &mut *self.machine.probes[usize::from(self.id)].0.borrow_mut();
        match probes.first_mut() {
            Some(root) => {
                root.thread.assign(thread);
                root.ahead.clear();
                root.found.clear();
            }
            None => probes.push(Probe { thread: thread.clone(), ahead: Writes::new(), found: Writes::new() }),
        }
        let mut walk = Walk {
            rules: Rules { is_probing: true, ..*self },
            probes,
            open: 1,
            locks,
            seen: None,
            work: 0,
            is_certain: true,
            log: Log::default(),
            survey: Survey::default(),
        };
        if let Some(first) = first {
            walk.take(0, first);
        }
        let most_work = self.machine.iterations().saturating_mul(ITERATION_COST);
        while walk.open > 0 && !(walk.survey.is_certified && locks.is_none()) && !walk.survey.is_cut {
            walk.advance();
            walk.survey.is_cut = walk.work > most_work;
        }
        walk.survey
    }
}

impl Walk<'_> {
    /// Replaces the newest probe with its successors.
    fn advance(&mut self) {
        let top = self.open - 1;
        if !self.inspect(top) {
            self.open = top;
            return;
        }
        let probe = &self.probes[top];
        let moves = Rules { ahead: &probe.ahead, ..self.rules }.moves(&probe.thread, Reads::Distinct);
        for _ in 1..moves.len() {
            self.copy(top);
        }
        self.open = top + moves.len();
        // The oldest read is the likeliest to keep a promise, so it goes on top.
        for (index, &chosen) in (top..self.open).rev().zip(&moves) {
            self.take(index, chosen);
        }
    }

    fn copy(&mut self, index: usize) {
        let (open, spare) = self.probes.split_at_mut(self.open);
        let probe = &open[index];
        match spare.first_mut() {
            Some(copy) => {
                copy.thread.assign(&probe.thread);
                copy.ahead.clone_from(&probe.ahead);
                copy.found.clone_from(&probe.found);
            }
            None => {
                let copy =
                    Probe { thread: probe.thread.clone(), ahead: probe.ahead.clone(), found: probe.found.clone() };
                self.probes.push(copy);
            }
        }
        self.open += 1;
        self.work += 1;
    }

    fn take(&mut self, index: usize, chosen: Move) {
        let Probe { thread, ahead, found } = &mut self.probes[index];
        let pc = thread.cursor.pc;
        let now = self.rules.history.now();
        // Any access that sets a register has a choice of values, so what follows it may not happen.
        self.is_certain &=
            !thread.faulted && self.rules.op(thread).is_some_and(|op| op.address().is_none() || op.output().is_none());
        let written = Rules { ahead, ..self.rules }.execute(thread, chosen, &mut self.log);
        // A write past the end of the history fulfilled no promise. It could be one, if nothing new must precede
        // it.
        if let Some(Written { location, value, floor, .. }) = written.filter(|written| written.time > now) {
            if floor <= now {
                found.push((location, value));
                if self.is_certain {
                    let later = self.rules.machine.order.window(self.rules.id, pc + 1).unfenced;
                    self.survey.certain.push((location, later | locations(ahead)));
                }
            }
            ahead.retain(|(other, _)| *other != location);
            ahead.push((location, value));
        }
        // A probe that jumps back to where one has been can show nothing new.
        if thread.cursor.pc <= pc && thread.cursor.halt.is_none() {
            self.work += ITERATION_COST;
            if !self.seen.get_or_insert_default().insert(self.probes[index].key(&self.rules)) {
                self.probes[index].thread.cursor.stop();
            }
        }
    }

    /// Notes what a probe has shown. Returns whether there is more to learn from it.
    fn inspect(&mut self, index: usize) -> bool {
        let Probe { thread, ahead, found } = &mut self.probes[index];
        let survey = &mut self.survey;
        let Rules { machine, id, history, .. } = self.rules;
        // Views only rise, so a promise at or below the floor can never be kept.
        if let Some(&oldest) = thread.promises.first() {
            return thread.views.write_floor() < oldest;
        }
        survey.is_certified = true;
        for promise in found.drain(..) {
            if !survey.promises.contains(&promise) {
                survey.promises.push(promise);
            }
        }
        let op = self.rules.op(thread);
        // A probe that has written has a history of its own, and says nothing of what the thread can do in this
        // one.
        let is_real = ahead.is_empty();
        survey.may_act |= thread.faulted && is_real;
        let is_real = is_real && !thread.faulted;
        let may_hang = is_real && !survey.may_finish && self.locks.is_some() && !thread.cursor.is_stopped();
        survey.may_finish |= may_hang && self.rules.spins_on_newest(thread);
        let (may_finish, may_act) = match op {
            None => (thread.cursor.has_ended(&machine.context, id), false),
            Some(Op::Acquire(lock)) if self.locks.is_some_and(|locks| locks.holder(*lock).is_some()) => (true, false),
            Some(op) if synchronises(op) => (false, is_real && !self.rules.is_futile(thread, op)),
            Some(_) => {
                // A bit stands for one location only while there are no more locations than bits.
                let spent = if history.first.len() <= 64 { locations(ahead) } else { 0 };
                let may_promise = machine.order.window(id, thread.cursor.pc).touches.writes & !spent != 0
                    && thread.views.write_floor() <= history.now();
                if may_promise || (is_real && self.work < PATIENCE) {
                    return true;
                }
                // Giving up early must not hide a step, so assume that the thread could do anything.
                (true, true)
            }
        };
        survey.may_finish |= may_finish && is_real;
        survey.may_act |= may_act && is_real;
        false
    }
}

fn locations(writes: &Writes) -> u64 {
    writes.iter().fold(0, |bits, &(location, _)| bits | Footprint::bit(location))
}

impl Probe {
    fn key(&mut self, rules: &Rules) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(128);
        rules.machine.forget_registers(rules.id, &mut self.thread);
        self.thread.pack(&mut bytes);
        (self.ahead.len() as u32).pack(&mut bytes);
        for (location, value) in self.ahead.iter().chain(&self.found) {
            location.pack(&mut bytes);
            value.pack(&mut bytes);
        }
        bytes
    }
}
