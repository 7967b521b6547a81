//! Noun phrases for the parts of a program, in the person's own text.

use fencepost_core::Program;
use fencepost_core::analysis::why_not::{Dependency, Obstacle, Removal};
use fencepost_core::analysis::{Access, Reordering, Site};
use fencepost_core::program::MemoryOrder;

use crate::words::listed;

/// As "`x = 1` (line 4)".
pub(super) fn quoted(site: &Site) -> String {
    format!("`{}` (line {})", site.text, site.line)
}

/// As "P0's `x = 1` (line 4)".
pub(super) fn owned(program: &Program, site: &Site) -> String {
    format!("{}'s {}", program.thread(site.thread).name, quoted(site))
}

/// What was reordered, as a sentence.
pub(super) fn reordering(program: &Program, pair: &Reordering) -> String {
    let how = match (pair.is_stale, pair.later.read.is_none()) {
        (false, _) => "took effect before",
        (true, false) => "read a value that was already overwritten, as if it had run before",
        (true, true) => "was overwritten by an earlier store, as if it had run before",
    };
    let earlier = match part_of_statement(program, &pair.earlier) {
        Some(part) => format!("{part} in {}", quoted(&pair.earlier.site)),
        None => quoted(&pair.earlier.site),
    };
    let later = owned(program, &pair.later.site);
    match part_of_statement(program, &pair.later) {
        Some(part) => format!("In {later}, {part} {how} {earlier}."),
        None => format!("{later} {how} {earlier}."),
    }
}

/// As "the load of x", if the access's statement has others too.
fn part_of_statement(program: &Program, access: &Access) -> Option<String> {
    let thread = program.thread(access.site.thread);
    let own = thread
        .code
        .iter()
        .filter(|instruction| thread.statements[usize::from(instruction.statement)].span == access.site.span);
    let has_others = own.filter(|instruction| instruction.op.address().is_some()).count() > 1;
    let location = program.location_name(access.location.filter(|_| has_others)?);
    Some(format!("the {} {location}", if access.written.is_some() { "store to" } else { "load of" }))
}

/// A noun phrase for each thing that is in the way.
pub(super) fn obstacles(program: &Program, found: &[Obstacle]) -> Vec<String> {
    let is_half =
        |one: &Obstacle| matches!(one.removal, Removal::Ordering(.., MemoryOrder::Acquire | MemoryOrder::Release));
    let phrase = |same: &[Obstacle]| match same {
        [one, _] if is_half(one) => format!("the acquire and release ordering of {}", owned(program, &one.sites[0])),
        _ => obstacle(program, &same[0]),
    };
    let mut phrases: Vec<_> =
        found.chunk_by(|one, other| is_half(one) && is_half(other) && one.sites == other.sites).map(phrase).collect();
    // One statement may be several fences.
    phrases.dedup();
    phrases
}

fn obstacle(program: &Program, obstacle: &Obstacle) -> String {
    let site = || obstacle.sites.first().map(|site| owned(program, site)).unwrap_or_default();
    match obstacle.removal {
        Removal::Lock(lock) => format!("the lock {}", program.locks[usize::from(lock)]),
        Removal::Filter => "the filter".into(),
        Removal::Check(..) => site(),
        Removal::Fence(thread, pc) | Removal::Ordering(thread, pc, MemoryOrder::AcqRel) => {
            let code = &program.thread(thread).code;
            let statement = code[usize::from(pc)].statement;
            let has_access = code.iter().any(|other| other.statement == statement && other.op.address().is_some());
            if has_access { format!("the fence in {}", site()) } else { site() }
        }
        Removal::Ordering(.., dropped) => format!("the {} ordering of {}", dropped.name(), site()),
        Removal::Atomicity(..) if obstacle.intruder.is_some() => format!("the atomicity of {}", site()),
        Removal::Atomicity(..) => format!("the order that {} keeps as a read-modify-write", site()),
        Removal::ImpliedFence(..) => format!("the full fence that comes with {}", site()),
        Removal::Reservation(..) => match &obstacle.sites[..] {
            [_, store] => format!("the exclusive pair of {} and {}", site(), quoted(store)),
            _ => format!("the reservation that {} needs from a load-exclusive", site()),
        },
        Removal::Dependency(..) => dependency(obstacle, &site()),
    }
}

fn dependency(obstacle: &Obstacle, source: &str) -> String {
    let name = |&(way, _): &(Dependency, Site)| match way {
        Dependency::Address => "address",
        Dependency::Data => "data",
        Dependency::Control => "control",
    };
    match &obstacle.uses[..] {
        [] => format!("the dependency on {source}"),
        [only @ (way, user)] if obstacle.sites.iter().all(|site| site.span != user.span) => {
            // A branch is not itself ordered, but what follows it is.
            let preposition = if *way == Dependency::Control { "through" } else { "to" };
            format!("the {} dependency from {source} {preposition} {}", name(only), quoted(user))
        }
        uses => format!("the {} dependency on {source}", listed(&uses.iter().map(name).collect::<Vec<_>>())),
    }
}
