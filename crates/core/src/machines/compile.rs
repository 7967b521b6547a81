//! Turns a program with C's orderings into one for a processor, access by access, with no optimisation.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::family::{Access, FULL, Mapping};
use crate::program::{Instruction, MemoryOrder, Op, Ordering, Pc, Program, Reg, Register, Thread, Update, Value};

/// A machine's way with each ordering. None for one that it runs as written.
pub(crate) type Mapper<'a> = &'a dyn Fn(Access, MemoryOrder) -> Option<Mapping>;

/// None if no instruction would change.
pub(crate) fn compile(program: &Program, map: Mapper) -> Option<Program> {
    let changes = |thread: &Thread| thread.code.iter().any(|instruction| mapping_of(&instruction.op, map).is_some());
    program.threads.iter().any(changes).then(|| {
        let mut compiled = program.clone();
        compiled.threads.iter_mut().for_each(|thread| compile_thread(thread, map));
        compiled
    })
}

fn mapping_of(op: &Op, map: Mapper) -> Option<(Access, Mapping)> {
    let (access, order) = match *op {
        Op::ThreadFence(order) => (Access::Fence, order),
        Op::Load { ordering, .. } => (Access::Load, ordering.language?),
        Op::Store { ordering, .. } => (Access::Store, ordering.language?),
        Op::Atomic { ordering, .. } => (Access::Update, either_way(ordering)?),
        _ => return None,
    };
    Some((access, map(access, order)?))
}

/// One instruction serves a compare-exchange whether it succeeds or fails, so it gives both orderings.
fn either_way(ordering: Ordering) -> Option<MemoryOrder> {
    Some(match (ordering.language?, ordering.on_failure) {
        (_, Some(MemoryOrder::SeqCst)) => MemoryOrder::SeqCst,
        (MemoryOrder::Relaxed, Some(MemoryOrder::Acquire)) => MemoryOrder::Acquire,
        (MemoryOrder::Release, Some(MemoryOrder::Acquire)) => MemoryOrder::AcqRel,
        (success, _) => success,
    })
}

fn compile_thread(thread: &mut Thread, map: Mapper) {
    let source = core::mem::take(&mut thread.code);
    thread.compiled = vec![String::new(); thread.statements.len()];
    // Where each instruction of the source now starts, and the end.
    let mut places: Vec<Pc> = Vec::with_capacity(source.len() + 1);
    let mut discard = None;
    for Instruction { op, statement } in source {
        places.push(thread.code.len() as Pc);
        let Some((access, mut mapping)) = mapping_of(&op, map) else {
            thread.code.push(Instruction { op, statement });
            continue;
        };
        if access == Access::Fence && mapping.before == Some(FULL) {
            mapping.after = None;
        }
        let ordering = mapping.ordering;
        let itself = match op {
            Op::Load { to, address, exclusive, .. } => Some(Op::Load { to, address, ordering, exclusive }),
            Op::Store { address, value, .. } if mapping.swaps => {
                let to = *discard.get_or_insert_with(|| add_temporary(&mut thread.registers));
                Some(Op::Atomic { to, address, update: Update { only_if: None, value }, ordering })
            }
            Op::Store { address, value, .. } => Some(Op::Store { address, value, ordering }),
            Op::Atomic { to, address, update, .. } => Some(Op::Atomic { to, address, update, ordering }),
            _ => None,
        };
        let fence = |(before, after)| Op::Fence { before, after };
        let ops = [mapping.before.map(fence), itself, mapping.after.map(fence)];
        thread.code.extend(ops.into_iter().flatten().map(|op| Instruction { op, statement }));
        let words = &mut thread.compiled[usize::from(statement)];
        words.push_str(if words.is_empty() { "" } else { "; " });
        words.push_str(&mapping.text(access));
    }
    places.push(thread.code.len() as Pc);
    for instruction in &mut thread.code {
        if let Op::Branch { target, .. } | Op::Jump(target) = &mut instruction.op {
            *target = places[usize::from(*target)];
        }
    }
}

fn add_temporary(registers: &mut Vec<Register>) -> Reg {
    registers.push(Register { name: None, initial: Value::ZERO });
    registers.len() as Reg - 1
}
