//! What follows by itself as loads are performed: operands arrive, guesses are confirmed or rolled
//! back, fences complete, and results reach the registers.

use super::RuleMachine;
use super::guards::unfenced;
use super::state::{Core, Entry, Kind};
use crate::machine::limits::Bound;
use crate::machine::{Fact, Log, Machine, Place, Progress};
use crate::program::{Expr, Op, Pc, Reg, ThreadId, Trap, Value};

/// An expression's value at some place in a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    Known(Value),
    /// It depends on the unperformed load at this place.
    Awaits(usize),
    Traps(Trap),
}

impl RuleMachine {
    #[inline]
    pub(super) fn op(&self, thread: ThreadId, entry: &Entry) -> &Op {
        &self.program().thread(thread).code[usize::from(entry.pc)].op
    }

    /// The register that an entry sets.
    #[inline]
    fn output(&self, thread: ThreadId, entry: &Entry) -> Option<Reg> {
        matches!(entry.kind, Kind::Load | Kind::Assign).then(|| self.op(thread, entry).output())?
    }

    /// The entry among the first `count` that last sets a register.
    fn producer(&self, core: &Core, thread: ThreadId, count: usize, register: Reg) -> Option<usize> {
        core.window[..count].iter().rposition(|entry| self.output(thread, entry) == Some(register))
    }

    fn register(&self, core: &Core, thread: ThreadId, count: usize, register: Reg) -> Option<Value> {
        let producer = self.producer(core, thread, count, register);
        producer.map_or(Some(core.registers[usize::from(register)]), |index| core.window[index].value)
    }

    /// An expression, as the entry at `index` sees it.
    #[inline]
    pub(super) fn operand(&self, core: &Core, thread: ThreadId, index: usize, expr: &Expr) -> Operand {
        if self.loads_in_order {
            return expr.evaluate_in(&core.registers).map_or_else(Operand::Traps, Operand::Known);
        }
        if let Some(load) = self.awaited_by(core, thread, index, expr) {
            return Operand::Awaits(load);
        }
        let value = expr.evaluate(&|register| self.register(core, thread, index, register).unwrap_or_default());
        value.map_or_else(Operand::Traps, Operand::Known)
    }

