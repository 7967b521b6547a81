//! What C's orderings become on a rule machine: the weakest fences that its table leaves wanting.

use super::settings::{Order, Rules, Stores};
use crate::machines::family::{Access, FULL, Mapping, Slips};
use crate::program::{MemoryOrder, Ordering};

/// The pairs that x86 lets slip.
const X86: Slips = Slips { load_load: false, load_store: false, store_load: true, store_store: false };

pub(super) fn mapping(rules: Rules, access: Access, order: MemoryOrder) -> Mapping {
    let is_atomic = rules.stores == Stores::Atomic;
    let slips = Slips {
        load_load: rules.load_load != Order::Always,
        load_store: rules.load_store != Order::Always,
        // Where each processor has its own memory, a store may be late at a third one whatever the table says.
        store_load: rules.store_load != Order::Always || !is_atomic,
        store_store: rules.store_store != Order::Always || !is_atomic,
    };
    let fenced = slips.mapping(access, order);
    let is_seq_cst = order == MemoryOrder::SeqCst;
    let swap = Mapping { swaps: true, ..Mapping::ordered(Ordering::FENCED) };
    match access {
        Access::Store if slips == X86 && is_seq_cst => swap.named("XCHG"),
        Access::Update if slips == X86 => fenced.named("LOCK"),
        Access::Fence if slips == X86 && is_seq_cst => fenced.named("MFENCE"),
        _ if is_atomic || !order.releases() => fenced,
        // No fence makes all processors see two writers' stores in one order. A swap writes every copy at once.
        Access::Store if is_seq_cst => swap,
        // A release must pass on what its thread has seen. A cumulative fence does, or else a store that all see at once.
        Access::Store | Access::Fence if rules.cumulative => Mapping::fenced(Some(FULL), None),
        Access::Store => Mapping::ordered(Ordering::RELEASE),
        Access::Load | Access::Update | Access::Fence => fenced,
    }
}
