//! The values that each cell and register could ever hold, whatever the order of the accesses.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use crate::analysis::site::instructions;
use crate::flow::{Flow, loops, may_touch};
use crate::program::{BinaryOp, Expr, Loc, Observed, Op, Pc, Program, Reg, ThreadId, UnaryOp, Value};

/// The most values that are kept apart.
const MOST: usize = 16;

/// A value that an outcome needs, and that nothing can supply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MissingValue {
    pub item: Observed,
    pub value: Value,
    /// For a register that one load alone sets, the one cell that the load reads.
    pub origin: Option<Loc>,
}

/// None stands for any value.
type Set = Option<BTreeSet<Value>>;

fn small(values: impl IntoIterator<Item = Value>) -> Set {
    Some(BTreeSet::from_iter(values)).filter(|set| set.len() <= MOST)
}

fn union(one: &Set, other: &Set) -> Set {
    small(one.as_ref()?.union(other.as_ref()?).copied())
}

fn widen(set: &mut Set, more: &Set) -> bool {
    let wider = union(set, more);
    core::mem::replace(set, wider) != *set
}

fn evaluate(expr: &Expr, registers: &[Set]) -> Set {
    match expr {
        Expr::Constant(value) => small([*value]),
        Expr::Register(register) => registers[usize::from(*register)].clone(),
        Expr::Unary(op, operand) => small(
            evaluate(operand, registers)?
                .into_iter()
                .filter_map(|value| Expr::unary(*op, Expr::Constant(value)).evaluate_in(&[]).ok()),
        ),
        Expr::Binary(BinaryOp::And | BinaryOp::Or, _) => small([false, true].map(Value::from)),
        Expr::Binary(op, sides) => {
            let lefts = evaluate(&sides[0], registers)?;
            let rights = evaluate(&sides[1], registers)?;
            let pairs = lefts.iter().flat_map(|left| rights.iter().map(move |right| (*left, *right)));
            // Both sides of `r ^ r` have the same value.
            small(
                pairs
                    .filter(|(left, right)| left == right || sides[0] != sides[1])
                    .filter_map(|(left, right)| op.apply(left, right).ok()),
            )
        }
        Expr::Select(parts) => union(&evaluate(&parts[1], registers), &evaluate(&parts[2], registers)),
    }
}

pub(super) struct Values<'a> {
    program: &'a Program,
    flow: Flow,
    cells: Vec<Set>,
    registers: Vec<Vec<Set>>,
}

impl<'a> Values<'a> {
    pub fn of(program: &'a Program) -> Values<'a> {
        Values::after(program, usize::MAX)
    }

    /// Leaves out the values that would have to justify themselves, so that a counter has only a few. Each pass
    /// carries a value through at least one more store, and without a loop each store runs once.
    pub fn grounded(program: &'a Program) -> Values<'a> {
        let stores = instructions(program).filter(|(.., op)| op.writes()).count();
        Values::after(program, if program.threads.iter().any(loops) { usize::MAX } else { stores + 1 })
    }

    fn after(program: &'a Program, passes: usize) -> Values<'a> {
        let registers = program
            .threads
            .iter()
            .map(|thread| thread.registers.iter().map(|register| small([register.initial])).collect());
        let cells = program.memory.iter().map(|&value| small([value])).collect();
        let mut values = Values { program, flow: Flow::of(program), cells, registers: registers.collect() };
        // Sets only grow, and one that grows too large stands for any value, so this ends.
        for _ in 0..passes {
            if instructions(program).filter(|&(thread, pc, op)| values.pass(thread, pc, op)).count() == 0 {
                break;
            }
        }
        values
    }

    fn sources(&self, thread: ThreadId, pc: Pc) -> impl Iterator<Item = Loc> {
        may_touch(self.program, self.flow.at(thread, pc).own.reads)
    }

    /// What an access could put in its register: what it reads, or a store-exclusive's status.
    pub fn result(&self, thread: ThreadId, pc: Pc) -> Set {
        if matches!(self.program.thread(thread).op(pc), Some(Op::StoreExclusive { .. })) {
            return small([false, true].map(Value::from));
        }
        self.sources(thread, pc)
            .try_fold(BTreeSet::new(), |all, cell| union(&Some(all), &self.cells[usize::from(cell)]))
    }

    /// Returns whether the instruction added a value to anything.
    fn pass(&mut self, thread: ThreadId, pc: Pc, op: &Op) -> bool {
        let read = self.result(thread, pc);
        let registers = &mut self.registers[usize::from(thread)];
        let result = match op {
            Op::Assign { value, .. } => evaluate(value, registers),
            _ => read,
        };
        let mut changed = op.output().is_some_and(|to| widen(&mut registers[usize::from(to)], &result));
        let written = op.operand().and_then(|operand| evaluate(operand, registers));
        for cell in may_touch(self.program, self.flow.at(thread, pc).own.writes) {
            changed |= widen(&mut self.cells[usize::from(cell)], &written);
        }
        changed
    }

    /// The one cell that a register gets its value from, if there is only one.
    fn origin(&self, thread: ThreadId, register: Reg) -> Option<Loc> {
        let mut setters =
            instructions(self.program).filter(|&(own, _, op)| own == thread && op.output() == Some(register));
        let mut cells = self.sources(thread, setters.next()?.1);
        cells.next().filter(|_| cells.next().is_none() && setters.next().is_none())
    }

    /// A value that the test demands, if it is to come out as `truth`, and that nothing can supply.
    pub fn missing(&self, test: &Expr, truth: bool) -> Option<MissingValue> {
        let (item, value) = match (test, test.operands(), truth) {
            (Expr::Unary(UnaryOp::Not, _), [operand], _) => return self.missing(operand, !truth),
            (Expr::Binary(BinaryOp::And, _), sides, true) | (Expr::Binary(BinaryOp::Or, _), sides, false) => {
                return sides.iter().find_map(|side| self.missing(side, truth));
            }
            (Expr::Binary(BinaryOp::Equal, _), sides, true) | (Expr::Binary(BinaryOp::NotEqual, _), sides, false) => {
                match *sides {
                    [Expr::Register(item), Expr::Constant(value)] | [Expr::Constant(value), Expr::Register(item)] => {
                        (item, value)
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        let item = *self.program.observed.get(usize::from(item))?;
        let (possible, origin) = match item {
            Observed::Location(cell) => (&self.cells[usize::from(cell)], None),
            Observed::Register(thread, register) => {
                (&self.registers[usize::from(thread)][usize::from(register)], self.origin(thread, register))
            }
        };
        (!possible.as_ref()?.contains(&value)).then_some(MissingValue { item, value, origin })
    }
}
