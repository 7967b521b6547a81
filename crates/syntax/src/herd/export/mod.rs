//! Writes a straight-line native program as a `.litmus` file that herd7 reads.

mod instructions;
mod operations;
mod registers;
mod thread;

use std::collections::BTreeSet;
use std::fmt::Write;

use fencepost_core::program::{BinaryOp, Dialect, Expr, Observed, Program, Quantifier, Statement, UnaryOp, Value};

use super::Result;
use super::bounds::Bounds;
use super::header::architecture;
use crate::Diagnostic;
use thread::Column;

/// The words that mean something else to herd7 where a location could stand.
const RESERVED: &str = "nop not true false observed and exists forall final with locations filter fault tag attrs oa pte pa \
    int long char short scopes regions levels add xor or mov movt movsd movd movnti movntdqa dec inc cmp cmovc jmp je jne jle \
    jlt jgt jge js jns lock xchg uxch cmpxchg lfence sfence mfence setnb shl ret clflush clflushopt eip rip";

/// The program as a test for an architecture, with the same final states on that architecture's model.
///
/// A comment in the test says which of the architecture's registers stands for each of the program's.
pub fn export(program: &Program, dialect: Dialect) -> Result<String> {
    let architecture = architecture(dialect).ok_or_else(|| refusal(None, "name an architecture to export to"))?;
    if program.dialect != Dialect::Native {
        return Err(refusal(None, "only a native program can be exported, and this is already one of herd's"));
    }
    let file = File { program, dialect, names: location_names(program, dialect) };
    let whole_words = vec![64; program.threads.iter().map(|thread| thread.code.len()).max().unwrap_or(0)];
    let cells = program
        .objects
        .iter()
        .map(|object| &program.memory[usize::from(object.cells.start)..usize::from(object.cells.end)]);
    let mut bounds = Bounds::of(cells, program.threads.iter().map(|thread| (thread, &whole_words[..])));
    let columns =
        program.thread_ids().map(|thread| thread::translate(&file, thread, &mut bounds)).collect::<Result<Vec<_>>>()?;
    if dialect == Dialect::X86 {
        check_32_bits(program, &columns)?;
    }

    let name = program
        .name
        .replace(|character: char| !character.is_ascii_alphanumeric() && !"_.-+[]".contains(character), "_");
    let name = if name.is_empty() { "test" } else { &name };
    let legend = file.legend(&columns);
    let init = file.init(&columns)?;
    let question = file.question(&columns)?;
    Ok(format!("{architecture} {name}\n{legend}{{\n{init}}}\n{}{question}", table(&columns)))
}

