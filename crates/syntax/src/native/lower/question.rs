//! What is asked of a final state: the condition, and the registers and locations that are shown.

use std::collections::{BTreeMap, BTreeSet};

use fencepost_core::program::{Condition, Expr, Observed, Program, Reg, ThreadId, UnaryOp};

use super::memory::{Memory, names_register};
use super::{Result, usage};
use crate::native::ast::{File, Init, Node, NodeKind, Span};
use crate::native::{is_numbered_register, operators};

/// Every named register of every thread, by name.
struct Registers<'p> {
    program: &'p Program,
    by_name: BTreeMap<&'p str, Vec<(ThreadId, Reg)>>,
}

pub(super) fn initialise_registers<'a>(
    memory: &mut Memory<'a>,
    program: &mut Program,
    inits: &[Init<'a>],
) -> Result<()> {
    if !inits.iter().any(names_register) {
        return Ok(());
    }
    let (registers, mut values) = (Registers::of(program), BTreeMap::new());
    for init in inits.iter().filter(|init| names_register(init)) {
        let span = &init.name.span;
        let register = registers.find(memory, init.thread.as_ref().map(|thread| thread.text), init.name.text, span)?;
        if init.is_plain {
            return Err(
                memory.error(span, format!("`{}` is a register, and only a location is `plain`", init.name.text))
            );
        }
        let ([value], None, false) = (&init.values[..], init.bracket, init.is_list) else {
            return Err(memory.error(span, format!("`{}` is a register, which takes one first value", init.name.text)));
        };
        if values.insert(register, memory.constant(value)?).is_some() {
            return Err(memory.error(span, format!("`{}` is given a first value twice", init.name.text)));
        }
    }
    for ((thread, register), value) in values {
        program.threads[usize::from(thread)].registers[usize::from(register)].initial = value;
    }
    Ok(())
}

pub(super) fn ask<'a>(memory: &mut Memory<'a>, program: &mut Program, file: &File<'a>) -> Result<()> {
    let (registers, mut shown) = (Registers::of(program), BTreeSet::new());
    let mut whole_objects = BTreeSet::new();
    for node in file.observed.iter().flatten() {
        match node.kind {
            NodeKind::Name(name) if memory.has(name) && !registers.by_name.contains_key(name) => {
                whole_objects.insert(usize::from(memory.object(name, &node.span)?));
            }
            _ => shown.extend([registers.observed(memory, node)?]),
        }
    }
    shown.extend(
        whole_objects.into_iter().flat_map(|object| memory.objects[object].cells.clone()).map(Observed::Location),
    );
    if let Some((_, test)) = &file.condition {
        refuse_complemented_truth(memory, test)?;
        memory.without_access(test, &mut |memory, leaf| {
            registers.observed(memory, leaf).map(|item| shown.insert(item)).map(|_| Expr::int(0))
        })?;
    } else if file.observed.is_none() {
        shown.extend(
            registers.by_name.values().flatten().map(|&(thread, register)| Observed::Register(thread, register)),
        );
        shown.extend(
            (0..)
                .zip(usage::written_cells(memory, program))
                .filter(|&(_, written)| written)
                .map(|(cell, _)| Observed::Location(cell)),
        );
    }
    let mut observed = Vec::from_iter(shown);
    observed.sort_by_key(|&item| printed_order(memory, program, item));
    let mut condition = None;
    if let Some((quantifier, test)) = &file.condition {
        let places: BTreeMap<Observed, Reg> = observed.iter().copied().zip(0..).collect();
        let test = memory
            .without_access(test, &mut |memory, leaf| Ok(Expr::Register(places[&registers.observed(memory, leaf)?])))?;
        condition = Some(Condition { quantifier: *quantifier, test });
    }
    (program.observed, program.condition) = (observed, condition);
    Ok(())
}

/// Registers by thread, then locations; by name, with `r2` before `r10`.
fn printed_order<'p>(
    memory: &'p Memory<'_>,
    program: &'p Program,
    item: Observed,
) -> (ThreadId, &'p str, usize, &'p str) {
    let (thread, name) = match item {
        Observed::Register(thread, register) => {
            (thread, program.thread(thread).registers[usize::from(register)].name.as_deref().unwrap_or_default())
        }
        Observed::Location(cell) => {
            (ThreadId::MAX, &*memory.objects[memory.objects.partition_point(|object| object.cells.end <= cell)].name)
        }
    };
    (thread, name.trim_end_matches(|character: char| character.is_ascii_digit()), name.len(), name)
}

