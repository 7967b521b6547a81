//! A native program as one of herd's `C` tests, with the same final states on `rc11` and `cpp20`.
//!
//! herd7 steps a pointer in bytes where C steps it in elements. So each cell of an array becomes a
//! variable of its own, and no exported address ever moves.

mod control;
mod expression;
mod function;
mod magnitude;

use std::fmt::Write;

use fencepost_core::program::{Dialect, Loc, Observed, Program, Value};

use super::names::{self, Names};
use super::question::Question;
use super::{bounds_of, refusal};
use crate::herd::Result;
use crate::herd::types::Type;
use function::Function;

/// A cell of the program's memory.
struct Variable {
    name: String,
    /// Its type in C.
    kind: &'static str,
}

struct File<'p> {
    program: &'p Program,
    variables: Vec<Variable>,
}

pub(super) fn export(program: &Program) -> Result<String> {
    magnitude::check(program)?;
    let mut bounds = bounds_of(program);
    let mut names = Names::new(program, Dialect::C);
    let mut variables = Vec::with_capacity(program.memory.len());
    for (index, object) in program.objects.iter().enumerate() {
        let own = names.of_location(&object.name, index);
        let kind = match program.plain_objects.contains(&(index as u16)) {
            _ if bounds.held_in(index).may_be_address() => "int*",
            true => "int",
            false => "atomic_int",
        };
        for element in 0..object.cells.len() {
            let name =
                if object.is_array { names.like(&format!("{own}_{element}"), || own.clone()) } else { own.clone() };
            variables.push(Variable { name, kind });
        }
    }
    let file = File { program, variables };
    let functions = program.thread_ids().map(|thread| function::translate(&file, thread, names.clone(), &mut bounds));
    let functions = functions.collect::<Result<Vec<_>>>()?;

    let items: Vec<String> = program.inspected().map(|item| file.item(item, &functions)).collect();
    let question = Question { program, items: &items, value: &|value| file.value(value) }.text(Vec::new())?;
    let mut text =
        format!("C {}\n{}{{\n{}}}\n", names::of_test(program), names::legend(program, &items), file.init(&functions)?);
    functions.iter().for_each(|function| _ = write!(text, "\n{}", function.text));
    Ok(text + "\n" + &question)
}

impl File<'_> {
    fn name(&self, cell: Loc) -> &str {
        &self.variables[usize::from(cell)].name
    }

    /// None for a number that is no `int`, and for an address outside every location.
    fn value(&self, value: Value) -> Option<String> {
        match value {
            Value::Int(number) => (Type::INT.convert(value) == value).then(|| number.to_string()),
            Value::Address { .. } => self.program.locate(value).ok().map(|cell| self.name(cell).to_owned()),
        }
    }

    fn item(&self, item: Observed, functions: &[Function]) -> String {
        match item {
            Observed::Register(thread, register) => {
                format!("{thread}:{}", functions[usize::from(thread)].registers[usize::from(register)])
            }
            Observed::Location(cell) => self.name(cell).to_owned(),
        }
    }

    fn init(&self, functions: &[Function]) -> Result<String> {
        let mut text = String::new();
        for (Variable { name, .. }, &value) in self.variables.iter().zip(&self.program.memory) {
            let outside = || refusal(None, format!("`{name}` starts as an address outside every location"));
            _ = writeln!(text, "{name} = {};", self.value(value).ok_or_else(outside)?);
        }
        functions
            .iter()
            .flat_map(|function| &function.expected)
            .for_each(|(name, first)| _ = writeln!(text, "{name} = {first};"));
        Ok(text)
    }
}
