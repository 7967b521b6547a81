//! A run that cannot end: where each thread waits, and for what.

use std::collections::BTreeSet;

use fencepost_core::execution::{Event, Execution};
use fencepost_core::explore::Spin;
use fencepost_core::program::{Expr, Loc, Op, Thread, ThreadId};
use fencepost_core::{Program, Run, Search, Value};

use super::Place;
use crate::trace::Trace;
use crate::words::joined;

/// A deadlock or a hang as a clause, and the statements that it names: the loops, then the waits for a lock.
pub(super) fn describe(kind: &str, trace: &Trace, spins: &[Spin]) -> (String, Vec<Place>) {
    let program = trace.run.program();
    // Of a run that is too long to replay, only what the search recorded is known.
    let execution = trace.is_whole().then(|| trace.run.execution());
    let mut waits: Vec<_> = spins.iter().map(|spin| spinning(program, execution.as_ref(), spin)).collect();
    if let Some(execution) = &execution {
        let others = program.thread_ids().filter(|&thread| spins.iter().all(|spin| spin.thread != thread));
        waits.extend(others.filter_map(|thread| blocked(&trace.run, execution, thread)));
    }
    let (clauses, places): (Vec<_>, Vec<_>) = waits.into_iter().unzip();
    // A loop's clause has commas of its own.
    let details = clauses.join(if spins.is_empty() { ", and " } else { "; " });
    (format!("there is a {kind}{}{details}", if details.is_empty() { "" } else { ": " }), places)
}

/// Says so, if a run that is being stepped can no longer end and its threads have got to their loops.
/// `ahead` is a complete search from where it stands.
pub fn present_hang(run: &Run, ahead: &Search) -> Option<String> {
    let report = ahead.report();
    let can_end = !(report.outcomes.is_empty() && report.faults.is_empty() && report.deadlocks.is_empty());
    let execution = run.execution();
    let is_in_loop =
        |spin: &Spin| execution.events().any(|event| event.id.thread == spin.thread && event.pc == Some(spin.pc));
    match &report.hangs[..] {
        [hang] if !can_end && hang.spins.iter().all(is_in_loop) => {
            let clauses = hang.spins.iter().map(|spin| spinning(run.program(), Some(&execution), spin).0);
            Some(format!("{}.", clauses.collect::<Vec<_>>().join("; ")))
        }
        _ => None,
    }
}

/// Where a thread waits, unless it has ended.
fn blocked(run: &Run, execution: &Execution, thread: ThreadId) -> Option<(String, Place)> {
    let progress = run.progress(thread);
    // A machine that issues ahead is held up by its oldest instruction, and not by its next.
    let oldest = progress.pending.iter().min().and_then(|&event| execution.event(event)?.pc);
    let place = Place::of(run.program(), thread, oldest.or(progress.next)?);
    Some((format!("{} waits at {}", run.program().thread(thread).name, place.quoted()), place))
}

fn spinning(program: &Program, execution: Option<&Execution>, spin: &Spin) -> (String, Place) {
    let thread = program.thread(spin.thread);
    let place = Place::of_loop(program, spin.thread, spin.pc);
    let has_way_out = !matches!(thread.op(spin.pc), Some(Op::Jump(_)));
    let wanted = |location| awaited_value(thread, execution?, spin, location);
    let reason = match spin.reads[..] {
        _ if !has_way_out => "a loop with no way out".to_owned(),
        [] => "a loop that reads nothing which could end it".to_owned(),
        [(location, found)] if let Some(wanted) = wanted(location) => format!(
            "waiting for {} to be {}, but keeps reading {}",
            program.location_name(location),
            program.value_text(wanted),
            program.value_text(found)
        ),
        _ => format!("waiting for {}", changes(program, &spin.reads)),
    };
    (format!("{} spins for ever at {}, {reason}", thread.name, place.quoted()), place)
}

/// As "flag to change from 1 or turn to change from 0".
fn changes(program: &Program, reads: &[(Loc, Value)]) -> String {
    let locations: BTreeSet<Loc> = reads.iter().map(|&(location, _)| location).collect();
    let change = |location: Loc| {
        let found = reads.iter().filter(|read| read.0 == location).map(|read| program.value_text(read.1));
        let name = program.location_name(location);
        match &found.collect::<Vec<_>>()[..] {
            [value] => format!("{name} to change from {value}"),
            values => format!("{name} to be other than {}", joined(values, "and")),
        }
    };
    joined(&locations.into_iter().map(change).collect::<Vec<_>>(), "or")
}

/// The one value of a location that would turn the loop's test, as 1 does in `while flag != 1`.
/// None if several would.
///
/// The thread's last iteration is worked through again with other values in place of what it read:
/// each constant that it used, each value in its registers, and their neighbours. Following the run
/// and not the text finds the value in machine code too, where the comparison is apart from the branch.
fn awaited_value(thread: &Thread, execution: &Execution, spin: &Spin, location: Loc) -> Option<Value> {
    let events: Vec<&Event> = execution.events().filter(|event| event.id.thread == spin.thread).collect();
    let is_decided_test = |event: &&Event| event.pc == Some(spin.pc) && event.computed.is_some();
    let events = &events[..=events.iter().rposition(is_decided_test)?];
    let load = events.iter().rposition(|event| event.location == Some(location) && event.read.is_some())?;
    let op = |event: &Event| thread.op(event.pc?);

    let mut registers: Vec<Value> = thread.registers.iter().map(|register| register.initial).collect();
    for event in &events[..load] {
        if let (Some(register), Some(value)) = (op(event).and_then(Op::output), event.read.or(event.computed)) {
            registers[usize::from(register)] = value;
        }
    }

    // How each branch from the load to the test comes out, had the load read this value.
    let branches = |loaded: Value| {
        let mut registers = registers.clone();
        let mut taken = Vec::new();
        for (index, event) in events[load..].iter().enumerate() {
            let op = op(event)?;
            let result = match op {
                _ if index == 0 => Some(loaded),
                Op::Assign { value, .. } | Op::Branch { test: value, .. } => value.evaluate_in(&registers).ok(),
                _ => event.read.or(event.computed),
            };
            match op.output() {
                Some(register) => registers[usize::from(register)] = result?,
                None if matches!(op, Op::Branch { .. }) => taken.push(result?.is_true()),
                None => {}
            }
        }
        Some(taken)
    };

    let mut candidates: BTreeSet<Value> = registers.iter().copied().chain([Value::ZERO]).collect();
    events[load..].iter().filter_map(|event| op(event)?.operand()).for_each(|expr| constants(expr, &mut candidates));
    let candidates: BTreeSet<Value> = candidates.into_iter().flat_map(with_neighbours).collect();
    let as_it_ran = branches(events[load].read?)?;
    let mut turning = candidates.into_iter().filter(|&value| branches(value).is_some_and(|taken| taken != as_it_ran));
    turning.next().filter(|_| turning.next().is_none())
}

fn constants(expr: &Expr, found: &mut BTreeSet<Value>) {
    if let Expr::Constant(value) = expr {
        found.insert(*value);
    }
    expr.operands().iter().for_each(|operand| constants(operand, found));
}

fn with_neighbours(value: Value) -> [Value; 3] {
    [-1, 0, 1].map(|distance| match value {
        Value::Int(number) => Value::Int(number.wrapping_add(distance)),
        Value::Address { object, offset } => Value::Address { object, offset: offset.wrapping_add(distance) },
    })
}
