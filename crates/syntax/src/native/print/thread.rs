//! A thread's code as statements, with a label wherever a branch lands.

use std::collections::BTreeSet;
use std::fmt::Write;

use fencepost_core::program::{BinaryOp, Expr, Op, Ordering, Pc, Program, Reg, Thread, Update};

use super::expression::Printer;
use crate::native::is_numbered_register;

/// A name for each register. A temporary takes the first `r` and number that is free.
pub(super) fn register_names(thread: &Thread) -> Vec<String> {
    let taken: BTreeSet<&str> = thread.registers.iter().filter_map(|register| register.name.as_deref()).collect();
    let mut free = (1..).map(|number| format!("r{number}")).filter(|name| !taken.contains(name.as_str()));
    thread.registers.iter().filter_map(|register| register.name.clone().or_else(|| free.next())).collect()
}

pub(super) fn text(program: &Program, thread: &Thread, names: &[String]) -> String {
    let ops = || thread.code.iter().map(|instruction| &instruction.op);
    let targets: BTreeSet<Pc> = ops().filter_map(target).collect();
    let mut writer = Writer {
        printer: Printer { program, names },
        targets: Vec::from_iter(targets),
        is_set: vec![false; names.len()],
    };
    let mut body = String::new();
    for pc in 0..=thread.code.len() as Pc {
        if writer.targets.binary_search(&pc).is_ok() {
            _ = writeln!(body, "{}:", writer.label(pc));
        }
        if let Some(op) = thread.op(pc) {
            _ = writeln!(body, "  {}", writer.statement(op));
        }
    }
    // A register that nothing sets would otherwise be taken for a location, or be missing from the condition.
    let mut is_read = vec![false; names.len()];
    ops().for_each(|op| op.each_input(&mut |register| is_read[usize::from(register)] = true));
    let mut text = format!("thread {}{}{{\n", thread.name, if thread.name.is_empty() { "" } else { " " });
    for (index, (register, name)) in thread.registers.iter().zip(names).enumerate() {
        if !(writer.is_set[index] || (is_read[index] && is_numbered_register(name))) {
            _ = writeln!(text, "  let {name} = {}", writer.printer.value(register.initial));
        }
    }
    text + &body + "}\n"
}

fn target(op: &Op) -> Option<Pc> {
    match op {
        Op::Branch { target, .. } | Op::Jump(target) => Some(*target),
        _ => None,
    }
}

/// The last arguments of an access that was written with an ordering.
fn written_order(ordering: Ordering) -> Option<String> {
    let order = ordering.language?.name();
    Some(ordering.on_failure.map_or_else(|| order.to_owned(), |failure| format!("{order}, {}", failure.name())))
}

struct Writer<'p> {
    printer: Printer<'p>,
    targets: Vec<Pc>,
    is_set: Vec<bool>,
}

impl Writer<'_> {
    fn label(&self, pc: Pc) -> String {
        format!("L{}", self.targets.partition_point(|&target| target <= pc))
    }

    fn statement(&mut self, op: &Op) -> String {
        let text = self.effect(op);
        let Some(to) = op.output().map(usize::from) else {
            return text;
        };
        let name = &self.printer.names[to];
        let is_first = !std::mem::replace(&mut self.is_set[to], true);
        format!("{}{name} = {text}", if is_first && !is_numbered_register(name) { "let " } else { "" })
    }

    /// The statement, without the register that it sets.
    fn effect(&self, op: &Op) -> String {
        let printer = &self.printer;
        let place = op.address().map(|address| printer.place(address)).unwrap_or_default();
        let operand = || op.operand().map(|operand| printer.expression(operand)).unwrap_or_default();
        match op {
            Op::Assign { .. } => operand(),
            Op::Load { ordering: Ordering::PLAIN, exclusive: false, .. } => place,
            Op::Load { ordering: Ordering::ACQUIRE, exclusive: false, .. } => format!("load_acquire({place})"),
            Op::Load { ordering, exclusive: false, .. } if let Some(order) = written_order(*ordering) => {
                format!("load({place}, {order})")
            }
            Op::Load { .. } => format!("hardware_load({place})"),
            Op::Store { ordering: Ordering::PLAIN, .. } => format!("{place} = {}", operand()),
            Op::Store { ordering: Ordering::RELEASE, .. } => format!("store_release({place}, {})", operand()),
            Op::Store { ordering, .. } if let Some(order) = written_order(*ordering) => {
                format!("store({place}, {}, {order})", operand())
            }
            Op::Store { .. } | Op::StoreExclusive { .. } => format!("hardware_store({place}, {})", operand()),
            Op::Atomic { to, update, ordering, .. } => {
                match (self.atomic(*to, update, &place), written_order(*ordering)) {
                    (Some(call), Some(order)) => format!("{call}, {order})"),
                    (Some(call), None) if ordering.fenced => format!("{call})"),
                    _ => format!("hardware_atomic({place}, {})", operand()),
                }
            }
            Op::ThreadFence(order) => format!("fence({})", order.name()),
            _ if *op == Op::FULL_FENCE => "fence".to_owned(),
            Op::Fence { before, after } => format!("fence({}, {})", before.name(), after.name()),
            Op::Acquire(lock) => format!("acquire {}", printer.program.locks[usize::from(*lock)]),
            Op::Release(lock) => format!("release {}", printer.program.locks[usize::from(*lock)]),
            Op::Branch { test, target } => format!("if {} goto {}", printer.test(test), self.label(*target)),
            Op::Jump(target) => format!("goto {}", self.label(*target)),
            Op::Assert(_) => format!("assert {}", operand()),
            Op::Assume(_) => format!("assume {}", operand()),
            _ => "hardware_barrier()".to_owned(),
        }
    }

    /// The native call that makes this update, if one does, without its closing bracket.
    fn atomic(&self, old: Reg, update: &Update, place: &str) -> Option<String> {
        let free_of_old = |expr: &Expr| {
            let mut is_free = true;
            expr.each_register(&mut |register| is_free &= register != old);
            is_free.then(|| self.printer.expression(expr))
        };
        let beside_old = |expr: &Expr, wanted: BinaryOp| match expr {
            Expr::Binary(op, sides) if *op == wanted => {
                free_of_old(&sides[1 - sides.iter().position(|side| *side == Expr::Register(old))?])
            }
            _ => None,
        };
        Some(match (&update.only_if, free_of_old(&update.value)) {
            (Some(test), new) => format!("cas({place}, {}, {}", beside_old(test, BinaryOp::Equal)?, new?),
            (None, Some(new)) => format!("swap({place}, {new}"),
            (None, None) => format!("fetch_add({place}, {}", beside_old(&update.value, BinaryOp::Add)?),
        })
    }
}
