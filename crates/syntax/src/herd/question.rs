//! Everything after the code: `locations`, `filter` and the condition.

use std::collections::{BTreeMap, BTreeSet};

use fencepost_core::program::{
    BinaryOp, Condition, Expr, Loc, Observed, Program, Quantifier, Reg, ThreadId, UnaryOp, Value,
};

use super::code::Code;
use super::scanner::{Scanner, shortened};
use super::symbols::{Symbols, Type, thread_prefix};
use super::{Result, init};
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

/// A part of a final state, before locations have their cells.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Register(ThreadId, Reg),
    /// A location, and which of its elements.
    Cell(u16, Loc),
}

struct Mention {
    /// The register that stands for the item in the tests as they are read.
    number: Reg,
    shown: bool,
}

#[derive(Default)]
pub(super) struct Question {
    items: BTreeMap<Item, Mention>,
    /// The arrays that have been mentioned whole, and whether to be shown.
    arrays: BTreeSet<(u16, bool)>,
    filter: Option<Expr>,
    condition: Option<Condition>,
}

/// Whether the code table ends here.
pub(super) fn starts(scanner: &Scanner) -> bool {
    let keywords = ["locations", "filter", "exists", "forall", "not"];
    let word = scanner.peek_word();
    let is_keyword = keywords.iter().position(|keyword| keyword.eq_ignore_ascii_case(word));
    let mut ahead = scanner.clone();
    match is_keyword {
        // `not` is an instruction too.
        Some(4) => ahead.eat_word("not") && ahead.eat_word("exists"),
        Some(_) => true,
        None => scanner.is_done() || ahead.eat("<<") || ahead.eat("~") || ahead.eat("¬"),
    }
}

pub(super) fn read<'a>(
    scanner: &mut Scanner<'a>,
    symbols: &mut Symbols<'a>,
    threads: &mut [Code<'a>],
) -> Result<Question> {
    let mut reader = Reader { scanner, symbols, threads, question: Question::default(), showing: true };
    while !reader.scanner.is_done() {
        reader.section()?;
        reader.scanner.eat(";");
    }
    let question = reader.question;
    for &item in question.items.keys() {
        if let Item::Register(thread, register) = item {
            threads[usize::from(thread)].show(register);
        }
    }
    Ok(question)
}

struct Reader<'r, 'a> {
    scanner: &'r mut Scanner<'a>,
    symbols: &'r mut Symbols<'a>,
    threads: &'r mut [Code<'a>],
    question: Question,
    /// Whether what is mentioned now is shown in final states.
    showing: bool,
}

impl Reader<'_, '_> {
    fn section(&mut self) -> Result<()> {
        self.showing = true;
        if self.scanner.rest().starts_with(b"<<") {
            let start = self.scanner.at;
            let length = self.scanner.source[start..]
                .find(">>")
                .ok_or_else(|| self.scanner.error(start..start + 2, "this `<<` is never closed"))?;
            self.scanner.advance(length + 2);
        } else if self.scanner.eat_word("locations") {
            self.locations()?;
        } else if self.question.filter.is_none() && self.scanner.eat_word("filter") {
            self.showing = false;
            self.question.filter = Some(self.disjunction(0)?);
        } else if self.question.condition.is_none() {
            self.question.condition = Some(Condition { quantifier: self.quantifier()?, test: self.disjunction(0)? });
        } else {
            return Err(self.scanner.expected("`/\\`, `\\/` or the end of the file"));
        }
        Ok(())
    }

    fn eat_not(&mut self) -> bool {
        self.scanner.eat("~") || self.scanner.eat("¬") || self.scanner.eat_word("not")
    }

    fn quantifier(&mut self) -> Result<Quantifier> {
        match self.eat_not() {
            false if self.scanner.eat_word("exists") => Ok(Quantifier::Exists),
            false if self.scanner.eat_word("forall") => Ok(Quantifier::Forall),
            true if self.scanner.eat_word("exists") => Ok(Quantifier::Forbidden),
            _ => Err(self.scanner.expected("`exists`, `~exists` or `forall`")),
        }
    }

    fn locations(&mut self) -> Result<()> {
        self.scanner.expect("[")?;
        while !self.scanner.eat("]") {
            if !self.scanner.eat(";") && !self.scanner.eat(",") {
                self.items()?;
                self.scanner.eat("*");
            }
        }
        Ok(())
    }

    fn disjunction(&mut self, depth: usize) -> Result<Expr> {
        self.chain(BinaryOp::Or, ["\\/", "∨"], |reader| {
            reader.chain(BinaryOp::And, ["/\\", "∧"], |reader| reader.implication(depth))
        })
    }

