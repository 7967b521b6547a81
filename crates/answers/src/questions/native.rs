//! Repairs of native programs: fences, acquire and release accesses, and one new lock.

use std::collections::BTreeMap;
use std::rc::Rc;

use fencepost_core::Program;
use fencepost_core::analysis::Written;
use fencepost_core::analysis::fix::{Change, ChangeKind, Editor};
use fencepost_core::program::Kinds::{self, Both, Reads, Writes};
use fencepost_core::program::{Statement, ThreadId};

use super::edits::{Edits, Part};
use super::listing::{self, statement};
use super::places::{Place, Words};
use fencepost_syntax::{TokenKind, highlight};

pub(super) struct Native {
    source: String,
    program: Rc<Program>,
    /// The plain accesses by where they start, each with its thread and its line of the listing.
    places: BTreeMap<usize, (ThreadId, u16, Place)>,
    /// A name that the program does not use.
    lock: String,
}

fn fence_text(before: Kinds, after: Kinds) -> String {
    if (before, after) == (Both, Both) {
        "fence".to_owned()
    } else {
        format!("fence({}, {})", before.name(), after.name())
    }
}

impl Native {
    pub fn new(source: &str, program: &Rc<Program>) -> Native {
        let mut tokens = highlight(source);
        tokens.retain(|token| token.kind != TokenKind::Comment);
        let mut places = BTreeMap::new();
        for thread in program.thread_ids() {
            for (line, Statement { span, .. }) in (0..).zip(&program.thread(thread).statements) {
                let [first, past] =
                    [span.start, span.end].map(|at| tokens.partition_point(|token| token.span.start < at));
                let found = Words { source, tokens: &tokens[first..past] }.places();
                places.extend(found.into_iter().map(|place| (place.span.start, (thread, line, place))));
            }
        }
        let mut names = std::iter::once("mutex".to_owned()).chain((2..).map(|number| format!("mutex{number}")));
        let lock =
            names.find(|name| tokens.iter().all(|token| source[token.span.clone()] != **name)).unwrap_or_default();
        Native { source: source.to_owned(), program: Rc::clone(program), places, lock }
    }

    /// What can be done to the accesses themselves.
    fn access_changes(&self) -> Vec<Change> {
        let (mut found, mut last_load) = (Vec::new(), None);
        for (&offset, &(thread, statement, ref place)) in &self.places {
            let change = |kind| Change { thread, statement, offset, kind };
            if place.value.is_some() {
                found.push(change(ChangeKind::Release));
                continue;
            }
            found.push(change(ChangeKind::Acquire));
            // No statement can go between two loads of one line, or before the test of an `else if`.
            let is_else = self.program.thread(thread).statements[usize::from(statement)].text.starts_with('}');
            if last_load.replace((thread, statement)) == Some((thread, statement)) || is_else {
                found.push(change(ChangeKind::Barred));
            }
        }
        found
    }

    /// One level of the program's indentation.
    fn step<'e>(&self, edits: &Edits<'e>) -> &'e str {
        let outermost =
            self.program.threads.iter().flat_map(|thread| &thread.statements).filter(|statement| statement.depth == 0);
        outermost
            .filter_map(|statement| edits.indent(statement.span.start))
            .find(|indent| !indent.is_empty())
            .unwrap_or("  ")
    }

    fn add_fence(&self, edits: &mut Edits<'_>, change: &Change, text: &str, is_enclosed: bool) {
        let listing = &self.program.thread(change.thread).statements;
        let (above, here) = (&listing[usize::from(change.statement) - 1], statement(&self.program, change));
        let step = self.step(edits);
        let is_outdented = |line: &Statement| line.text.starts_with('}') || line.text.ends_with(':');
        let own = edits.indent(here.span.start).unwrap_or_default();
        let indent = match edits.indent(above.span.start) {
            _ if !is_outdented(here) => own.to_owned(),
            Some(indent) if !above.text.ends_with(['{', ':']) => indent.to_owned(),
            _ => format!("{own}{step}"),
        };
        edits.add_statement(above.span.end, here.span.start, &(indent + if is_enclosed { step } else { "" }), text);
    }

    fn wrap_access(&self, edits: &mut Edits<'_>, change: &Change, function: &str) -> Option<()> {
        let (.., place) = self.places.get(&change.offset)?;
        edits.insert(place.span.start, Part::Call, format!("{function}("));
        let end = match place.value {
            Some(value) => {
                let gap = &self.source[place.span.end..value];
                let rest = gap.split_once('=')?.1;
                edits.replace(place.span.end..value, format!(",{}", if rest.is_empty() { " " } else { rest }));
                statement(&self.program, change).span.end
            }
            None => place.span.end,
        };
        edits.insert(end, Part::Bracket, ")");
        Some(())
    }
}

