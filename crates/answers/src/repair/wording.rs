//! What is said of a repair, and how its changes point at the text.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use fencepost_core::Program;
use fencepost_core::analysis::fix::{Change, ChangeKind, Fix, Flaw, Goal, Verdict};
use fencepost_core::program::{Statement, TrapClass};
use fencepost_syntax::herd::c::Role;

use super::listing::statement;
use crate::subject::column;
use crate::words::{counted, listed, sentence};

/// The longest critical section that is quoted whole, in characters.
const LONGEST_QUOTE: usize = 100;

/// The answer in a sentence or two. `exhausted` is what to say if there is no repair.
pub(super) fn summary(fix: &Fix, program: &Program, exhausted: &str) -> String {
    let aim = match fix.flaw {
        Some(Flaw::Fault(fault)) if fault.trap.class() == TrapClass::Race => "the data race",
        Some(Flaw::Hang) => "the hang",
        Some(Flaw::Deadlock) => "the deadlock",
        _ if fix.goal == Goal::OnlySc => "every outcome that sc forbids",
        _ => "the unwanted outcome",
    };
    let on_sc = if fix.fails_on_sc { "It happens on sc too, so no fence helps. " } else { "" };
    let remains = match fix.unrepaired {
        Some(Flaw::Deadlock) => " The program can still deadlock, as it can on sc.",
        Some(_) => " The program can still hang, as it can on sc.",
        None => "",
    };
    match (fix.verdict, fix.repairs.first(), fix.bound) {
        (Verdict::NotNeeded, ..) if fix.goal == Goal::OnlySc => {
            format!("Nothing to repair: the model allows only what sc allows.{remains}")
        }
        (Verdict::NotNeeded, ..) => {
            format!("Nothing to repair: the unwanted outcome cannot happen on this model.{remains}")
        }
        (_, Some(repair), bound) => {
            let preface = if fix.fails_on_sc { on_sc } else { why_nothing_milder(&repair.changes) };
            let deeds = sentence(&format!("{} rules out {aim}", deeds(&repair.changes, program)));
            let doubt = bound.map(|bound| format!(" Something cheaper may do, but could not be verified: {bound}."));
            format!("{preface}{deeds}{remains}{}", doubt.unwrap_or_default())
        }
        (_, None, Some(bound)) => format!("{on_sc}No repair could be verified: {bound}."),
        (_, None, None) => format!("{on_sc}There is no repair: {exhausted} {aim}."),
    }
}

fn why_nothing_milder(changes: &[Change]) -> &'static str {
    let has = |is_kind: fn(ChangeKind) -> bool| changes.iter().any(|change| is_kind(change.kind));
    if has(|kind| matches!(kind, ChangeKind::Atomic(_))) {
        "No ordering or fence is enough here. "
    } else if changes.iter().any(Change::is_fence) || has(|kind| matches!(kind, ChangeKind::Strengthen(_))) {
        ""
    } else {
        "No fence helps here. "
    }
}

/// As "strengthening 1 ordering and adding 2 fences".
fn deeds(changes: &[Change], program: &Program) -> String {
    let mut atomics = Vec::new();
    let mut strengthened = 0;
    let mut added = Vec::new();
    for change in changes {
        match change.kind {
            ChangeKind::Atomic(object) => atomics.push(program.objects[usize::from(object)].name.as_str()),
            ChangeKind::Strengthen(_) => strengthened += 1,
            ChangeKind::Fence(..) | ChangeKind::Barred | ChangeKind::ThreadFence(_) => added.push("fence"),
            ChangeKind::Acquire => added.push("acquire load"),
            ChangeKind::Release => added.push("release store"),
            ChangeKind::Lock(_) => added.push("critical section"),
        }
    }
    added.sort_unstable();
    let added = Vec::from_iter(added.chunk_by(PartialEq::eq).map(|same| counted(same.len(), same[0])));
    let deeds = [
        (!atomics.is_empty()).then(|| format!("making {} atomic", listed(&atomics))),
        (strengthened > 0).then(|| format!("strengthening {}", counted(strengthened, "ordering"))),
        (!added.is_empty()).then(|| format!("adding {}", listed(&added))),
    ];
    listed(&Vec::from_iter(deeds.into_iter().flatten()))
}

/// A program and its text, to point at.
#[derive(Clone, Copy)]
pub(super) struct Pointer<'a> {
    pub source: &'a str,
    pub program: &'a Program,
}

impl Pointer<'_> {
    /// As "line 4", or "line 4, column 12" for something that its line has twice.
    pub fn position(self, offset: usize, has_twin: bool) -> String {
        let before = &self.source[..offset];
        let line = before.matches('\n').count().max(before.matches('\r').count()) + 1;
        if has_twin { format!("line {line}, column {}", column(self.source, offset)) } else { format!("line {line}") }
    }

    fn position_of(self, listing: &[Statement], own: &Statement) -> String {
        let is_twin = |other: &&Statement| other.line == own.line && other.text == own.text;
        self.position(own.span.start, listing.iter().filter(is_twin).count() > 1)
    }

    /// As "the load of `x` on line 4", for what a change stands at. `accesses` are all of its thread's, each
    /// with its offset, its role and the text that names its location.
    pub fn access(self, change: &Change, accesses: impl Iterator<Item = (usize, Role, Range<usize>)>) -> String {
        let text = |(offset, role, location): (usize, Role, Range<usize>)| {
            let location = &self.source[location];
            let what = match role {
                Role::Load => format!("the load of `{location}`"),
                Role::Store => format!("the store to `{location}`"),
                Role::Update => format!("the read-modify-write of `{location}`"),
                Role::Failure => format!("the failure of the compare-exchange of `{location}`"),
                Role::Fence => "the fence".to_owned(),
            };
            (offset, (what, self.position(offset, false)))
        };
        let texts: BTreeMap<_, _> = accesses.map(text).collect();
        let Some(own @ (what, _)) = texts.get(&change.offset) else { return String::new() };
        let has_twin = texts.values().filter(|&other| other == own).count() > 1;
        format!("{what} on {}", self.position(change.offset, has_twin))
    }

    /// As "In P0, add `fence` before `r1 = y` (line 4)."
    pub fn fence(self, change: &Change, fence: &str) -> String {
        let thread = self.program.thread(change.thread);
        let next = statement(self.program, change);
        let position = self.position_of(&thread.statements, next);
        match next.text.trim_end_matches([' ', '{']) {
            text if text.starts_with('}') => {
                format!("In {}, add `{fence}` at the end of the block that closes on {position}.", thread.name)
            }
            text => format!("In {}, add `{fence}` before `{text}` ({position}).", thread.name),
        }
    }

    /// As "round `r1 = n; n = r1 + 1` (line 4)", for some lines of a listing.
    pub fn section(self, listing: &[Statement], lines: RangeInclusive<usize>) -> String {
        let held = &listing[lines];
        let [first, last] = [&held[0], &held[held.len() - 1]];
        let mut text = first.text.clone();
        for next in &held[1..] {
            let is_brace = text.ends_with('{') || next.text.starts_with('}');
            text.extend([if is_brace { " " } else { "; " }, &next.text]);
        }
        let start = self.position_of(listing, first);
        if text.chars().count() <= LONGEST_QUOTE {
            let end = if last.line == first.line { String::new() } else { format!(" to line {}", last.line) };
            return format!("round `{text}` ({start}{end})");
        }
        let end = self.position_of(listing, last);
        format!("from `{}` ({start}) to `{}` ({end})", first.text.trim_end_matches([' ', '{']), last.text)
    }
}