    fn chain(&mut self, op: BinaryOp, signs: [&str; 2], operand: impl Fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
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
        let mut denials = Vec::new();
        loop {
            let next = self.negation(depth)?;
            if !self.scanner.eat("=>") && !self.scanner.eat("⇒") {
                return Ok(joined(BinaryOp::Or, denials, next));
            }
            denials.push(Expr::unary(UnaryOp::Not, next));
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
            (_, 1) if self.scanner.peek() != b'{' => Ok(Expr::binary(op, left, self.right_side()?)),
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

    /// Reads a register, a cell or a whole array, and gives its first item and how many it has.
    fn items(&mut self) -> Result<(Item, Loc)> {
        let start = self.scanner.at;
        if let Some(thread) = thread_prefix(self.scanner) {
            let part = self.symbols.register(self.scanner)?;
            let code = self
                .threads
                .get_mut(thread)
                .ok_or_else(|| self.scanner.error_from(start, format!("the test has no thread P{thread}")))?;
            if part.bits < 32 {
                return Err(self
                    .scanner
                    .error_from(start, "a final state shows whole registers: name the whole of this one"));
            }
            let item = Item::Register(thread as ThreadId, code.register(self.symbols, part.number));
            self.mention(item);
            return Ok((item, 1));
        }
        let bracketed = self.scanner.eat("[");
        let object = self.symbols.location(self.scanner)?;
        let location = &self.symbols.locations[usize::from(object)];
        if self.scanner.peek() == b'(' {
            return Err(self
                .scanner
                .error_from(start, format!("`{}(…)` is not supported in a final state", shortened(location.name))));
        }
        let (first, count) =
            self.symbols.element(self.scanner, object)?.map_or((0, location.length.unwrap_or(1)), |index| (index, 1));
        if bracketed {
            self.scanner.expect("]")?;
        }
        self.mention_cells(object, first, count);
        Ok((Item::Cell(object, first), count))
    }

    fn mention_cells(&mut self, object: u16, first: Loc, count: Loc) {
        if count == 1 || self.question.arrays.insert((object, self.showing)) {
            (first..first + count).for_each(|index| drop(self.mention(Item::Cell(object, index))));
        }
    }

    fn mention(&mut self, item: Item) -> Expr {
        let number = self.question.items.len() as Reg;
        let mention = self.question.items.entry(item).or_insert(Mention { number, shown: false });
        mention.shown |= self.showing;
        Expr::Register(mention.number)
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

impl Question {
    /// Puts the question to a program whose memory is laid out, with its items in herd7's order.
    pub fn put(mut self, program: &mut Program, symbols: &Symbols, threads: &[Code]) {
        let mut items: Vec<_> = self.items.into_iter().collect();
        items.sort_by_cached_key(|&(item, Mention { shown, .. })| match item {
            Item::Register(thread, register) => (!shown, "", thread, threads[usize::from(thread)].rank(register)),
            Item::Cell(object, index) => (!shown, symbols.locations[usize::from(object)].name, 0, usize::from(index)),
        });
        let mut places = vec![(0, Type::INT); items.len()];
        for ((item, mention), place) in items.into_iter().zip(0..) {
            let (observed, kind) = match item {
                Item::Register(thread, register) => {
                    (Observed::Register(thread, register), threads[usize::from(thread)].shown_as(register))
                }
                Item::Cell(object, index) => {
                    let object = usize::from(object);
                    (
                        Observed::Location(program.objects[object].cells.start + index),
                        symbols.locations[object].shown_as(),
                    )
                }
            };
            places[usize::from(mention.number)] = (place, kind);
            if mention.shown { &mut program.observed } else { &mut program.unshown }.push(observed);
        }
        for test in self.filter.iter_mut().chain(self.condition.as_mut().map(|condition| &mut condition.test)) {
            renumber(test, &places);
        }
        (program.filter, program.condition) = (self.filter, self.condition);
    }
}

/// Gives each item its place, and converts each number to the type of what it is compared with.
fn renumber(test: &mut Expr, places: &[(Reg, Type)]) {
    match test {
        Expr::Register(number) => *number = places[usize::from(*number)].0,
        Expr::Unary(_, operand) => renumber(operand, places),
        Expr::Binary(_, operands) => {
            if let [Expr::Register(number), Expr::Constant(value @ Value::Int(_))] = &mut **operands {
                *value = places[usize::from(*number)].1.convert(*value);
            }
            operands.iter_mut().for_each(|operand| renumber(operand, places));
        }
        _ => {}
    }
}