    /// The load that an expression waits for, through any assignments between them.
    fn awaited_by<'a>(&'a self, core: &Core, thread: ThreadId, mut index: usize, mut expr: &'a Expr) -> Option<usize> {
        let mut awaited = None;
        loop {
            let mut unknown = None;
            expr.each_register(&mut |register| {
                unknown = unknown.or_else(|| {
                    self.producer(core, thread, index, register).filter(|&at| core.window[at].value.is_none())
                });
            });
            let Some(producer) = unknown else { return awaited };
            let Op::Assign { value, .. } = self.op(thread, &core.window[producer]) else { return unknown };
            // An assignment that awaits no load is going to fault, after the oldest one.
            index = producer;
            expr = value;
            awaited = core.oldest_pending_load().or(unknown);
        }
    }

    /// Brings a window up to date after a step.
    #[inline]
    pub(super) fn advance_window(&self, core: &mut Core, thread: ThreadId, log: &mut Log) {
        if core.window.iter().any(|entry| entry.kind != Kind::Store) {
            self.resolve_entries(core, thread, log);
        }
        if self.context.flow.has_loops {
            self.drop_overwritten_results(core, thread);
            self.mark_limit(core, thread, log);
        }
    }

    /// Goes through a window from its oldest entry, and retires those that are done.
    pub(super) fn resolve_entries(&self, core: &mut Core, thread: ThreadId, log: &mut Log) {
        let mut index = 0;
        // Whether every earlier load is performed, and whether every earlier guess is confirmed.
        let mut is_oldest = true;
        let mut is_certain = true;
        while index < core.window.len() {
            if core.window[index].is_unresolved() {
                match self.resolve(core, thread, index, log) {
                    Ok(true) => {}
                    Ok(false) => return self.roll_back(core, thread, index, log),
                    Err(trap) if is_oldest => return self.fault(core, thread, index, trap, log),
                    // The fault may lie on a wrong guess, so it waits until the loads before it are performed.
                    Err(_) => {}
                }
            }
            let entry = core.window[index];
            is_oldest &= !entry.is_pending_load();
            is_certain &= !entry.is_guess;
            let is_done = match entry.kind {
                // Results reach the registers in program order, so that a rollback need restore none.
                Kind::Load | Kind::Assign => is_oldest,
                Kind::Store => false,
                Kind::Assert | Kind::Test => !entry.is_unresolved(),
                Kind::Fence => {
                    matches!(*self.op(thread, &entry), Op::Fence { before, .. } if unfenced(&core.window[..index], before).is_none())
                }
                Kind::BufferLimit | Kind::RunAheadLimit => is_certain,
            };
            if is_done {
                core.window.remove(index);
                self.retire(core, thread, &entry, log);
            } else {
                index += 1;
            }
        }
    }

    /// Gives an entry the operands that have arrived. Returns false if they show its guess to be wrong.
    fn resolve(&self, core: &mut Core, thread: ThreadId, index: usize, log: &mut Log) -> Result<bool, Trap> {
        let mut entry = core.window[index];
        let op = self.op(thread, &entry);
        let event = entry.event(thread);
        let known = |expr: Option<&Expr>| match expr.map(|expr| self.operand(core, thread, index, expr)) {
            Some(Operand::Traps(trap)) => Err(trap),
            Some(Operand::Known(value)) => Ok(Some(value)),
            _ => Ok(None),
        };
        if entry.is_guess
            && let Some(actual) = known(op.address().or(op.operand()))?
        {
            let is_right = match entry.kind {
                Kind::Test => entry.value == Some(actual.is_true().into()),
                _ => self.program().locate(actual)? == entry.location,
            };
            if !is_right {
                return Ok(false);
            }
            entry.is_guess = false;
            log.record(|| Fact::Confirmed { event });
        }
        let value = if entry.value.is_none() { known(op.operand()) } else { Ok(None) };
        core.window[index] = entry;
        let value = value?.map(|value| op.check(value)).transpose()?;
        match (entry.kind, value) {
            (Kind::Store, Some(value)) => log.record(|| Fact::Wrote {
                event,
                location: entry.location,
                value,
                place: Place::of(thread, "buffer"),
            }),
            (_, Some(value)) => log.record(|| Fact::Computed { event, value }),
            (_, None) => return Ok(true),
        }
        core.window[index].value = value;
        Ok(true)
    }

    fn retire(&self, core: &mut Core, thread: ThreadId, entry: &Entry, log: &mut Log) {
        match (entry.kind, entry.value) {
            (Kind::Load | Kind::Assign, Some(value)) => {
                core.set(self.op(thread, entry), value);
            }
            (Kind::Fence, _) => log.record(|| Fact::Fenced { event: entry.event(thread) }),
            (Kind::BufferLimit | Kind::RunAheadLimit, _) => self.report_limit(entry.kind, log),
            _ => {}
        }
    }

    fn roll_back(&self, core: &mut Core, thread: ThreadId, index: usize, log: &mut Log) {
        let guess = core.window[index];
        core.window.truncate(index);
        core.cursor.roll_back(guess.pc, guess.spinning, guess.event(thread), log);
    }

    /// Stops the thread at an entry. Later stores that are already visible stay so.
    fn fault(&self, core: &mut Core, thread: ThreadId, index: usize, trap: Trap, log: &mut Log) {
        core.cursor.fault(thread, core.window[index].pc, trap, log);
        let mut places = 0..;
        core.window.retain(|entry| places.next() < Some(index) || entry.seen != 0);
    }

    /// Forgets each result that a later one replaces, so that a loop behind a slow load does not fill the window.
    fn drop_overwritten_results(&self, core: &mut Core, thread: ThreadId) {
        for index in (0..core.window.len()).rev() {
            let entry = &core.window[index];
            let is_result = entry.value.is_some() && !entry.is_guess;
            let Some(register) = self.output(thread, entry).filter(|_| is_result) else { continue };
            // An unresolved entry may yet read the result, or roll the later one back.
            let mut resolved = core.window[index + 1..].iter().take_while(|later| !later.is_unresolved());
            if resolved.any(|later| self.output(thread, later) == Some(register)) {
                core.window.remove(index);
            }
        }
    }

    /// The limit, if any, that keeps a search from issuing the next instruction yet again.
    #[inline]
    pub(super) fn limit_reached(&self, core: &Core) -> Option<Kind> {
        let limits = self.context.search.filter(|_| self.context.flow.has_loops)?;
        let executions = || core.window.iter().filter(|entry| entry.pc == core.cursor.pc);
        if executions().filter(|entry| entry.is_guess).count() >= limits.run_ahead.max(1) {
            Some(Kind::RunAheadLimit)
        } else {
            (executions().count() >= limits.buffer.max(1)).then_some(Kind::BufferLimit)
        }
    }

    /// A limit met on a wrong guess hides nothing. So it leaves a mark in the window, and is reported
    /// only if every guess before the mark proves right.
    fn mark_limit(&self, core: &mut Core, thread: ThreadId, log: &mut Log) {
        let Some(kind) = core.cursor.op(&self.context, thread).and_then(|_| self.limit_reached(core)) else { return };
        if !core.window.iter().any(|entry| entry.is_guess) {
            self.report_limit(kind, log);
        } else if !core.window.iter().any(|entry| matches!(entry.kind, Kind::BufferLimit | Kind::RunAheadLimit)) {
            core.window.push(Entry { kind, pc: Pc::MAX, ..Entry::default() });
        }
    }

    fn report_limit(&self, kind: Kind, log: &mut Log) {
        if let Some(limits) = self.context.search {
            log.cut(if kind == Kind::BufferLimit {
                Bound::Buffer(limits.buffer)
            } else {
                Bound::RunAhead(limits.run_ahead)
            });
        }
    }

    pub(super) fn thread_progress(&self, core: &Core, thread: ThreadId) -> Progress {
        let is_pending = |entry: &&Entry| entry.is_buffered() || entry.is_unresolved() || entry.kind == Kind::Fence;
        Progress {
            next: core.cursor.next(&self.context, thread),
            registers: (0..core.registers.len())
                .map(|register| self.register(core, thread, core.window.len(), register as Reg))
                .collect(),
            pending: core.window.iter().filter(is_pending).map(|entry| entry.event(thread)).collect(),
            guess: core.window.iter().find(|entry| entry.is_guess).map(|entry| entry.event(thread)),
        }
    }
}