/// A program keeps no place for what stands outside its threads, so the first line is blamed for that.
fn refusal(statement: Option<&Statement>, message: impl Into<String>) -> Diagnostic {
    let (span, line) = statement.map_or((0..0, 1), |statement| (statement.span.clone(), statement.line));
    Diagnostic { span, line, column: 1, message: message.into(), suggestion: None, related: None, fix: None }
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

/// Each location's own name, unless herd7 would take that for something else.
fn location_names(program: &Program, dialect: Dialect) -> Vec<String> {
    let is_reserved = |name: &str| {
        let lower = name.to_ascii_lowercase();
        let unsuffixed = lower
            .strip_suffix(['b', 'w', 'l', 'q'])
            .filter(|stem| stem.len() > 1 && dialect != Dialect::AArch64 && dialect != Dialect::RiscV);
        let is_thread = lower.strip_prefix('p').is_some_and(|number| number.parse::<u32>().is_ok());
        is_thread
            || super::registers::named(dialect, name).is_some()
            || RESERVED.split_whitespace().any(|word| word == lower || Some(word) == unsuffixed)
    };
    let mut taken: BTreeSet<String> = program.objects.iter().map(|object| object.name.clone()).collect();
    let rename = |(object, index): (&fencepost_core::program::Object, usize)| {
        let own = &object.name;
        let is_plain = own.starts_with(|first: char| first.is_ascii_alphabetic())
            && own.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if is_plain && !is_reserved(own) {
            return own.clone();
        }
        let mut name = if is_plain { format!("{own}_") } else { format!("location{index}") };
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        name
    };
    program.objects.iter().zip(0..).map(rename).collect()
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
                format!(
                    "{thread}:{}",
                    super::registers::name(self.dialect, columns[usize::from(thread)].finals[&register])
                )
            }
            Observed::Location(cell) => {
                let index = self.program.objects.partition_point(|object| object.cells.end <= cell);
                let object = &self.program.objects[index];
                let name = &self.names[index];
                if object.is_array { format!("{name}[{}]", cell - object.cells.start) } else { name.clone() }
            }
        }
    }

    fn legend(&self, columns: &[Column]) -> String {
        let names = self
            .program
            .observed
            .iter()
            .map(|&observed| (self.observed(observed, columns), self.program.observed_name(observed)));
        let renamed: Vec<String> = names
            .filter(|(new, old)| new != old)
            .map(|(new, old)| format!("{new} is {}", old.replace(['(', ')', '{', '}', '"'], "_")))
            .collect();
        if renamed.is_empty() { String::new() } else { format!("(* {} *)\n", renamed.join(", ")) }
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
            let register = |number: u8| format!("{thread}:{}", super::registers::name(self.dialect, number));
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

    fn question(&self, columns: &[Column]) -> Result<String> {
        let names: Vec<String> = self.program.inspected().map(|observed| self.observed(observed, columns)).collect();
        let mut text = format!(
            "locations [{}]\n",
            names[..self.program.observed.len()].iter().map(|name| format!("{name};")).collect::<Vec<_>>().join(" ")
        );
        let statuses = columns
            .iter()
            .enumerate()
            .flat_map(|(thread, column)| column.must_be_zero.iter().map(move |&number| (thread, number)));
        let mut filters: Vec<String> = statuses
            .map(|(thread, number)| format!("{thread}:{}=0", super::registers::name(self.dialect, number)))
            .collect();
        filters.extend(
            self.program
                .filter
                .iter()
                .map(|filter| self.proposition(filter, &names, Some(BinaryOp::And)))
                .collect::<Result<Vec<_>>>()?,
        );
        if !filters.is_empty() {
            _ = writeln!(text, "filter ({})", filters.join(" /\\ "));
        }
        if let Some(condition) = &self.program.condition {
            let quantifier = match condition.quantifier {
                Quantifier::Exists => "exists",
                Quantifier::Forbidden => "~exists",
                Quantifier::Forall => "forall",
            };
            _ = writeln!(text, "{quantifier} ({})", self.proposition(&condition.test, &names, None)?);
        }
        Ok(text)
    }

    /// A test, as an operand of `within`.
    fn proposition(&self, test: &Expr, names: &[String], within: Option<BinaryOp>) -> Result<String> {
        let refuse =
            || refusal(None, "the condition cannot be exported: herd7 only asks whether something equals a constant");
        Ok(match test {
            Expr::Constant(value) => value.is_true().to_string(),
            Expr::Register(item) => format!("~({}=0)", names[usize::from(*item)]),
            Expr::Unary(UnaryOp::Not, operand) => format!("~({})", self.proposition(operand, names, None)?),
            Expr::Binary(op @ (BinaryOp::And | BinaryOp::Or), operands) => {
                let [left, right] = operands.each_ref().map(|operand| self.proposition(operand, names, Some(*op)));
                let text = format!("{} {} {}", left?, if *op == BinaryOp::And { "/\\" } else { "\\/" }, right?);
                if within.is_some_and(|outer| outer != *op) { format!("({text})") } else { text }
            }
            Expr::Binary(op @ (BinaryOp::Equal | BinaryOp::NotEqual), operands) => {
                let ([Expr::Register(item), constant] | [constant, Expr::Register(item)]) = &**operands else {
                    return Err(refuse());
                };
                let value = operations::constant(constant)
                    .filter(|&value| self.dialect != Dialect::X86 || super::types::Type::INT.convert(value) == value);
                let text = format!(
                    "{}={}",
                    names[usize::from(*item)],
                    value.and_then(|value| self.value(value)).ok_or_else(refuse)?
                );
                if *op == BinaryOp::Equal { text } else { format!("~({text})") }
            }
            _ => return Err(refuse()),
        })
    }
}
