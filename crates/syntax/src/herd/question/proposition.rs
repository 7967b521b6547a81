//! The tests in a condition or a filter, and what joins them.

use fencepost_core::program::{BinaryOp, Expr, Loc, UnaryOp, Value};

use super::{Item, Reader};
use crate::herd::symbols::thread_prefix;
use crate::herd::{Result, init};
use crate::limits;

const COMPARISONS: [(&str, BinaryOp); 11] = [
    ("==", BinaryOp::Equal),
    ("=", BinaryOp::Equal),
    ("!=", BinaryOp::NotEqual),
    ("<>", BinaryOp::NotEqual),
    ("≠", BinaryOp::NotEqual),
    ("<=", BinaryOp::LessOrEqual),
    ("≤", BinaryOp::LessOrEqual),
    (">=", BinaryOp::GreaterOrEqual),
    ("≥", BinaryOp::GreaterOrEqual),
    ("<", BinaryOp::Less),
    (">", BinaryOp::Greater),
];

const AND: [&str; 3] = ["/\\", "∧", "&&"];
const OR: [&str; 3] = ["\\/", "∨", "||"];

impl Reader<'_, '_> {
    pub(super) fn disjunction(&mut self, depth: usize) -> Result<Expr> {
        self.chain(BinaryOp::Or, OR, |reader| reader.chain(BinaryOp::And, AND, |reader| reader.implication(depth)))
    }

    /// Reads operands with any of the signs between them.
    fn chain(&mut self, op: BinaryOp, signs: [&str; 3], operand: impl Fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let mut operands = Vec::new();
        loop {
            let next = operand(self)?;
            if !signs.iter().any(|sign| self.scanner.eat(sign)) {
                return Ok(joined(op, operands, next));
            }
            operands.push(next);
        }
    }

    /// As in herd, `=>` binds more tightly than `/\`, and to the right.
    fn implication(&mut self, depth: usize) -> Result<Expr> {
        let start = self.scanner.at;
        let before = &self.scanner.source[..self.scanner.end];
        let mut denials = Vec::new();
        loop {
            let next = self.negation(depth)?;
            if self.scanner.eat("=>") || self.scanner.eat("⇒") {
                denials.push(Expr::unary(UnaryOp::Not, next));
                continue;
            }
            // Beside `\/`, only a `=>` on its right changes meaning with the binding.
            let is_joined = || {
                AND.iter().chain(&OR).any(|sign| before.ends_with(sign))
                    || AND.iter().any(|sign| self.scanner.rest().starts_with(sign.as_bytes()))
            };
            if !denials.is_empty() && is_joined() {
                self.symbols.warnings.add(|| {
                    let message = "as in herd7, `=>` binds more tightly than `/\\` and `\\/`, so it joins only these";
                    self.scanner.error_from(start, message).suggesting("add brackets")
                });
            }
            return Ok(joined(BinaryOp::Or, denials, next));
        }
    }

    fn negation(&mut self, depth: usize) -> Result<Expr> {
        let mut negated = false;
        while self.eat_not() {
            negated = !negated;
        }
        let start = self.scanner.at;
        let test = if self.scanner.eat("(") {
            self.scanner.check_limit(limits::NESTING, depth + 1, start)?;
            let inner = self.disjunction(depth + 1)?;
            self.scanner.expect(")")?;
            inner
        } else {
            self.atom()?
        };
        Ok(if negated { Expr::unary(UnaryOp::Not, test) } else { test })
    }

    #[inline(never)]
    fn atom(&mut self) -> Result<Expr> {
        if let Some(truth) = ["false", "true"].iter().position(|word| self.scanner.eat_word(word)) {
            return Ok(Expr::int(truth as i64));
        }
        let start = self.scanner.at;
        let (first, count) = self.items()?;
        let Some(&(_, op)) = COMPARISONS.iter().find(|(sign, _)| self.scanner.eat(sign)) else {
            return Err(self.scanner.expected("`=` or `!=`"));
        };
        let left = self.mention(first);
        match (first, count) {
            (_, 1) if self.scanner.peek() != b'{' => {
                let right = self.right_side()?;
                match right {
                    Expr::Constant(value) if is_doubtful(op, value) => {
                        self.question.doubts.push((first, value, start..self.scanner.end));
                    }
                    _ => {}
                }
                Ok(Expr::binary(op, left, right))
            }
            (Item::Cell(object, _), _) if matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) => {
                self.whole_array(op, object, count, start)
            }
            _ => Err(self.scanner.error_from(start, "this cannot be compared with a list of values")),
        }
    }

    fn right_side(&mut self) -> Result<Expr> {
        let start = self.scanner.at;
        if self.scanner.peek() != b'[' && thread_prefix(&mut self.scanner.clone()).is_none() {
            return self.symbols.value(self.scanner).map(Expr::Constant);
        }
        match self.items()? {
            (item, 1) => Ok(self.mention(item)),
            _ => Err(self.scanner.error_from(start, "name one element of this array")),
        }
    }

    fn whole_array(&mut self, op: BinaryOp, object: u16, count: Loc, start: usize) -> Result<Expr> {
        let values = init::values(self.scanner, self.symbols)?;
        if values.len() != usize::from(count) {
            return Err(self.scanner.error_from(start, format!("this array needs {count} values, in braces")));
        }
        let mut tests = values
            .into_iter()
            .zip(0..)
            .map(|(value, index)| Expr::binary(op, self.mention(Item::Cell(object, index)), Expr::Constant(value)));
        Ok(balanced(if op == BinaryOp::Equal { BinaryOp::And } else { BinaryOp::Or }, &mut tests, usize::from(count)))
    }
}

/// Whether a comparison may lose bits of its number, or may be with an address by mistake.
fn is_doubtful(op: BinaryOp, value: Value) -> bool {
    match value {
        Value::Int(number) => i8::try_from(number).is_err() && matches!(op, BinaryOp::Equal | BinaryOp::NotEqual),
        Value::Address { .. } => true,
    }
}

fn joined(op: BinaryOp, earlier: Vec<Expr>, last: Expr) -> Expr {
    let count = earlier.len() + 1;
    balanced(op, &mut earlier.into_iter().chain([last]), count)
}

/// Joins the next `count` operands in a shallow tree, so that thousands overflow no stack.
fn balanced(op: BinaryOp, operands: &mut impl Iterator<Item = Expr>, count: usize) -> Expr {
    if count == 1 {
        return operands.next().unwrap_or(Expr::int(0));
    }
    Expr::binary(op, balanced(op, operands, count.div_ceil(2)), balanced(op, operands, count / 2))
}
