//! Repairs of native programs: fences, orderings, atomic locations, and one new lock.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use fencepost_core::analysis::Written;
use fencepost_core::analysis::fix::{Change, ChangeKind, Editor};
use fencepost_core::program::Kinds::{Both, Reads, Writes};
use fencepost_core::program::{MemoryOrder, ThreadId};
use fencepost_core::{Model, Program};
use fencepost_syntax::herd::c::Role;
use fencepost_syntax::{Layout, Token, TokenKind, highlight};

use super::accesses::{Access, Form, Words};
use super::edits::{Edits, Part};
use super::wording::Pointer;
use super::{Adviser, braces, listing, orderings, read};

pub(super) struct Native {
    source: String,
    program: Rc<Program>,
    model: Model,
    /// By offset, each with its thread and its line of the listing.
    accesses: BTreeMap<usize, (ThreadId, u16, Access)>,
    plain: Vec<Plain>,
    /// A name that the program does not use.
    lock: String,
}

/// An object that is declared `plain`.
struct Plain {
    object: u16,
    /// From the keyword up to the name.
    keyword: Range<usize>,
    is_pointed_to: bool,
}

fn accesses(source: &str, program: &Program, tokens: &[Token]) -> BTreeMap<usize, (ThreadId, u16, Access)> {
    let layout = Layout::of(source);
    let tokens_in = |span: Range<usize>| {
        let [first, past] = [span.start, span.end].map(|at| tokens.partition_point(|token| token.span.start < at));
        &tokens[first..past]
    };
    let mut found = BTreeMap::new();
    for thread in program.thread_ids() {
        for (line, statement) in (0..).zip(&program.thread(thread).statements) {
            let own: Vec<Token> =
                layout.lines_in(statement.span.clone()).into_iter().flat_map(tokens_in).cloned().collect();
            let accesses = Words { source, tokens: &own }.accesses();
            found.extend(accesses.into_iter().map(|access| (access.offset(), (thread, line, access))));
        }
    }
    found
}

impl Native {
    pub fn new(source: &str, program: &Rc<Program>, model: Model) -> Native {
        let mut tokens = highlight(source);
        tokens.retain(|token| token.kind != TokenKind::Comment);
        let text = |token: &Token| &source[token.span.clone()];
        let plain = |&object: &u16| {
            let name = &program.objects[usize::from(object)].name;
            let after = |word| tokens.windows(2).find(|pair| text(&pair[0]) == word && text(&pair[1]) == name);
            let declaration = after("plain")?;
            let keyword = declaration[0].span.start..declaration[1].span.start;
            Some(Plain { object, keyword, is_pointed_to: after("&").is_some() })
        };
        let mut names = std::iter::once("mutex".to_owned()).chain((2..).map(|number| format!("mutex{number}")));
        Native {
            source: source.to_owned(),
            program: Rc::clone(program),
            model,
            accesses: accesses(source, program, &tokens),
            plain: program.plain_objects.iter().filter_map(plain).collect(),
            lock: names.find(|name| tokens.iter().all(|token| text(token) != name)).unwrap_or_default(),
        }
    }

    /// Whether a repair is written in C's terms.
    fn has_orderings(&self) -> bool {
        self.model.descriptor().is_language || self.program.has_memory_orders()
    }

    /// The fences that can go between two statements.
    fn fences(&self) -> Vec<ChangeKind> {
        let mut fences = if self.has_orderings() { orderings::fences() } else { Vec::new() };
        if !self.model.descriptor().is_language {
            let sides = [Reads, Writes, Both];
            fences.extend(sides.into_iter().flat_map(|before| sides.map(|after| ChangeKind::Fence(before, after))));
        }
        fences
    }

