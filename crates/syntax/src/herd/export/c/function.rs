//! One thread as a function: its parameters, its variables and its accesses.

use std::collections::{BTreeMap, BTreeSet};

use fencepost_core::program::{Expr, Loc, MemoryOrder, Op, Ordering, Pc, Reg, Thread, ThreadId, Update};

use super::{File, Variable};
use crate::herd::Result;
use crate::herd::bounds::{Bound, Bounds};
use crate::herd::export::names::Names;
use crate::herd::export::{Modification, Refusable, constant, statement_refusal, unexportable};

pub(super) struct Function {
    pub text: String,
    /// The name of each of the thread's registers.
    pub registers: Vec<String>,
    /// The location in which each compare-exchange is given what it expects, with its first value.
    pub expected: Vec<(String, String)>,
}

pub(super) struct Writer<'f, 'p> {
    pub file: &'f File<'p>,
    pub thread: &'p Thread,
    id: ThreadId,
    names: Names,
    pub registers: Vec<String>,
    /// What each register may hold before each instruction.
    bounds: Vec<Vec<Bound>>,
    /// The instruction that is being written.
    pub pc: Pc,
    /// The cells that the function names.
    pub parameters: BTreeSet<Loc>,
    /// The variables that the translation adds, by the names that it wanted for them.
    extras: BTreeMap<&'static str, String>,
    expected: Vec<(String, String)>,
}

pub(super) fn translate(file: &File, id: ThreadId, mut names: Names, bounds: &mut Bounds) -> Result<Function> {
    let thread = file.program.thread(id);
    let before: Vec<Vec<Bound>> = (0..=thread.code.len() as Pc)
        .map(|pc| {
            bounds.enter(usize::from(id), thread, pc);
            let registers = bounds.registers.clone();
            thread.op(pc).into_iter().for_each(|op| bounds.pass(usize::from(id), pc, op, 64));
            registers
        })
        .collect();
    // The person's registers choose first, so that no temporary takes one's name.
    let mut registers = vec![String::new(); thread.registers.len()];
    for is_named in [true, false] {
        for (index, register) in thread.registers.iter().enumerate().filter(|(_, it)| it.name.is_some() == is_named) {
            registers[index] = names.like(register.name.as_deref().unwrap_or_default(), || format!("t{index}"));
        }
    }
    let mut writer = Writer {
        file,
        thread,
        id,
        names,
        registers,
        bounds: before,
        pc: 0,
        parameters: BTreeSet::new(),
        extras: BTreeMap::new(),
        expected: Vec::new(),
    };
    let text = writer
        .text()
        .map_err(|cause| statement_refusal(thread, thread.op(writer.pc).map(|_| thread.statement(writer.pc)), cause))?;
    Ok(Function { text, registers: writer.registers, expected: writer.expected })
}

impl Writer<'_, '_> {
    fn text(&mut self) -> Refusable<String> {
        let body = super::control::body(self)?;
        if body.is_empty() && self.registers.is_empty() {
            // herd7 reads no empty function.
            self.extra("idle");
        }
        let mut lines = Vec::new();
        for (index, register) in self.thread.registers.iter().enumerate() {
            let kind = if self.bounds.iter().any(|held| held[index].may_be_address()) { "int*" } else { "int" };
            let first = self.expression(&Expr::Constant(register.initial))?;
            lines.push(format!("{kind} {} = {first};", self.registers[index]));
        }
        lines.extend(self.extras.values().map(|name| format!("int {name} = 0;")));
        let shared = self.parameters.iter().map(|&cell| &self.file.variables[usize::from(cell)]);
        let mut parameters: Vec<String> = shared.map(|Variable { name, kind }| format!("{kind}* {name}")).collect();
        parameters.extend(self.expected.iter().map(|(name, _)| format!("int* {name}")));
        let lines: String = lines.iter().chain(&body).map(|line| format!("  {line}\n")).collect();
        Ok(format!("P{}({}) {{\n{lines}}}\n", self.id, parameters.join(", ")))
    }

    /// A variable that the program does not have.
    pub fn extra(&mut self, wanted: &'static str) -> String {
        self.extras.entry(wanted).or_insert_with(|| self.names.like(wanted, String::new)).clone()
    }

    pub fn bound(&self, expr: &Expr) -> Bound {
        Bound::of_expression(expr, &self.bounds[usize::from(self.pc)])
    }

