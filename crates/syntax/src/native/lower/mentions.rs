//! How the text uses each name, and the warnings for uses that are probably slips.

use std::collections::BTreeMap;

use fencepost_core::program::{Op, Program, Reg, ThreadId, Value};

use super::memory::Memory;
use super::usage;
use crate::Diagnostic;
use crate::diagnostic::nearest;
use crate::native::ast::Span;

/// How the source uses an object.
#[derive(Default)]
pub(super) struct Mentions {
    /// Where `init` names it.
    pub(super) initialised: Option<Span>,
    pub(super) first_read: Option<Span>,
    /// Where it is first indexed, though it is no array.
    pub(super) indexed: Option<Span>,
    pub(super) is_pointed_to: bool,
    /// One for each thread that accesses it.
    users: Vec<User>,
}

struct User {
    thread: ThreadId,
    first: Access,
    span: Span,
    reads: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Read,
    /// `x = e`
    Assignment,
    /// `x = y`, or the first part of a `for`: how a local variable starts.
    Copy,
    /// An atomic or an ordered access, which nobody makes to a variable of their own.
    Synchronising,
}

/// A register that is read, and that no instruction sets.
pub(super) struct UnsetRegister {
    pub(super) register: (ThreadId, Reg),
    pub(super) span: Span,
}

impl Mentions {
    pub(super) fn record(&mut self, thread: ThreadId, access: Access, span: &Span) {
        if self.users.last().is_none_or(|last| last.thread != thread) {
            self.users.push(User { thread, first: access, span: span.clone(), reads: false });
        }
        if let Some(user) = self.users.last_mut() {
            user.reads |= access == Access::Read;
            if access == Access::Synchronising {
                user.first = access;
            }
        }
    }

    /// Whether several threads each use it as a variable of their own. Every test of coherence writes a
    /// location and reads it back, so the name or the way that it is first set must say so too.
    fn is_scratch(&self, name: &str) -> bool {
        let is_own = |user: &User| match user.first {
            Access::Copy => user.reads || sounds_private(name),
            Access::Assignment => sounds_private(name),
            Access::Read | Access::Synchronising => false,
        };
        self.users.len() > 1 && self.initialised.is_none() && !self.is_pointed_to && self.users.iter().all(is_own)
    }
}

/// Whether a name is one that people give to registers and temporaries.
fn sounds_private(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    let stem = lower.trim_end_matches(|character: char| character.is_ascii_digit() || character == '_');
    matches!(stem, "r" | "reg" | "register" | "tmp" | "temp" | "local" | "scratch")
        || (stem == "t" && lower != "t")
        || matches!(stem.strip_prefix(['e', 'r']).unwrap_or(stem), "ax" | "bx" | "cx" | "dx" | "si" | "di")
}

