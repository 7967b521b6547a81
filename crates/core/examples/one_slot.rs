//! Adds a model through the `Machine` trait, and explores and steps it.
//!
//! The model is TSO with room for a single store in each processor's buffer. To stay short it runs
//! only loads, stores and fences with constant operands.
//!
//! Run it with `cargo run --example one_slot`.

use std::error::Error;
use std::rc::Rc;

use fencepost_core::machine::{Action, Log, Progress};
use fencepost_core::program::{Expr, Loc, Observed, Op, Pc, Reg, ThreadId};
use fencepost_core::{Machine, Options, Program, Run, Search, Status, Step, Value, impl_pack};

const RUN: Action = Action::new("run");
const FLUSH: Action = Action::new("flush");

#[derive(Clone, Copy)]
enum Access {
    Load(Reg, Loc),
    Store(Loc, Value),
    Fence,
}

#[derive(Clone)]
struct OneSlot {
    program: Rc<Program>,
    code: Vec<Vec<Access>>,
}

#[derive(Clone)]
struct State {
    processors: Box<[Processor]>,
    memory: Box<[Value]>,
}
impl_pack!(State { processors, memory });

#[derive(Clone)]
struct Processor {
    pc: Pc,
    registers: Box<[Value]>,
    slot: Option<Buffered>,
}
impl_pack!(Processor { pc, registers, slot });

#[derive(Clone, Copy, Default)]
struct Buffered {
    location: Loc,
    value: Value,
}
impl_pack!(Buffered { location, value });

impl OneSlot {
    /// None if the program uses more than this machine knows.
    fn new(program: Program) -> Option<OneSlot> {
        let access = |op: &Op| match *op {
            Op::Load { to, address: Expr::Constant(address), .. } => {
                Some(Access::Load(to, program.locate(address).ok()?))
            }
            Op::Store { address: Expr::Constant(address), value: Expr::Constant(value), .. } => {
                Some(Access::Store(program.locate(address).ok()?, value))
            }
            Op::Fence { .. } => Some(Access::Fence),
            _ => None,
        };
        let code = program
            .threads
            .iter()
            .map(|thread| thread.code.iter().map(|instruction| access(&instruction.op)).collect());
        Some(OneSlot { code: code.collect::<Option<_>>()?, program: Rc::new(program) })
    }

    fn next(&self, state: &State, thread: ThreadId) -> Option<Access> {
        self.code[usize::from(thread)].get(usize::from(state.processors[usize::from(thread)].pc)).copied()
    }
}

impl Machine for OneSlot {
    type State = State;

    fn program(&self) -> &Program {
        &self.program
    }

    fn start(&self) -> State {
        let processors = self.program.threads.iter().map(|thread| Processor {
            pc: 0,
            registers: thread.registers.iter().map(|register| register.initial).collect(),
            slot: None,
        });
        State { processors: processors.collect(), memory: self.program.memory.clone().into() }
    }

    fn steps(&self, state: &State, steps: &mut Vec<Step>) {
        for (processor, thread) in state.processors.iter().zip(0..) {
            if let Some(store) = processor.slot {
                steps.push(Step::new(thread, FLUSH, store.location));
            }
            // Only a load gets past a full slot.
            if self.next(state, thread).is_some_and(|next| matches!(next, Access::Load(..)) || processor.slot.is_none())
            {
                steps.push(Step::new(thread, RUN, processor.pc));
            }
        }
    }

    fn apply(&self, state: &mut State, step: Step, _: &mut Log) {
        let next = self.next(state, step.thread);
        let processor = &mut state.processors[usize::from(step.thread)];
        if let Some(store) = processor.slot.take_if(|_| step.action == FLUSH) {
            state.memory[usize::from(store.location)] = store.value;
            return;
        }
        match next {
            Some(Access::Store(location, value)) => processor.slot = Some(Buffered { location, value }),
            Some(Access::Load(register, location)) => {
                let own = processor.slot.filter(|store| store.location == location).map(|store| store.value);
                processor.registers[usize::from(register)] = own.unwrap_or(state.memory[usize::from(location)]);
            }
            Some(Access::Fence) | None => {}
        }
        processor.pc += 1;
    }

    fn status(&self, state: &State) -> Status {
        let is_done = |(processor, thread): (&Processor, ThreadId)| {
            processor.slot.is_none() && self.next(state, thread).is_none()
        };
        if state.processors.iter().zip(0..).all(is_done) { Status::Final } else { Status::Running }
    }

    fn final_value(&self, state: &State, observed: Observed) -> Value {
        match observed {
            Observed::Register(thread, register) => {
                state.processors[usize::from(thread)].registers[usize::from(register)]
            }
            Observed::Location(location) => state.memory[usize::from(location)],
        }
    }

    fn progress(&self, state: &State, thread: ThreadId) -> Progress {
        let processor = &state.processors[usize::from(thread)];
        let mut progress = Progress::default();
        progress.next = self.next(state, thread).map(|_| processor.pc);
        progress.registers = processor.registers.iter().copied().map(Some).collect();
        progress
    }
}

const STORE_BUFFERING: &str = "
    thread P0 { x = 1; r1 = y }
    thread P1 { y = 1; r2 = x }
";

fn main() -> Result<(), Box<dyn Error>> {
    let machine =
        OneSlot::new(fencepost_syntax::parse(STORE_BUFFERING)?.program).ok_or("the program is beyond this machine")?;
    let program = Rc::clone(&machine.program);
    let search = Search::on(machine.clone(), Options::default()).finish();
    for outcome in search.report().outcomes {
        let mut run = Run::on(machine.clone());
        run.replay(&search.steps_to(outcome.witness).ok_or("no run")?)?;
        let part = |(&observed, &value): (&Observed, &Value)| {
            format!("{}={}", program.observed_name(observed), program.value_name(value))
        };
        let state: Vec<String> = program.observed.iter().zip(&outcome.values).map(part).collect();
        let steps: Vec<String> =
            run.steps().iter().map(|step| format!("P{} {}", step.thread, step.action.name())).collect();
        println!("{}  by  {}", state.join(" "), steps.join(", "));
    }
    Ok(())
}
