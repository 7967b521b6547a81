//! A straight-line native program as a test for an architecture.

mod instructions;
mod operations;
mod registers;
mod thread;

use std::fmt::Write;
use std::rc::Rc;

use fencepost_core::program::{Dialect, Observed, Program, Value};

use super::names::{self, Names};
use super::question::Question;
use super::{bounds_of, refusal};
use crate::herd::header::architecture;
use crate::herd::types::Type;
use crate::herd::{Result, registers::name as register_name};
use crate::models;
use thread::Column;

pub(super) fn export(source: &Program, dialect: Dialect) -> Result<String> {
    let architecture = architecture(dialect).ok_or_else(|| refusal(None, "name an architecture to export to"))?;
    // C's orderings become what they are on the architecture's model, which is what a compiler makes of them.
    let program = &*models::default_for(dialect).model.prepare(&Rc::new(source.clone()));
    let mut names = Names::new(program, dialect);
    let names = program.objects.iter().enumerate().map(|(index, object)| names.of_location(&object.name, index));
    let file = File { program, dialect, names: names.collect(), is_compiled: program != source };
    let mut bounds = bounds_of(program);
    let columns =
        program.thread_ids().map(|thread| thread::translate(&file, thread, &mut bounds)).collect::<Result<Vec<_>>>()?;
    if dialect == Dialect::X86 {
        check_32_bits(program, &columns)?;
    }

    let items: Vec<String> = program.inspected().map(|observed| file.observed(observed, &columns)).collect();
    let head = format!("{architecture} {}\n{}", names::of_test(program), names::legend(program, &items));
    Ok(format!("{head}{{\n{}}}\n{}{}", file.init(&columns)?, table(&columns), file.question(&items, &columns)?))
}

/// An addition at most doubles the greatest number in play.
fn check_32_bits(program: &Program, columns: &[Column]) -> Result<()> {
    let numbers = program
        .memory
        .iter()
        .filter_map(|value| if let Value::Int(number) = value { Some(number.unsigned_abs()) } else { None });
    let greatest = numbers.chain(columns.iter().map(|column| column.greatest)).max().unwrap_or(0);
    let doublings: u32 = columns.iter().map(|column| column.additions).sum();
    if (u64::BITS - greatest.leading_zeros()).saturating_add(doublings) > 31 {
        let widest = columns.iter().filter(|column| column.greatest == greatest).find_map(|column| column.greatest_in);
        return Err(
            refusal(widest, "this program's numbers may not fit X86's 32 bits").suggesting("export it to X86_64")
        );
    }
    Ok(())
}

fn table(columns: &[Column]) -> String {
    let widths: Vec<usize> =
        columns.iter().map(|column| column.cells.iter().map(String::len).fold(3, usize::max)).collect();
    let row = |cell: &dyn Fn(usize) -> String| {
        let cells: Vec<String> =
            widths.iter().enumerate().map(|(thread, &width)| format!(" {:width$} ", cell(thread))).collect();
        cells.join("|") + ";\n"
    };
    let height = columns.iter().map(|column| column.cells.len()).max().unwrap_or(0);
    let rows = (0..height).map(|index| row(&|thread| columns[thread].cells.get(index).cloned().unwrap_or_default()));
    row(&|thread| format!("P{thread}")) + &rows.collect::<String>()
}

struct File<'p> {
    program: &'p Program,
    dialect: Dialect,
    /// Each object's name in the file.
    names: Vec<String>,
    /// Whether the program was written with C's orderings, so that its fences are spelled as compilers spell them.
    is_compiled: bool,
}

impl File<'_> {
    /// The base-2 logarithm of a cell's size in bytes.
    fn cell_shift(&self) -> i64 {
        if self.dialect == Dialect::X86 { 2 } else { 3 }
    }

    fn word_type(&self) -> &'static str {
        if self.dialect == Dialect::X86 { "int" } else { "int64_t" }
    }

    /// None for an address inside an array, which herd7 has no way to write.
    fn value(&self, value: Value) -> Option<String> {
        match value {
            Value::Int(number) => Some(number.to_string()),
            Value::Address { object, offset } => (offset == 0).then(|| self.names[usize::from(object)].clone()),
        }
    }

    fn observed(&self, observed: Observed, columns: &[Column]) -> String {
        match observed {
            Observed::Register(thread, register) => {
                format!("{thread}:{}", register_name(self.dialect, columns[usize::from(thread)].finals[&register]))
            }
            Observed::Location(cell) => {
                let index = self.program.objects.partition_point(|object| object.cells.end <= cell);
                let object = &self.program.objects[index];
                let name = &self.names[index];
                if object.is_array { format!("{name}[{}]", cell - object.cells.start) } else { name.clone() }
            }
        }
    }

    fn init(&self, columns: &[Column]) -> Result<String> {
        let mut text = String::new();
        let kind = self.word_type();
        for (object, name) in self.program.objects.iter().zip(&self.names) {
            let values: Option<Vec<String>> =
                object.cells.clone().map(|cell| self.value(self.program.memory[usize::from(cell)])).collect();
            let values = values.ok_or_else(|| {
                refusal(
                    None,
                    format!("`{}` starts as an address inside an array, which cannot be exported", object.name),
                )
            })?;
            _ = match object.is_array {
                true => writeln!(text, "{kind} {name}[{}] = {{{}}};", values.len(), values.join(", ")),
                false => writeln!(text, "{kind} {name} = {};", values.concat()),
            };
        }
        for (thread, column) in columns.iter().enumerate() {
            let register = |number: u8| format!("{thread}:{}", register_name(self.dialect, number));
            let preset = column.preset.iter().map(|&(value, number)| match value {
                Value::Int(first) => format!("{kind} {} = {first};", register(number)),
                address => format!("{} = {};", register(number), self.value(address).unwrap_or_default()),
            });
            let shown = column
                .finals
                .values()
                .chain(&column.must_be_zero)
                .map(|&number| format!("{kind} {};", register(number)));
            let line = preset.chain(shown).collect::<Vec<_>>().join(" ");
            text.extend((!line.is_empty()).then(|| line + "\n"));
        }
        Ok(text)
    }

    fn question(&self, items: &[String], columns: &[Column]) -> Result<String> {
        let mut filters = Vec::new();
        for (thread, column) in columns.iter().enumerate() {
            let statuses = column.must_be_zero.iter().map(|&number| register_name(self.dialect, number));
            filters.extend(statuses.map(|status| format!("{thread}:{status}=0")));
        }
        let fits = |value: Value| self.dialect != Dialect::X86 || Type::INT.convert(value) == value;
        let value = |value| self.value(value).filter(|_| fits(value));
        Question { program: self.program, items, value: &value }.text(filters)
    }
}
