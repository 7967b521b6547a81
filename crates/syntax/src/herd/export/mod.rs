//! Writes a native program as a `.litmus` file that herd7 reads: in [`assembly`], or in [`c`].

mod assembly;
mod c;
mod names;
mod question;

use fencepost_core::program::{BinaryOp, Dialect, Expr, Op, Program, Reg, Statement, Thread, Update, Value};

use super::Result;
use super::bounds::Bounds;
use crate::Diagnostic;

/// A result, or why the statement cannot be exported.
type Refusable<T> = std::result::Result<T, &'static str>;

const ON_ADDRESS: &str = "it does arithmetic on what may be an address";

/// The program as a test for an architecture, or in C, with the same final states on that dialect's model.
///
/// A comment in the test says which of the test's registers stands for each of the program's.
pub fn export(program: &Program, dialect: Dialect) -> Result<String> {
    if program.dialect != Dialect::Native {
        return Err(refusal(None, "only a native program can be exported, and this is already one of herd's"));
    }
    if dialect == Dialect::C { c::export(program) } else { assembly::export(program, dialect) }
}

/// A program keeps no place for what stands outside its threads, so the first line is blamed for that.
fn refusal(statement: Option<&Statement>, message: impl Into<String>) -> Diagnostic {
    let (span, line) = statement.map_or((0..0, 1), |statement| (statement.span.clone(), statement.line));
    Diagnostic { span, line, column: 1, message: message.into(), suggestion: None, related: None, fix: None }
}

fn statement_refusal(thread: &Thread, statement: Option<&Statement>, cause: &str) -> Diagnostic {
    let what = statement.map_or(format!("thread {}", thread.name), |statement| format!("`{}`", statement.text));
    refusal(statement, format!("{what} cannot be exported: {cause}"))
}

/// Why no export has an instruction of this kind.
fn unexportable(op: &Op) -> &'static str {
    match op {
        Op::Acquire(_) | Op::Release(_) => "herd7's models of processors and of C have no locks",
        _ => "herd7 has nothing like it",
    }
}

/// What the program's registers and locations may hold.
fn bounds_of(program: &Program) -> Bounds {
    let whole_words = vec![64; program.threads.iter().map(|thread| thread.code.len()).max().unwrap_or(0)];
    let objects = program.objects.iter();
    let cells = objects.map(|object| &program.memory[usize::from(object.cells.start)..usize::from(object.cells.end)]);
    Bounds::of(cells, program.threads.iter().map(|thread| (thread, &whole_words[..])))
}

/// The value of an expression that mentions no register.
fn constant(expr: &Expr) -> Option<Value> {
    let mut is_constant = true;
    expr.each_register(&mut |_| is_constant = false);
    is_constant.then(|| expr.evaluate_in(&[]).ok())?
}

/// Which of the native language's read-modify-writes an update is, with its operands.
enum Modification<'e> {
    Swap(&'e Expr),
    Add(&'e Expr),
    CompareAndSwap { expected: &'e Expr, new: &'e Expr },
}

impl<'e> Modification<'e> {
    /// The update sees the old value in the register `old`.
    fn of(old: Reg, update: &'e Update) -> Refusable<Modification<'e>> {
        let beside_old = |expr: &'e Expr, wanted: BinaryOp| match expr {
            Expr::Binary(op, operands) if *op == wanted && operands[0] == Expr::Register(old) => Some(&operands[1]),
            _ => None,
        };
        let new = &update.value;
        let Some(test) = &update.only_if else {
            return Ok(beside_old(new, BinaryOp::Add).map_or(Modification::Swap(new), Modification::Add));
        };
        let expected = beside_old(test, BinaryOp::Equal).ok_or("it is no native atomic")?;
        Ok(Modification::CompareAndSwap { expected, new })
    }
}