    /// The lines for an instruction that does not branch.
    pub fn statement(&mut self, op: &Op) -> Refusable<Vec<String>> {
        let line = match op {
            Op::Assign { to, value } => {
                format!("{} = {};", self.registers[usize::from(*to)].clone(), self.expression(value)?)
            }
            Op::Load { to, address, ordering, .. } => {
                let loaded = match self.order(*ordering, address)? {
                    MemoryOrder::NonAtomic => format!("*{}", self.operand(address)?),
                    order => format!("atomic_load_explicit({}, {})", self.expression(address)?, spelled(order)),
                };
                format!("{} = {loaded};", self.registers[usize::from(*to)])
            }
            Op::Store { address, value, ordering } => {
                let value = self.expression(value)?;
                match self.order(*ordering, address)? {
                    MemoryOrder::NonAtomic => format!("*{} = {value};", self.operand(address)?),
                    order => {
                        format!("atomic_store_explicit({}, {value}, {});", self.expression(address)?, spelled(order))
                    }
                }
            }
            Op::Atomic { to, address, update, ordering } => {
                return self.read_modify_write(*to, address, update, *ordering);
            }
            _ => format!("atomic_thread_fence({});", spelled(op.fence_order().ok_or_else(|| unexportable(op))?)),
        };
        Ok(vec![line])
    }

    /// An access that names no ordering is relaxed, unless its location is `plain`.
    fn order(&self, ordering: Ordering, address: &Expr) -> Refusable<MemoryOrder> {
        let program = self.file.program;
        if let Some(cell) = constant(address).and_then(|address| program.locate(address).ok()) {
            return Ok(program.memory_order(ordering, cell));
        }
        let reached = self.bound(address).locations(program.objects.len());
        let mut orders = reached.map(|object| program.memory_order(ordering, program.objects[object].cells.start));
        let order = orders.next().ok_or("its address is outside every location")?;
        if orders.all(|other| other == order) {
            Ok(order)
        } else {
            Err("it may reach a `plain` location or an atomic one")
        }
    }

    fn read_modify_write(
        &mut self,
        to: Reg,
        address: &Expr,
        update: &Update,
        ordering: Ordering,
    ) -> Refusable<Vec<String>> {
        let order = self.order(ordering, address)?;
        let place = self.expression(address)?;
        let result = self.registers[usize::from(to)].clone();
        let mut call = |function: &str, operand| {
            let operand = self.expression(operand)?;
            Ok(vec![format!("{result} = atomic_{function}_explicit({place}, {operand}, {});", spelled(order))])
        };
        let (expected, new) = match Modification::of(to, update)? {
            Modification::Swap(new) => return call("exchange", new),
            Modification::Add(step) => {
                let lines = call("fetch_add", step);
                let is_address = self.bounds[usize::from(self.pc) + 1][usize::from(to)].may_be_address();
                return if is_address { Err("it may add to an address in memory") } else { lines };
            }
            Modification::CompareAndSwap { expected, new } => (expected, self.expression(new)?),
        };
        let (slot, mut lines) = self.expectation(expected)?;
        let done = self.extra("done");
        let orders = [order, ordering.on_failure.unwrap_or(order.of_load())].map(spelled).join(", ");
        lines.push(format!("{done} = atomic_compare_exchange_strong_explicit({place}, {slot}, {new}, {orders});"));
        // A success leaves the slot alone, so only `done` makes the result depend on the access.
        lines.push(format!("{result} = *{slot} + ({done} ^ {done});"));
        Ok(lines)
    }

    /// C takes what is expected in memory, and leaves there what it found. Gives a new location for that, and
    /// the store that fills it. herd7 tries every order of a location's stores, so a first value serves where it can.
    fn expectation(&mut self, expected: &Expr) -> Refusable<(String, Vec<String>)> {
        let slot = self.names.like(&format!("expected{}_{}", self.id, self.expected.len()), String::new);
        let value = self.expression(expected)?;
        let has_loop = self.thread.code.iter().zip(0..).any(|(it, pc)| it.op.successors(pc).any(|next| next <= pc));
        let (first, lines) = match constant(expected) {
            Some(_) if !has_loop => (value, Vec::new()),
            _ => ("0".to_owned(), vec![format!("*{slot} = {value};")]),
        };
        self.expected.push((slot.clone(), first));
        Ok((slot, lines))
    }
}

fn spelled(order: MemoryOrder) -> String {
    format!("memory_order_{}", order.name())
}