/// The critical sections as thread, first line and last line, with those that overlap made one.
fn merged_sections(changes: &[&Change]) -> Vec<(ThreadId, u16, u16)> {
    let section = |change: &&Change| {
        if let ChangeKind::Lock(last) = change.kind { Some((change.thread, change.statement, last)) } else { None }
    };
    let mut sections: Vec<_> = changes.iter().filter_map(section).collect();
    sections.sort_unstable();
    sections.dedup_by(|next, kept| {
        let overlaps = next.0 == kept.0 && next.1 <= kept.2;
        kept.2 = if overlaps { kept.2.max(next.2) } else { kept.2 };
        overlaps
    });
    sections
}

impl Editor for Native {
    fn changes(&self) -> Vec<Change> {
        let kinds: Vec<_> = [Reads, Writes, Both]
            .into_iter()
            .flat_map(|before| [Reads, Writes, Both].map(|after| (before, after)))
            .collect();
        let of_thread = |thread| {
            [listing::fences(&self.program, thread, &kinds), listing::sections(&self.program, thread)].concat()
        };
        self.program.thread_ids().flat_map(of_thread).chain(self.access_changes()).collect()
    }

    fn apply(&self, changes: &[&Change]) -> Option<Written> {
        let (mut edits, sections) = (Edits::new(&self.source), merged_sections(changes));
        for change in changes {
            let is_enclosed = sections.iter().any(|&(thread, first, last)| {
                thread == change.thread && (first + 1..=last).contains(&change.statement)
            });
            let is_acquire = |other: &&Change| other.offset == change.offset && other.kind == ChangeKind::Acquire;
            match change.kind {
                ChangeKind::Fence(before, after) => {
                    self.add_fence(&mut edits, change, &fence_text(before, after), is_enclosed)
                }
                ChangeKind::Barred if !changes.iter().any(is_acquire) => {
                    self.wrap_access(&mut edits, change, "barred")?
                }
                ChangeKind::Acquire => self.wrap_access(&mut edits, change, "load_acquire")?,
                ChangeKind::Release => self.wrap_access(&mut edits, change, "store_release")?,
                ChangeKind::Barred | ChangeKind::Lock(_) => {}
            }
        }
        for (thread, first, last) in sections {
            let [first, last] =
                [first, last].map(|line| &self.program.thread(thread).statements[usize::from(line)].span);
            edits.enclose(first.start..last.end, &format!("with {}", self.lock), self.step(&edits));
        }
        super::read(edits.finish()?)
    }

    fn describe(&self, change: &Change) -> String {
        let (thread, line) = (self.program.thread(change.thread), statement(&self.program, change).line);
        let place = self.places.get(&change.offset).map_or("", |(.., place)| &self.source[place.span.clone()]);
        let advice = match change.kind {
            ChangeKind::Fence(before, after) => {
                return listing::fence_sentence(&self.program, change, &fence_text(before, after));
            }
            ChangeKind::Barred => format!("put a fence before the load of `{place}` on line {line}, with `barred`"),
            ChangeKind::Acquire => format!("make the load of `{place}` on line {line} a `load_acquire`"),
            ChangeKind::Release => format!("make the store to `{place}` on line {line} a `store_release`"),
            ChangeKind::Lock(last) => match thread.statements[usize::from(last)].line {
                last if last == line => format!("hold the lock `{}` on line {line}", self.lock),
                last => format!("hold the lock `{}` from line {line} to line {last}", self.lock),
            },
        };
        format!("In {}, {advice}.", thread.name)
    }
}