    /// What can be done to the accesses themselves.
    fn access_changes(&self) -> Vec<Change> {
        let has_orderings = self.has_orderings();
        let mut found = Vec::new();
        let mut last_load = None;
        for (&offset, &(thread, statement, ref access)) in &self.accesses {
            let change = |kind| Change { thread, statement, offset, kind };
            match access.form {
                _ if has_orderings => {
                    found
                        .extend(orderings::stronger(access.role, access.order).map(ChangeKind::Strengthen).map(change));
                }
                Form::Assignment(_) => found.push(change(ChangeKind::Release)),
                Form::Mention => {
                    found.push(change(ChangeKind::Acquire));
                    // No statement can go between two loads of one line, or before the test of an `else if`.
                    let is_else = self.program.thread(thread).statements[usize::from(statement)].text.starts_with('}');
                    if last_load.replace((thread, statement)) == Some((thread, statement)) || is_else {
                        found.push(change(ChangeKind::Barred));
                    }
                }
                Form::Shorthand(..) | Form::Ordered(_) => {}
            }
        }
        found
    }

    /// Whether an access may go to an object that these changes leave `plain`. An ordering would make
    /// that one access atomic unannounced, so it takes none.
    fn stays_plain(&self, access: &Access, changes: &[&Change]) -> bool {
        let name = self.source[access.location.clone()].split('[').next().unwrap_or_default().trim_end();
        let object = self.program.objects.iter().position(|object| object.name == name);
        let is_target =
            |plain: &Plain| object.map_or(plain.is_pointed_to, |object| object == usize::from(plain.object));
        access.is_bare()
            && self.plain.iter().any(|plain| is_target(plain) && !orderings::makes_atomic(changes, plain.object))
    }

    /// Makes a call of a bare access. `last` follows its arguments.
    fn wrap(&self, edits: &mut Edits<'_>, access: &Access, function: &str, last: &str) {
        edits.insert(access.location.start, Part::Call, format!("{function}("));
        let mut end = access.location.end;
        if let Form::Assignment(value) = &access.form {
            let space = self.source[end..value.start].split_once('=').map_or("", |(_, space)| space);
            edits.replace(end..value.start, format!(",{}", if space.is_empty() { " " } else { space }));
            end = value.end;
        }
        edits.insert(end, Part::Bracket, format!("{last})"));
    }

    fn strengthen(&self, edits: &mut Edits<'_>, access: &Access, order: MemoryOrder) {
        let function = if access.role == Role::Store { "store" } else { "load" };
        let argument = format!(", {}", order.name());
        match &access.form {
            Form::Mention | Form::Assignment(_) => self.wrap(edits, access, function, &argument),
            Form::Shorthand(name, end) => {
                edits.replace(name.clone(), function);
                edits.insert(*end, Part::Bracket, argument);
            }
            Form::Ordered(word) => edits.replace(word.clone(), order.name()),
        }
    }

    fn edit_accesses(&self, edits: &mut Edits<'_>, changes: &[&Change]) {
        // The last first, so that an access inside another's argument closes its bracket first.
        for (&offset, (.., access)) in self.accesses.iter().rev() {
            let has = |kind| changes.iter().any(|change| change.offset == offset && change.kind == kind);
            match orderings::chosen(changes, offset) {
                Some(_) if self.stays_plain(access, changes) => {}
                Some(order) => self.strengthen(edits, access, order),
                None if has(ChangeKind::Release) => self.wrap(edits, access, "store_release", ""),
                None if has(ChangeKind::Acquire) => self.wrap(edits, access, "load_acquire", ""),
                None if has(ChangeKind::Barred) => self.wrap(edits, access, "barred", ""),
                None => {}
            }
        }
        for plain in self.plain.iter().filter(|plain| orderings::makes_atomic(changes, plain.object)) {
            edits.replace(plain.keyword.clone(), "");
        }
    }

    fn add_statements(&self, edits: &mut Edits<'_>, changes: &[&Change]) {
        let step = edits.step(&self.program.threads);
        let sections = merged_sections(changes);
        for change in changes {
            let Some(fence) = fence_statement(change.kind) else { continue };
            let [above, below] = listing::neighbours(&self.program, change);
            let is_enclosed = sections.iter().any(|&(thread, first, last)| {
                thread == change.thread && (first + 1..=last).contains(&change.statement)
            });
            let indent = edits.indent_between(above, below, step) + if is_enclosed { step } else { "" };
            edits.add_statement(above.span.end, below.span.start, &indent, &fence);
        }
        for (thread, first, last) in sections {
            let [first, last] =
                [first, last].map(|line| &self.program.thread(thread).statements[usize::from(line)].span);
            edits.enclose(first.start..last.end, &format!("with {}", self.lock), step);
        }
    }

