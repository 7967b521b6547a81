//! The lines after the code: `locations`, `filter` and the condition.

use std::fmt::Write;

use fencepost_core::program::{BinaryOp, Expr, Observed, Program, Quantifier, Reg, UnaryOp, Value};

use super::{constant, refusal};
use crate::herd::Result;

pub(super) struct Question<'a> {
    pub program: &'a Program,
    /// The file's name for each item that the program inspects.
    pub items: &'a [String],
    /// How the file writes a value, if it can.
    pub value: &'a dyn Fn(Value) -> Option<String>,
}

impl Question<'_> {
    /// `filters` are the tests that the translation itself needs.
    pub fn text(&self, mut filters: Vec<String>) -> Result<String> {
        let shown: Vec<String> =
            self.items[..self.program.observed.len()].iter().map(|name| format!("{name};")).collect();
        let mut text = format!("locations [{}]\n", shown.join(" "));
        if let Some(filter) = &self.program.filter {
            filters.push(self.proposition(filter, Some(BinaryOp::And))?);
        }
        if !filters.is_empty() {
            _ = writeln!(text, "filter ({})", filters.join(" /\\ "));
        }
        if let Some(condition) = &self.program.condition {
            let quantifier = match condition.quantifier {
                Quantifier::Exists => "exists",
                Quantifier::Forbidden => "~exists",
                Quantifier::Forall => "forall",
            };
            _ = writeln!(text, "{quantifier} ({})", self.proposition(&condition.test, None)?);
        }
        Ok(text)
    }

    /// A test, as an operand of `within`.
    fn proposition(&self, test: &Expr, within: Option<BinaryOp>) -> Result<String> {
        let refuse = || refusal(None, "the condition cannot be exported: herd7 only asks whether two things are equal");
        Ok(match test {
            Expr::Constant(value) => value.is_true().to_string(),
            Expr::Register(item) => format!("~({}=0)", self.items[usize::from(*item)]),
            Expr::Unary(UnaryOp::Not, operand) => format!("~({})", self.proposition(operand, None)?),
            Expr::Binary(op @ (BinaryOp::And | BinaryOp::Or), operands) => {
                let [left, right] = operands.each_ref().map(|operand| self.proposition(operand, Some(*op)));
                let text = format!("{} {} {}", left?, if *op == BinaryOp::And { "/\\" } else { "\\/" }, right?);
                if within.is_some_and(|outer| outer != *op) { format!("({text})") } else { text }
            }
            Expr::Binary(op @ (BinaryOp::Equal | BinaryOp::NotEqual), operands) => {
                let text = self.equality(operands).ok_or_else(refuse)?;
                if *op == BinaryOp::Equal { text } else { format!("~({text})") }
            }
            _ => return Err(refuse()),
        })
    }

    fn equality(&self, operands: &[Expr; 2]) -> Option<String> {
        let ([Expr::Register(item), other] | [other, Expr::Register(item)]) = operands else { return None };
        let right = match *other {
            Expr::Register(second) => self.on_the_right(second)?,
            _ => (self.value)(constant(other)?)?,
        };
        Some(format!("{}={right}", self.items[usize::from(*item)]))
    }

    /// There a location's bare name would be its address, and herd7 reads no array's element.
    fn on_the_right(&self, item: Reg) -> Option<String> {
        let name = &self.items[usize::from(item)];
        match self.program.inspected().nth(usize::from(item))? {
            Observed::Register(..) => Some(name.clone()),
            Observed::Location(_) => (!name.ends_with(']')).then(|| format!("[{name}]")),
        }
    }
}