/// In herd's conditions `~` is "not". Here it flips bits, which would make any test true.
fn refuse_complemented_truth(memory: &Memory<'_>, node: &Node<'_>) -> Result<()> {
    if node.kind == NodeKind::Unary(UnaryOp::Complement)
        && matches!(node.operands[0].kind, NodeKind::Binary(op) if operators::gives_truth(op))
    {
        return Err(memory
            .error(&node.span, "`~` flips every bit, so this is always true")
            .suggesting("\"not\" is `!`"));
    }
    node.operands.iter().try_for_each(|operand| refuse_complemented_truth(memory, operand))
}

impl<'p> Registers<'p> {
    fn of(program: &'p Program) -> Registers<'p> {
        let mut by_name = BTreeMap::<_, Vec<_>>::new();
        for (id, thread) in (0..).zip(&program.threads) {
            for (register, name) in
                (0..).zip(&thread.registers).filter_map(|(index, register)| Some((index, register.name.as_deref()?)))
            {
                by_name.entry(name).or_default().push((id, register));
            }
        }
        Registers { program, by_name }
    }

    fn observed<'a>(&self, memory: &mut Memory<'a>, node: &Node<'a>) -> Result<Observed> {
        let (thread, name) = match node.kind {
            NodeKind::Qualified(thread, name) => (Some(thread), name),
            NodeKind::Name(name) if memory.has(name) && self.by_name.contains_key(name) => {
                let error = memory.error(&node.span, format!("`{name}` is both a location and a register"));
                return Err(error
                    .suggesting(format!("write `[{name}]` or `{}`", self.qualified(self.by_name[name][0].0, name))));
            }
            NodeKind::Name(name) if is_numbered_register(name) || self.by_name.contains_key(name) => (None, name),
            NodeKind::Name(_) | NodeKind::Index => return location(memory, node),
            NodeKind::Bracketed => return location(memory, &node.operands[0]),
            _ => {
                return Err(memory
                    .error(&node.span, "a final state has only registers and locations, such as `r1`, `x` or `a[2]`"));
            }
        };
        self.find(memory, thread, name, &node.span).map(|(thread, register)| Observed::Register(thread, register))
    }

    fn find(&self, memory: &Memory<'_>, thread: Option<&str>, name: &str, span: &Span) -> Result<(ThreadId, Reg)> {
        let owners = self.by_name.get(name).map_or(&[][..], Vec::as_slice);
        let Some(thread) = thread else {
            return match *owners {
                [only] => Ok(only),
                [] => Err(memory
                    .error(span, format!("no thread has a register `{name}`"))
                    .suggesting_nearest(name, self.by_name.keys().copied())),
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
                None => error
                    .suggesting_nearest(name, thread.registers.iter().filter_map(|register| register.name.as_deref())),
            }
        })
    }

    fn thread(&self, memory: &Memory<'_>, name: &str, span: &Span) -> Result<ThreadId> {
        let names = || self.program.threads.iter().map(|thread| thread.name.as_str());
        let by_number = name.parse().ok().filter(|&number| number < self.program.threads.len());
        by_number.or_else(|| names().position(|other| other == name)).map(|index| index as ThreadId).ok_or_else(|| {
            let error = memory.error(span, format!("there is no thread `{name}`"));
            error
                .suggesting(format!("threads are numbered from 0 to {}", names().len() - 1))
                .suggesting_nearest(name, names())
        })
    }

    fn qualified(&self, thread: ThreadId, register: &str) -> String {
        format!("{}:{register}", self.program.thread(thread).name)
    }
}

fn location<'a>(memory: &mut Memory<'a>, node: &Node<'a>) -> Result<Observed> {
    let (object, index) = match node.kind {
        NodeKind::Name(name) if !is_numbered_register(name) => (memory.scalar(name, &node.span)?, 0),
        _ => memory.fixed_address(node)?,
    };
    memory.mentions[usize::from(object)].first_read.get_or_insert_with(|| node.span.clone());
    memory.cell(object, index, &node.span).map(Observed::Location)
}
