//! What is asked of a final state: the condition, and the registers and locations that are shown.

use std::collections::{BTreeMap, BTreeSet};

use fencepost_core::program::{BinaryOp, Condition, Expr, Observed, Program, Reg, ThreadId, Value};

use super::memory::{Memory, Runs, names_register};
use super::registers::Registers;
use super::{Result, usage};
use crate::native::ast::{File, Init, Name, Node, NodeKind};
use crate::native::is_numbered_register;

/// Gives the program all that stands outside its threads and names their registers.
pub(super) fn settle<'a>(memory: &mut Memory<'a>, program: &mut Program, file: &File<'a>) -> Result<()> {
    let registers = Registers::of(memory, program, file);
    let first_values = first_values(memory, &registers, &file.inits)?;
    let mut observed = Vec::from_iter(shown(memory, program, &registers, file)?);
    observed.sort_by_key(|&item| printed_order(memory, program, item));
    let mut condition = None;
    if let Some((quantifier, test)) = &file.condition {
        warn_of_names_as_addresses(memory, test);
        let places: BTreeMap<Observed, Reg> = observed.iter().copied().zip(0..).collect();
        let test = memory
            .without_access(test, &mut |memory, leaf| Ok(Expr::Register(places[&item(memory, &registers, leaf)?])))?;
        condition = Some(Condition { quantifier: *quantifier, test });
    }
    for unset in std::mem::take(&mut memory.unset_registers) {
        if !first_values.contains_key(&unset.register) {
            memory.warn_of_unset_register(program, &unset);
        }
    }
    warn_of_prints(memory, program, &first_values);
    for ((thread, register), value) in first_values {
        program.threads[usize::from(thread)].registers[usize::from(register)].initial = value;
    }
    program.observed = observed;
    program.condition = condition;
    Ok(())
}

type FirstValues = BTreeMap<(ThreadId, Reg), Value>;

fn first_values<'a>(memory: &mut Memory<'a>, registers: &Registers<'_>, inits: &[Init<'a>]) -> Result<FirstValues> {
    let mut values = BTreeMap::new();
    for init in inits.iter().filter(|init| names_register(init)) {
        let Name { text: name, span } = &init.name;
        // `Initially r1 = 0` speaks of every thread's `r1`.
        let owners = match (&init.thread, registers.owners(name)) {
            (None, owners @ [_, ..]) => owners.to_vec(),
            (thread, _) => vec![registers.find(memory, thread.as_ref().map(|thread| thread.text), name, span)?],
        };
        if init.is_plain {
            return Err(memory.error(span, format!("`{name}` is a register, and only a location is `plain`")));
        }
        let ([value], None, false) = (&init.values[..], init.bracket, init.is_list) else {
            return Err(memory.error(span, format!("`{name}` is a register, which takes one first value")));
        };
        let value = memory.constant(value)?;
        if owners.into_iter().any(|register| values.insert(register, value).is_some()) {
            return Err(memory.error(span, format!("`{name}` is given a first value twice")));
        }
    }
    Ok(values)
}

