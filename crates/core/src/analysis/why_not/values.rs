//! The values that each cell and register could ever hold, whatever the order of the accesses.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::analysis::site::instructions;
use crate::flow::{Flow, may_touch};
use crate::program::{BinaryOp, Expr, Loc, Observed, Op, Pc, Program, Reg, ThreadId, Value};

/// The most values that are kept apart.
const MOST: usize = 16;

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
            let (lefts, rights) = (evaluate(&sides[0], registers)?, evaluate(&sides[1], registers)?);
            let pairs = lefts.iter().flat_map(|left| rights.iter().map(move |right| (*left, *right)));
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
        let registers = program
            .threads
            .iter()
            .map(|thread| thread.registers.iter().map(|register| small([register.initial])).collect());
        let cells = program.memory.iter().map(|&value| small([value])).collect();
        let mut values = Values { program, flow: Flow::of(program), cells, registers: registers.collect() };
        while instructions(program).filter(|&(thread, pc, op)| values.pass(thread, pc, op)).count() > 0 {}
        values
    }

    fn sources(&self, thread: ThreadId, pc: Pc) -> impl Iterator<Item = Loc> {
        may_touch(self.program, self.flow.at(thread, pc).own.reads)
    }

    /// What the instruction could read.
    pub fn read(&self, thread: ThreadId, pc: Pc) -> Set {
        self.sources(thread, pc)
            .try_fold(BTreeSet::new(), |all, cell| union(&Some(all), &self.cells[usize::from(cell)]))
    }

    /// Returns whether the instruction added a value to anything.
    fn pass(&mut self, thread: ThreadId, pc: Pc, op: &Op) -> bool {
        let read = self.read(thread, pc);
        let registers = &mut self.registers[usize::from(thread)];
        let result = match op {
            Op::Assign { value, .. } => evaluate(value, registers),
            Op::StoreExclusive { .. } => small([false, true].map(Value::from)),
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

    /// A clause on a value that the test demands and that nothing can supply.
    pub fn never_supplied(&self, test: &Expr) -> Option<String> {
        let (Expr::Binary(op, sides), program) = (test, self.program) else { return None };
        let (item, wanted) = match (op, &sides[..]) {
            (BinaryOp::And, _) => return sides.iter().find_map(|side| self.never_supplied(side)),
            (
                BinaryOp::Equal,
                [Expr::Register(item), Expr::Constant(value)] | [Expr::Constant(value), Expr::Register(item)],
            ) => (*item, *value),
            _ => return None,
        };
        let item = *program.observed.get(usize::from(item))?;
        let (name, value) = (program.observed_name(item), program.value_text(wanted));
        let (set, clause) = match item {
            Observed::Location(cell) => (&self.cells[usize::from(cell)], format!("nobody writes {value} to {name}")),
            Observed::Register(thread, register) => {
                let clause = match self.origin(thread, register) {
                    Some(cell) => {
                        format!("nobody writes {value} to {}, which {name} is loaded from", program.location_name(cell))
                    }
                    None => format!("nothing that {name} is set from can be {value}"),
                };
                (&self.registers[usize::from(thread)][usize::from(register)], clause)
            }
        };
        (!set.as_ref()?.contains(&wanted)).then_some(clause)
    }
}
