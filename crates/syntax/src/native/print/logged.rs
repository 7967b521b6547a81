//! A condition as herd7's log prints it.

use fencepost_core::program::{BinaryOp, Expr, Observed, Program, Quantifier, UnaryOp};

use super::expression::Printer;

/// A program's condition in herd's notation: `exists (0:r1=0 /\ [x]=1)`. Arithmetic, which that
/// notation lacks, is written as in the native language.
pub fn logged_condition(program: &Program) -> String {
    let Some(condition) = &program.condition else {
        return "forall (true)".to_owned();
    };
    let name = |&item: &Observed| match item {
        // herd's tools read an array's element only without brackets round it.
        Observed::Location(cell) if !program.location_name(cell).ends_with(']') => {
            format!("[{}]", program.observed_name(item))
        }
        _ => program.observed_name(item),
    };
    let names: Vec<String> = program.observed.iter().map(name).collect();
    let mut text = String::from(match condition.quantifier {
        Quantifier::Exists => "exists (",
        Quantifier::Forbidden => "~exists (",
        Quantifier::Forall => "forall (",
    });
    write(Printer { program, names: &names }, &condition.test, false, &mut text);
    text + ")"
}

fn write(printer: Printer<'_>, test: &Expr, in_conjunction: bool, text: &mut String) {
    match (test, test.operands()) {
        (Expr::Constant(value), _) => text.push_str(if value.is_true() { "true" } else { "false" }),
        (Expr::Unary(UnaryOp::Not, inner), _) => {
            text.push_str("not (");
            write(printer, inner, false, text);
            text.push(')');
        }
        (Expr::Binary(op @ (BinaryOp::And | BinaryOp::Or), _), [left, right]) => {
            let is_and = *op == BinaryOp::And;
            let (open, close) = if in_conjunction && !is_and { ("(", ")") } else { ("", "") };
            text.push_str(open);
            write(printer, left, is_and, text);
            text.push_str(if is_and { " /\\ " } else { " \\/ " });
            write(printer, right, is_and, text);
            text.push_str(close);
        }
        (
            Expr::Binary(op @ (BinaryOp::Equal | BinaryOp::NotEqual), _),
            [Expr::Register(item), Expr::Constant(value)],
        ) => {
            let (open, close) = if *op == BinaryOp::Equal { ("", "") } else { ("not (", ")") };
            text.extend([open, &printer.names[usize::from(*item)], "=", &printer.program.value_name(*value), close]);
        }
        (Expr::Select(_), _) => text.extend(["(", &printer.expression(test), ")"]),
        _ => text.push_str(&printer.expression(test)),
    }
}