/// What is printed, observed or in the condition; with no question, every register and written cell.
fn shown<'a>(
    memory: &mut Memory<'a>,
    program: &Program,
    registers: &Registers<'_>,
    file: &File<'a>,
) -> Result<BTreeSet<Observed>> {
    let register = |&(thread, register): &(ThreadId, Reg)| Observed::Register(thread, register);
    let mut shown: BTreeSet<Observed> = memory.printed.iter().map(|printed| register(&printed.register)).collect();
    let mut whole_objects = BTreeSet::new();
    for node in file.observed.iter().flatten() {
        match node.kind {
            NodeKind::Name(name)
                if let Some(object) = memory.find(name).filter(|_| registers.owners(name).is_empty()) =>
            {
                whole_objects.insert(usize::from(object));
            }
            _ => shown.extend([item(memory, registers, node)?]),
        }
    }
    shown.extend(
        whole_objects.into_iter().flat_map(|object| memory.objects[object].cells.clone()).map(Observed::Location),
    );
    if let Some((_, test)) = &file.condition {
        memory.without_access(test, &mut |memory, leaf| {
            item(memory, registers, leaf).map(|item| shown.insert(item)).map(|_| Expr::int(0))
        })?;
    } else if file.observed.is_none() {
        shown.extend(registers.by_name.values().flatten().map(register));
        let cells = (0..).zip(usage::written_cells(memory, program));
        shown.extend(cells.filter(|&(_, written)| written).map(|(cell, _)| Observed::Location(cell)));
    }
    Ok(shown)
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

/// herd writes `1:r1=x` for a register that points to `x`. Here that compares it with what `x` holds.
fn warn_of_names_as_addresses(memory: &mut Memory<'_>, test: &Node<'_>) {
    test.walk(&mut |node| {
        if let (NodeKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual), [left, right]) = (node.kind, &node.operands[..])
            && let NodeKind::Name(name) = right.kind
            && !matches!(left.kind, NodeKind::Number(_) | NodeKind::AddressOf)
            && memory.find(name).is_some_and(|object| memory.mentions[usize::from(object)].is_pointed_to)
        {
            memory.warn(|memory| {
                let warning =
                    memory.error(&right.span, format!("this is the final value of `{name}`, not its address"));
                warning.suggesting(format!("write `&{name}` for the address, or `[{name}]` for the value"))
            });
        }
    });
}

/// A register holds one value, and a `print` may run many times or not at all.
fn warn_of_prints(memory: &mut Memory<'_>, program: &Program, first_values: &FirstValues) {
    for printed in std::mem::take(&mut memory.printed) {
        let (id, register) = printed.register;
        let thread = program.thread(id);
        let name = thread.registers[usize::from(register)].name.as_deref().unwrap_or_default();
        let message = match printed.runs {
            Runs::Repeatedly => format!("`{name}` shows only the last value that this prints"),
            Runs::Perhaps if !first_values.contains_key(&printed.register) => {
                format!("`{name}` is 0 too when this is not reached")
            }
            Runs::Perhaps | Runs::Once => continue,
        };
        memory.warn(|memory| {
            memory.error(&printed.span, message).suggesting(match printed.runs {
                Runs::Perhaps => format!("to tell that from a printed 0, add `init {}:{name} = -1`", thread.name),
                _ => "to see each, store them in an array".to_owned(),
            })
        });
    }
}

/// The register or location that a name in the question stands for.
fn item<'a>(memory: &mut Memory<'a>, registers: &Registers<'_>, node: &Node<'a>) -> Result<Observed> {
    let (thread, name) = match node.kind {
        NodeKind::Qualified(thread, name) => (Some(thread), name),
        NodeKind::Name(name) => match registers.owners(name) {
            [(owner, _), ..] if memory.find(name).is_some() => {
                let error = memory.error(&node.span, format!("`{name}` is both a location and a register"));
                return Err(error.suggesting(format!("write `[{name}]` or `{}`", registers.qualified(*owner, name))));
            }
            [] if !is_numbered_register(name) => return location(memory, node),
            _ => (None, name),
        },
        NodeKind::Index => return location(memory, node),
        NodeKind::Bracketed => return location(memory, &node.operands[0]),
        _ => {
            return Err(
                memory.error(&node.span, "a final state has only registers and locations, such as `r1`, `x` or `a[2]`")
            );
        }
    };
    registers.find(memory, thread, name, &node.span).map(|(thread, register)| Observed::Register(thread, register))
}

fn location<'a>(memory: &mut Memory<'a>, node: &Node<'a>) -> Result<Observed> {
    let (object, index) = match node.kind {
        NodeKind::Name(name) if !is_numbered_register(name) => (memory.scalar(name, &node.span)?, 0),
        _ => memory.fixed_address(node)?,
    };
    memory.mentions[usize::from(object)].first_read.get_or_insert_with(|| node.span.clone());
    memory.cell(object, index, &node.span).map(Observed::Location)
}