impl Memory<'_> {
    pub(super) fn warn_of_slips(&mut self, program: &Program) {
        let written = usage::written_cells(self, program);
        let is_written: Vec<bool> =
            self.objects.iter().map(|object| object.cells.clone().any(|cell| written[usize::from(cell)])).collect();
        // What is stored to and never looked at may be a misspelling of what is waited for.
        let unread: Vec<String> = (self.objects.iter().zip(&self.mentions).zip(&is_written))
            .filter(|((_, uses), is_written)| **is_written && uses.first_read.is_none() && uses.initialised.is_none())
            .map(|((object, _), _)| object.name.clone())
            .collect();
        let registers: BTreeMap<&str, &str> = (program.threads.iter())
            .flat_map(|thread| {
                thread.registers.iter().filter_map(|register| Some((register.name.as_deref()?, &*thread.name)))
            })
            .collect();
        for (index, is_written) in is_written.into_iter().enumerate() {
            let name = self.objects[index].name.clone();
            let mentions = &self.mentions[index];
            if let Some(span) = mentions.indexed.clone() {
                self.warn(|memory| memory.not_an_array(&name, &span));
            } else if mentions.is_scratch(&name) && !self.objects[index].is_array {
                self.warn(|memory| memory.scratch(&name, &memory.mentions[index].users));
            } else if let Some(span) = mentions.first_read.clone().filter(|_| !is_written) {
                let twin =
                    unread.iter().find(|other| other.eq_ignore_ascii_case(&name) || is_misspelling(other, &name));
                match (registers.get(name.as_str()), &mentions.initialised, twin) {
                    (Some(thread), ..) => self.warn(|memory| {
                        memory
                            .error(
                                &span,
                                format!("the location `{name}` is never written: {thread}'s `{name}` is a register"),
                            )
                            .suggesting(format!("to share it, remove its `let` or type in {thread}"))
                    }),
                    (None, None, _) => {
                        self.warn(|memory| memory.never_written(&name, &span, registers.keys().copied()))
                    }
                    (None, Some(_), Some(twin)) => self.warn(|memory| {
                        memory
                            .error(&span, format!("`{name}` is never written, and `{twin}` is never read"))
                            .suggesting("if they are one location, spell them alike")
                    }),
                    (None, Some(_), None) => {}
                }
            }
        }
        self.warn_of_locks_as_data(program);
    }

    /// A lock may share its name with the data that it guards. It is a slip to take it for that data.
    fn warn_of_locks_as_data(&mut self, program: &Program) {
        for (id, lock) in (0..).zip(self.locks.clone()) {
            let Some(object) = self.find(lock.text).map(usize::from) else { continue };
            let uses_both = |thread: ThreadId| {
                [Op::Acquire(id), Op::Release(id)]
                    .map(|op| program.thread(thread).code.iter().any(|other| other.op == op))
            };
            let mentions = &self.mentions[object];
            let is_unpaired = program.thread_ids().map(uses_both).any(|[acquires, releases]| acquires != releases);
            let outsider = mentions.users.iter().find(|user| uses_both(user.thread) == [false; 2]);
            let is_preset =
                mentions.users.is_empty() && self.cells[usize::from(self.objects[object].cells.start)] != Value::ZERO;
            let data = outsider.or(mentions.users.first().filter(|_| is_unpaired)).map(|user| user.span.clone());
            let Some(data) = data.or(mentions.initialised.clone().filter(|_| is_preset)) else { continue };
            self.warn(|memory| {
                let name = lock.text;
                memory
                    .error(
                        &lock.span,
                        format!("the lock `{name}` starts free, and has nothing to do with the location `{name}`"),
                    )
                    .suggesting(format!(
                        "to order accesses to the location, write `load_acquire({name})` or `store_release({name}, 1)`"
                    ))
                    .related_to(&data, "the location")
            });
        }
    }

    pub(super) fn warn_of_unset_register(&mut self, program: &Program, unset: &UnsetRegister) {
        let (id, register) = unset.register;
        let thread = program.thread(id);
        let name = thread.registers[usize::from(register)].name.as_deref().unwrap_or_default();
        self.warn(|memory| {
            let warning = memory.error(&unset.span, format!("{} never sets `{name}`, so it is always 0", thread.name));
            warning.suggesting(format!(
                "each thread has registers of its own; if 0 is meant, add `init {}:{name} = 0`",
                thread.name
            ))
        });
    }

    fn scratch(&self, name: &str, users: &[User]) -> Diagnostic {
        let lets = users.iter().map(|user| (user.span.start..user.span.start, "let ".to_owned()));
        self.error(&users[0].span, format!("`{name}` is one shared location, which {} threads overwrite", users.len()))
            .suggesting(format!("for a register in each thread, write `let {name} = …`"))
            .related_to(&users[1].span, "this is the same location")
            .fixed_by(format!("Add `let` to `{name}`"), lets.collect())
    }

    fn not_an_array(&self, name: &str, span: &Span) -> Diagnostic {
        let warning = self.error(span, format!("`{name}` is one cell, so any index but 0 is outside it"));
        warning.suggesting(format!("declare an array as `init {name}[4]`, or follow a pointer as `*({name} + 1)`"))
    }

    fn never_written<'n>(&'n self, name: &str, span: &Span, registers: impl Iterator<Item = &'n str>) -> Diagnostic {
        let warning = self.error(span, format!("`{name}` is read but never written, so it is always 0"));
        warning
            .suggesting(format!("if that is meant, add `init {name} = 0`"))
            .suggesting_nearest(name, self.objects.iter().map(|object| object.name.as_str()).chain(registers))
    }
}

/// `flag0` and `flag1` are near, and meant to differ. `flga` and `flag` are not.
fn is_misspelling(one: &str, other: &str) -> bool {
    let has_digit = |name: &str| name.contains(|character: char| character.is_ascii_digit());
    one.len() > 3
        && !has_digit(one)
        && !has_digit(other)
        && one[..one.floor_char_boundary(1)] == other[..other.floor_char_boundary(1)]
        && one.ends_with(char::is_lowercase)
        && nearest(one, [other]).is_some()
}
