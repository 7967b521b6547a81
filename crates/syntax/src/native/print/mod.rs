//! A program back to text, an instruction to a line.

mod expression;
mod logged;
mod thread;

use std::fmt::Write;

use fencepost_core::program::{Object, Observed, Program, Quantifier, Reg, Value};

use expression::Printer;
pub use logged::logged_condition;

/// Writes a program in the native language, such that reading it back gives the same behaviour.
///
/// What only machine code can say, such as an exclusive access or a filter, is written under a
/// name that the reader refuses.
pub fn print(program: &Program) -> String {
    let names: Vec<Vec<String>> = program.threads.iter().map(thread::register_names).collect();
    let mut head = String::new();
    if !program.name.is_empty() {
        _ = writeln!(head, "name {}", program.name);
    }
    let inits = inits(program, &names);
    if !inits.is_empty() {
        _ = writeln!(head, "init {}", inits.join(", "));
    }
    let threads =
        program.threads.iter().zip(&names).map(|(thread, names)| thread::text(program, thread, names)).collect();
    let parts = [head, threads, question(program, &names)];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}

fn inits(program: &Program, names: &[Vec<String>]) -> Vec<String> {
    let printer = Printer { program, names: &[] };
    let mut stored = vec![false; program.objects.len()];
    for op in program
        .threads
        .iter()
        .flat_map(|thread| &thread.code)
        .map(|instruction| &instruction.op)
        .filter(|op| op.writes())
    {
        op.address().and_then(super::lower::base).into_iter().for_each(|object| stored[usize::from(object)] = true);
    }
    let objects = (0..).zip(&program.objects).zip(stored).filter_map(|((index, object), is_stored)| {
        if program.plain_objects.contains(&index) {
            init(&printer, object, false).map(|item| format!("plain {item}"))
        } else {
            init(&printer, object, is_stored)
        }
    });
    let registers = program.threads.iter().zip(names).enumerate().flat_map(|(index, (thread, names))| {
        let preset = thread.registers.iter().zip(names).filter(|(register, _)| register.initial != Value::ZERO);
        preset.map(move |(register, name)| format!("{index}:{name} = {}", printer.value(register.initial)))
    });
    objects.chain(registers).collect()
}

/// A location that is never stored to is listed even at 0, since it would get a warning otherwise.
fn init(printer: &Printer<'_>, object: &Object, is_stored: bool) -> Option<String> {
    let cells = &printer.program.memory[usize::from(object.cells.start)..usize::from(object.cells.end)];
    let used = cells.iter().rposition(|&value| value != Value::ZERO).map_or(0, |last| last + 1);
    let values: Vec<_> = cells[..used].iter().map(|&value| printer.value(value)).collect();
    match (object.is_array, used) {
        (true, 0) => Some(format!("{}[{}]", object.name, cells.len())),
        (true, _) => Some(format!("{}[{}] = {{{}}}", object.name, cells.len(), values.join(", "))),
        (false, 0) if is_stored => None,
        (false, _) => Some(format!("{} = {}", object.name, printer.value(cells[0]))),
    }
}

fn question(program: &Program, registers: &[Vec<String>]) -> String {
    let owners = |name: &str| registers.iter().flatten().filter(|other| *other == name).count();
    let name = |item| match item {
        Observed::Register(thread, register) => {
            let name = &registers[usize::from(thread)][usize::from(register)];
            let is_alone = owners(name) == 1 && program.objects.iter().all(|object| object.name != *name);
            if is_alone { name.clone() } else { format!("{thread}:{name}") }
        }
        Observed::Location(cell) => {
            let name = program.location_name(cell);
            if owners(&name) > 0 { format!("[{name}]") } else { name }
        }
    };
    let names: Vec<String> = program.inspected().map(name).collect();
    let printer = Printer { program, names: &names };
    let mut text = String::new();
    let mut tested = vec![false; program.observed.len()];
    program
        .condition
        .iter()
        .for_each(|condition| condition.test.each_register(&mut |item: Reg| tested[usize::from(item)] = true));
    let untested: Vec<&str> =
        names.iter().zip(tested).filter(|(_, tested)| !tested).map(|(name, _)| name.as_str()).collect();
    if !untested.is_empty() {
        _ = writeln!(text, "observe {}", untested.join(", "));
    } else if program.condition.is_none() {
        text.push_str("observe ()\n");
    }
    if let Some(filter) = &program.filter {
        _ = writeln!(text, "filter {}", printer.expression(filter));
    }
    if let Some(condition) = &program.condition {
        _ = writeln!(text, "{} {}", keyword(condition.quantifier), printer.expression(&condition.test));
    }
    text
}

fn keyword(quantifier: Quantifier) -> &'static str {
    match quantifier {
        Quantifier::Exists => "exists",
        Quantifier::Forbidden => "forbidden",
        Quantifier::Forall => "forall",
    }
}
