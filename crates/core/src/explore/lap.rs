//! Takes each thread of a run that hangs round its loop, to see which loop that is and what it reads.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::Spin;
use crate::machine::{Fact, Log, Machine, Progress, Step};
use crate::program::{Op, Pc, Program, Thread, ThreadId, Value};

/// A loop that has not repeated itself after so many turns is described by those.
const MOST_ROUNDS: usize = 12;
const LONGEST_TURN: usize = 512;

/// A machine in one state, with its type hidden so that the page holds this module's code only once.
pub(super) trait Stepper {
    fn program(&self) -> &Program;
    fn progress(&self, thread: ThreadId) -> Progress;
    fn steps(&self) -> Vec<Step>;
    /// What a step would do.
    fn facts(&self, step: Step) -> Vec<Fact>;
    fn take(&mut self, step: Step);
}

pub(super) struct Walk<'a, M: Machine> {
    machine: &'a M,
    state: M::State,
}

impl<'a, M: Machine> Walk<'a, M> {
    pub fn new(machine: &'a M, state: M::State) -> Self {
        Walk { machine, state }
    }
}

impl<M: Machine> Stepper for Walk<'_, M> {
    fn program(&self) -> &Program {
        self.machine.program()
    }

    fn progress(&self, thread: ThreadId) -> Progress {
        self.machine.progress(&self.state, thread)
    }

    fn steps(&self) -> Vec<Step> {
        let mut steps = Vec::new();
        self.machine.steps(&self.state, &mut steps);
        steps
    }

    fn facts(&self, step: Step) -> Vec<Fact> {
        let mut log = Log::recording();
        self.machine.apply(&mut self.state.clone(), step, &mut log);
        log.facts.unwrap_or_default()
    }

    fn take(&mut self, step: Step) {
        self.machine.apply(&mut self.state, step, &mut Log::default());
    }
}

/// The way round a hang.
pub(super) struct Lap {
    pub steps: Vec<Step>,
    pub spins: Vec<Spin>,
    /// Where the other threads that have not ended wait.
    pub waits: Vec<(ThreadId, Pc)>,
}

/// A step, and what it does.
type Move = (Step, Vec<Fact>);

impl Lap {
    /// Takes `run`, then gives the threads turns until they are all as they have been. None if no thread loops.
    pub fn after(run: &[Step], stepper: &mut dyn Stepper) -> Option<Lap> {
        run.iter().for_each(|&step| stepper.take(step));
        let threads = stepper.program().thread_ids();
        let mut moves: Vec<Move> = Vec::new();
        // How the threads stood after each round, and how many moves had been made by then.
        let mut rounds = Vec::from([(standing(stepper), 0)]);
        let lap_start = loop {
            threads.clone().for_each(|thread| take_turn(stepper, thread, &mut moves));
            let now = standing(stepper);
            match rounds.iter().find(|(earlier, _)| *earlier == now) {
                Some(&(_, start)) => break start,
                None if rounds.len() == MOST_ROUNDS => break rounds[1].1,
                None => rounds.push((now, moves.len())),
            }
        };
        let facts: Vec<&Fact> = moves[lap_start..].iter().flat_map(|(_, facts)| facts).collect();
        let mut lap =
            Lap { steps: moves.iter().map(|&(step, _)| step).collect(), spins: Vec::new(), waits: Vec::new() };
        for thread in threads {
            match spin_of(stepper.program(), thread, &facts) {
                Some(spin) => lap.spins.push(spin),
                None => lap.waits.extend(stepper.progress(thread).next.map(|pc| (thread, pc))),
            }
        }
        (!lap.spins.is_empty()).then_some(lap)
    }
}

fn standing(stepper: &dyn Stepper) -> Vec<(Option<Pc>, Vec<Option<Value>>)> {
    let progress = stepper.program().thread_ids().map(|thread| stepper.progress(thread));
    progress.map(|progress| (progress.next, progress.registers)).collect()
}

