//! What compilers make of C's orderings on ARMv8 and RISC-V.

use super::settings::Architecture;
use crate::machines::family::{Access, FULL, Mapping, Sides};
use crate::program::{Kinds, MemoryOrder, Ordering};

const ACQUIRING: Option<Sides> = Some((Kinds::Reads, Kinds::Both));
const RELEASING: Option<Sides> = Some((Kinds::Both, Kinds::Writes));

pub(super) fn mapping(architecture: Architecture, access: Access, order: MemoryOrder) -> Mapping {
    match architecture {
        Architecture::ArmV8 => arm(access, order),
        Architecture::RiscV => risc_v(access, order),
    }
}

/// An atomic instruction, with a name for each of: no ordering, acquire, release, and both.
fn update(order: MemoryOrder, names: [&'static str; 4]) -> Mapping {
    let ordering = Ordering { acquire: order.acquires(), release: order.releases(), ..Ordering::PLAIN };
    Mapping::ordered(ordering).named(names[usize::from(ordering.acquire) + 2 * usize::from(ordering.release)])
}

fn arm(access: Access, order: MemoryOrder) -> Mapping {
    match access {
        Access::Load if order.acquires() => Mapping::ordered(Ordering::ACQUIRE).named("LDAR"),
        Access::Load => Mapping::default().named("LDR"),
        Access::Store if order.releases() => Mapping::ordered(Ordering::RELEASE).named("STLR"),
        Access::Store => Mapping::default().named("STR"),
        Access::Update => update(order, ["LSE atomic", "LSE atomic, A", "LSE atomic, L", "LSE atomic, AL"]),
        Access::Fence if order.releases() => Mapping::fenced(Some(FULL), None).named("DMB ISH"),
        Access::Fence if order.acquires() => Mapping::fenced(ACQUIRING, None).named("DMB ISHLD"),
        Access::Fence => Mapping::default(),
    }
}

fn risc_v(access: Access, order: MemoryOrder) -> Mapping {
    use MemoryOrder::{AcqRel, Acquire, Release, SeqCst};
    let (before, after, name) = match (access, order) {
        (Access::Load, SeqCst) => (Some(FULL), ACQUIRING, "fence rw,rw; load; fence r,rw"),
        (Access::Load, _) if order.acquires() => (None, ACQUIRING, "load; fence r,rw"),
        (Access::Store, SeqCst) => (RELEASING, Some(FULL), "fence rw,w; store; fence rw,rw"),
        (Access::Store, _) if order.releases() => (RELEASING, None, "fence rw,w; store"),
        (Access::Update, _) => return update(order, ["AMO", "AMO.aq", "AMO.rl", "AMO.aqrl"]),
        (Access::Fence, SeqCst) => (Some(FULL), None, "fence rw,rw"),
        (Access::Fence, AcqRel) => (ACQUIRING, Some((Kinds::Writes, Kinds::Writes)), "fence.tso"),
        (Access::Fence, Acquire) => (ACQUIRING, None, "fence r,rw"),
        (Access::Fence, Release) => (RELEASING, None, "fence rw,w"),
        (Access::Load | Access::Store | Access::Fence, _) => return Mapping::default(),
    };
    Mapping::fenced(before, after).named(name)
}