    /// Makes the changes in a text that differs from this one only by some braces.
    fn apply_to(&self, braced: Written, changes: &[&Change]) -> Option<Written> {
        let other = Native::new(&braced.source, &Rc::new(braced.program), self.model);
        let moved = braces::moved(changes, self.accesses.keys().copied(), other.accesses.keys().copied());
        other.edit(&Vec::from_iter(&moved))
    }

    fn edit(&self, changes: &[&Change]) -> Option<Written> {
        let mut edits = Edits::new(&self.source);
        self.edit_accesses(&mut edits, changes);
        self.add_statements(&mut edits, changes);
        read(edits.finish()?)
    }
}

fn fence_statement(kind: ChangeKind) -> Option<String> {
    match kind {
        ChangeKind::Fence(Both, Both) => Some("fence".to_owned()),
        ChangeKind::Fence(before, after) => Some(format!("fence({}, {})", before.name(), after.name())),
        ChangeKind::ThreadFence(order) => Some(format!("fence({})", order.name())),
        _ => None,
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
        let fences = self.fences();
        let of_thread = |thread| {
            [listing::fences(&self.program, thread, &fences), listing::sections(&self.program, thread)].concat()
        };
        // Only a language's model has data races for this to cure.
        let atomics = self.plain.iter().filter(|_| self.model.descriptor().is_language).map(|plain| Change {
            thread: 0,
            statement: 0,
            offset: plain.keyword.start,
            kind: ChangeKind::Atomic(plain.object),
        });
        self.program.thread_ids().flat_map(of_thread).chain(self.access_changes()).chain(atomics).collect()
    }

    fn apply(&self, changes: &[&Change]) -> Option<Written> {
        let mut edits = Edits::new(&self.source);
        match braces::add(&mut edits, &self.source, &self.program, changes) {
            true => self.apply_to(read(edits.finish()?)?, changes),
            false => self.edit(changes),
        }
    }
}

impl Adviser for Native {
    fn advice(&self, change: &Change) -> String {
        let pointer = Pointer { source: &self.source, program: &self.program };
        let thread = self.program.thread(change.thread);
        let own = self.accesses.iter().filter(|(_, (thread, ..))| *thread == change.thread);
        let access =
            pointer.access(change, own.map(|(&offset, (.., access))| (offset, access.role, access.location.clone())));
        let advice = match change.kind {
            ChangeKind::Fence(..) | ChangeKind::ThreadFence(_) => {
                return pointer.fence(change, &fence_statement(change.kind).unwrap_or_default());
            }
            ChangeKind::Atomic(object) => {
                let name = &self.program.objects[usize::from(object)].name;
                return format!(
                    "Make `{name}` atomic: delete its `plain` on {}.",
                    pointer.position(change.offset, false)
                );
            }
            ChangeKind::Barred => format!("put a fence before {access}, with `barred`"),
            ChangeKind::Acquire => format!("make {access} a `load_acquire`"),
            ChangeKind::Release => format!("make {access} a `store_release`"),
            ChangeKind::Strengthen(order) => format!("make {access} `{}`", order.name()),
            ChangeKind::Lock(last) => {
                let lines = change.statement.into()..=last.into();
                format!("hold the lock `{}` {}", self.lock, pointer.section(&thread.statements, lines))
            }
        };
        format!("In {}, {advice}.", thread.name)
    }

    fn exhausted(&self) -> &'static str {
        match self.has_orderings() {
            true => "neither orderings, fences, nor a lock round code that never waits rule out",
            false => "neither fences, acquire and release accesses, nor a lock round code that never waits rule out",
        }
    }
}
