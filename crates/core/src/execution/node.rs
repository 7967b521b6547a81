//! The graph's nodes, and what their boxes say.

use alloc::format;
use alloc::string::{String, ToString};

use super::{Event, Execution};
use crate::machine::EventId;
use crate::program::{Expr, Kinds, LockId, MemoryOrder, Op, Pc, Program, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Read,
    Write,
    Update,
    Fence,
    Acquire,
    Release,
}

/// An access, a fence or a lock operation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub event: EventId,
    /// None for a store that is only promised.
    pub pc: Option<Pc>,
    pub kind: NodeKind,
    /// As `W x = 1`.
    pub label: String,
    /// Its ordering in C's terms, on a language's model or where it was written with one.
    pub order: Option<MemoryOrder>,
    /// Whether it is issued and has not yet taken effect.
    pub pending: bool,
    /// Whether it read its location's first value, and so has no rf edge.
    pub reads_initial: bool,
}

/// How a label shows an ordering, after the letter of its access.
pub fn order_suffix(order: MemoryOrder) -> &'static str {
    match order {
        MemoryOrder::NonAtomic => ".na",
        MemoryOrder::Relaxed => ".rlx",
        MemoryOrder::Acquire => ".acq",
        MemoryOrder::Release => ".rel",
        MemoryOrder::AcqRel => ".acq_rel",
        MemoryOrder::SeqCst => ".sc",
    }
}

impl Node {
    /// None for an event that is no access, fence or lock operation.
    pub(super) fn of(program: &Program, execution: &Execution, event: &Event) -> Option<Node> {
        let op = event.op(program);
        let ordering = op.map(Op::ordering).unwrap_or_default();
        let has_order = execution.release_sequence.is_some() || op.is_some_and(Op::has_memory_order);
        let order = event.memory_order(program).filter(|_| has_order);
        let suffix = |otherwise| order.map_or(otherwise, order_suffix);
        let place = place(program, event);
        let text = |value: Option<Value>| value.map_or("?".to_string(), |value| program.value_text(value));
        let lock = |lock: &LockId| &program.locks[usize::from(*lock)];
        let (kind, label) = match op {
            Some(Op::Atomic { .. }) if event.written.is_some() => {
                (NodeKind::Update, format!("U{} {place} = {}→{}", suffix(""), text(event.read), text(event.written)))
            }
            Some(Op::Load { .. } | Op::Atomic { .. }) => {
                let suffix = suffix(if ordering.acquire { ".acq" } else { "" });
                (NodeKind::Read, format!("R{suffix} {place} = {}", text(event.read)))
            }
            Some(Op::StoreExclusive { .. }) if event.written.is_none() => return None,
            None | Some(Op::Store { .. } | Op::StoreExclusive { .. }) => {
                let suffix = suffix(if ordering.release { ".rel" } else { "" });
                (NodeKind::Write, format!("W{suffix} {place} = {}", text(event.written)))
            }
            Some(Op::Fence { before, after }) if !has_order && [*before, *after] != [Kinds::Both; 2] => {
                (NodeKind::Fence, format!("fence({}, {})", before.name(), after.name()))
            }
            Some(Op::Fence { .. } | Op::ThreadFence(_)) => (NodeKind::Fence, format!("fence{}", suffix(""))),
            Some(Op::Acquire(name)) => (NodeKind::Acquire, format!("acquire {}", lock(name))),
            Some(Op::Release(name)) => (NodeKind::Release, format!("release {}", lock(name))),
            Some(_) => return None,
        };
        let pending = event.performed.is_none();
        let reads_initial = event.read.is_some() && event.from.is_none();
        Some(Node { event: event.id, pc: event.pc, kind, label, order, pending, reads_initial })
    }
}

/// The name of an access's location, or `?` while its address is not known.
fn place(program: &Program, event: &Event) -> String {
    let constant = || match event.op(program)?.address()? {
        Expr::Constant(address) => program.locate(*address).ok(),
        _ => None,
    };
    event.location.or_else(constant).map_or("?".to_string(), |location| program.location_name(location))
}
