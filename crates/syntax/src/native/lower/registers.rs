//! Which register a name outside the threads stands for: `r1`, `Reader:r1` or `1:r1`.

use std::collections::BTreeMap;

use fencepost_core::program::{Program, Reg, ThreadId};

use super::Result;
use super::memory::Memory;
use crate::native::ast::{File, Node, NodeKind, Span};

/// Every named register of every thread, by name.
pub(super) struct Registers<'p> {
    program: &'p Program,
    pub(super) by_name: BTreeMap<&'p str, Vec<(ThreadId, Reg)>>,
    numbering: Numbering,
}

/// What the number in `1:r1` is.
#[derive(Clone, Copy)]
enum Numbering {
    /// A thread's place, from 0, as final states print it.
    Place,
    /// The number that its name ends with, as in `Thread 1`.
    Name,
}

/// A mention such as `1:r1`.
struct Numbered<'a> {
    number: usize,
    register: &'a str,
    span: Span,
}

impl<'p> Registers<'p> {
    /// Numbers are places, unless only the threads' names make sense of them all.
    pub(super) fn of(memory: &mut Memory<'_>, program: &'p Program, file: &File<'_>) -> Registers<'p> {
        let mut by_name = BTreeMap::<_, Vec<_>>::new();
        for (id, thread) in (0..).zip(&program.threads) {
            let named =
                (0..).zip(&thread.registers).filter_map(|(index, register)| Some((index, register.name.as_deref()?)));
            for (register, name) in named {
                by_name.entry(name).or_default().push((id, register));
            }
        }
        let mut registers = Registers { program, by_name, numbering: Numbering::Place };
        let mentions = numbered_mentions(file);
        let owners = |numbering| -> Option<Vec<ThreadId>> {
            let owner = |mention: &Numbered<'_>| {
                let id = registers.numbered(numbering, mention.number)?;
                registers.owners(mention.register).iter().any(|&(owner, _)| owner == id).then_some(id)
            };
            mentions.iter().map(owner).collect()
        };
        match (owners(Numbering::Place), owners(Numbering::Name)) {
            (None, Some(_)) => registers.numbering = Numbering::Name,
            (Some(by_place), Some(by_name)) => {
                let mut readings = mentions.iter().zip(by_place.into_iter().zip(by_name));
                if let Some((mention, (placed, named))) = readings.find(|(_, (placed, named))| placed != named) {
                    let [placed, named] = [placed, named].map(|id| registers.qualified(id, mention.register));
                    memory.warn(|memory| {
                        let warning =
                            memory.error(&mention.span, format!("threads count from 0, so this is `{placed}`"));
                        warning.suggesting(format!("write `{named}` or `{placed}`"))
                    });
                }
            }
            (_, None) => {}
        }
        registers
    }

    pub(super) fn owners(&self, name: &str) -> &[(ThreadId, Reg)] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    fn numbered(&self, numbering: Numbering, number: usize) -> Option<ThreadId> {
        let mut fitting = self.program.thread_ids().filter(|&id| match numbering {
            Numbering::Place => usize::from(id) == number,
            Numbering::Name => split_number(&self.program.thread(id).name).1 == Some(number),
        });
        fitting.next().filter(|_| fitting.next().is_none())
    }

    pub(super) fn find(
        &self,
        memory: &Memory<'_>,
        thread: Option<&str>,
        name: &str,
        span: &Span,
    ) -> Result<(ThreadId, Reg)> {
        let owners = self.owners(name);
        let Some(thread) = thread else {
            return match *owners {
                [only] => Ok(only),
                [] => Err(memory.error(span, format!("no thread has a register `{name}`")).suggesting_nearest(
                    name,
                    self.by_name.keys().copied().chain(memory.objects.iter().map(|object| &*object.name)),
                )),
                [(one, _), (other, _), ..] => Err(memory
                    .error(span, format!("more than one thread has a register `{name}`"))
                    .suggesting(format!("write `{}` or `{}`", self.qualified(one, name), self.qualified(other, name)))),
            };
        };
        let id = self.thread(memory, thread, span)?;
        owners.iter().copied().find(|&(owner, _)| owner == id).ok_or_else(|| {
            let thread = self.program.thread(id);
            let error = memory.error(span, format!("thread `{}` has no register `{name}`", thread.name));
            match owners.first() {
                Some(&(owner, _)) => error.suggesting(format!("did you mean `{}`?", self.qualified(owner, name))),
                None if memory.find(name).is_some() => error.suggesting(format!(
                    "`{name}` is a shared location; to make it a register, write `let {name} = …`"
                )),
                None => error
                    .suggesting_nearest(name, thread.registers.iter().filter_map(|register| register.name.as_deref())),
            }
        })
    }

    fn thread(&self, memory: &Memory<'_>, name: &str, span: &Span) -> Result<ThreadId> {
        let names = || self.program.threads.iter().map(|thread| thread.name.as_str());
        let by_number = || match split_number(name) {
            ("", Some(number)) => self.numbered(self.numbering, number),
            // `T1` and `P1` are short for `Thread 1` and `Processor 1`.
            (initial, Some(number)) => {
                self.numbered(Numbering::Name, number).filter(|&id| self.program.thread(id).name.starts_with(initial))
            }
            (_, None) => None,
        };
        names().position(|other| other == name).map(|index| index as ThreadId).or_else(by_number).ok_or_else(|| {
            let error = memory.error(span, format!("there is no thread `{name}`"));
            match name.parse::<usize>() {
                Ok(_) => error.suggesting(format!("threads are numbered from 0 to {}", names().len() - 1)),
                Err(_) => error.suggesting(format!("the threads are `{}`", names().collect::<Vec<_>>().join("`, `"))),
            }
        })
    }

    pub(super) fn qualified(&self, thread: ThreadId, register: &str) -> String {
        format!("{}:{register}", self.program.thread(thread).name)
    }
}

/// A name without the number that it ends with, and that number.
fn split_number(name: &str) -> (&str, Option<usize>) {
    let stem = name.trim_end_matches(|character: char| character.is_ascii_digit());
    (stem, name[stem.len()..].parse().ok())
}

fn numbered_mentions<'a>(file: &File<'a>) -> Vec<Numbered<'a>> {
    let mut mentions = Vec::new();
    let mut add = |thread: &str, register, span: &Span| {
        mentions.extend(thread.parse().map(|number| Numbered { number, register, span: span.clone() }));
    };
    for init in &file.inits {
        init.thread
            .iter()
            .for_each(|thread| add(thread.text, init.name.text, &(thread.span.start..init.name.span.end)));
    }
    for root in file.observed.iter().flatten().chain(file.condition.iter().map(|(_, test)| test)) {
        root.walk(&mut |node: &Node<'a>| {
            if let NodeKind::Qualified(thread, register) = node.kind {
                add(thread, register, &node.span);
            }
        });
    }
    mentions
}