fn issued(facts: &[Fact]) -> Option<Pc> {
    facts.iter().find_map(|fact| if let Fact::Issued { pc, .. } = fact { Some(*pc) } else { None })
}

/// Runs a thread until it jumps back, must wait, or gives back a lock that another may be waiting for.
fn take_turn(stepper: &mut dyn Stepper, thread: ThreadId, moves: &mut Vec<Move>) {
    let mut last_issued = None;
    let mut has_released = false;
    for _ in 0..LONGEST_TURN {
        let progress = stepper.progress(thread);
        let is_over = has_released || progress.next.is_none_or(|next| Some(next) <= last_issued);
        let Some((step, facts)) = choose(stepper, thread, &progress, is_over) else { return };
        last_issued = issued(&facts).or(last_issued);
        has_released |= facts.iter().any(|fact| matches!(fact, Fact::Released { .. }));
        stepper.take(step);
        moves.push((step, facts));
    }
}

/// The plainest step for a thread: it finishes what it has begun before it begins more, and never guesses.
fn choose(stepper: &dyn Stepper, thread: ThreadId, progress: &Progress, is_over: bool) -> Option<Move> {
    let next = progress.next.and_then(|pc| stepper.program().thread(thread).op(pc));
    let rank = |(step, facts): &Move| {
        let has = |test: fn(&Fact) -> bool| facts.iter().any(test);
        let is_own = step.thread == thread;
        match issued(facts) {
            _ if has(|fact| matches!(fact, Fact::Guessed { .. } | Fact::Promised { .. })) => None,
            None if is_own && !progress.pending.is_empty() => Some(0),
            _ if is_over => None,
            // A store-exclusive that could succeed does, or the lap would be of the wrong loop.
            Some(_) if is_own && has(|fact| matches!(fact, Fact::Wrote { .. })) => Some(1),
            Some(_) => is_own.then_some(2),
            // A fence may wait for others' caches or buffers. A lock waits for its holder's turn.
            None => (!matches!(next, Some(Op::Acquire(_)))).then_some(3 + u8::from(!is_own)),
        }
    };
    let moves = stepper.steps().into_iter().map(|step| (step, stepper.facts(step)));
    moves.filter_map(|taken| Some((rank(&taken)?, taken))).min_by_key(|(rank, _)| *rank).map(|(_, taken)| taken)
}

/// The loop that a thread went round while these facts came about, if it moved at all.
fn spin_of(program: &Program, thread: ThreadId, facts: &[&Fact]) -> Option<Spin> {
    let mut visited = BTreeSet::new();
    let mut reads = Vec::new();
    for fact in facts {
        match **fact {
            Fact::Issued { event, pc } if event.thread == thread => _ = visited.insert(pc),
            Fact::Read { event, location, value, .. }
                if event.thread == thread && !reads.contains(&(location, value)) =>
            {
                reads.push((location, value));
            }
            _ => {}
        }
    }
    Some(Spin { thread, pc: holding_test(program.thread(thread), &visited)?, reads })
}

/// The test that keeps a thread among these instructions: one that could leave their range, or else one
/// that could turn aside within it, or else the jump back.
fn holding_test(thread: &Thread, visited: &BTreeSet<Pc>) -> Option<Pc> {
    let range = *visited.first()?..=*visited.last()?;
    let could_go = |is_elsewhere: &dyn Fn(Pc) -> bool| {
        visited.iter().copied().find(|&pc| {
            let op = &thread.code[usize::from(pc)].op;
            let mut is_constant = true;
            op.each_input(&mut |_| is_constant = false);
            !is_constant && op.successors(pc).any(is_elsewhere)
        })
    };
    let leaves = could_go(&|next| !range.contains(&next));
    leaves.or_else(|| could_go(&|next| !visited.contains(&next))).or(Some(*range.end()))
}
