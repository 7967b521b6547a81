//! Everything after the code: `locations`, `filter` and the condition.

mod proposition;
mod put;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use fencepost_core::program::{Condition, Dialect, Expr, Loc, Quantifier, Reg, Register, ThreadId, Value};

use super::Result;
use super::code::Code;
use super::registers::{self, ZERO};
use super::scanner::{Scanner, shortened};
use super::symbols::{Symbols, thread_prefix};
use crate::limits;

/// A part of a final state, before locations have their cells.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Register(ThreadId, Reg),
    /// A location, and which of its elements.
    Cell(u16, Loc),
}

/// What is known of an item that a test or `locations` names.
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
    /// The comparisons with a value that the item may be unable to hold.
    doubts: Vec<(Item, Value, Range<usize>)>,
    filter: Option<Expr>,
    condition: Option<Condition>,
}

/// Whether the code table ends here.
pub(super) fn starts(scanner: &Scanner) -> bool {
    let mut ahead = scanner.clone();
    let word = scanner.peek_word();
    if word.is_empty() {
        return scanner.is_done() || ["<<", "~", "¬", "!", "("].iter().any(|sign| ahead.eat(sign));
    }
    // `not` is an instruction too, and any word may be a label.
    if word.eq_ignore_ascii_case("not") {
        return ahead.eat_word("not") && ahead.eat_word("exists");
    }
    ["locations", "filter", "exists", "forall", "final"].iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
        && ahead.word().is_some()
        && ahead.peek() != b':'
}

pub(super) fn read<'a>(
    scanner: &mut Scanner<'a>,
    symbols: &mut Symbols<'a>,
    threads: &mut [Code<'a>],
) -> Result<Question> {
    let mut reader =
        Reader { scanner, symbols, threads, question: Question::default(), showing: true, is_testing: true };
    while !reader.scanner.is_done() {
        reader.section()?;
        reader.scanner.eat(";");
    }
    let question = reader.question;
    // C converts each value as it is assigned.
    for &item in question.items.keys().filter(|_| symbols.dialect != Dialect::C) {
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
    /// Whether what is mentioned now is in a test, and not only listed.
    is_testing: bool,
}

impl Reader<'_, '_> {
    fn section(&mut self) -> Result<()> {
        self.showing = true;
        self.is_testing = true;
        if self.scanner.rest().starts_with(b"<<") {
            let start = self.scanner.at;
            let length = self.scanner.source[start..]
                .find(">>")
                .ok_or_else(|| self.scanner.error(start..start + 2, "this `<<` is never closed"))?;
            self.scanner.advance(length + 2);
        } else if self.scanner.eat_word("locations") {
            self.is_testing = false;
            self.locations()?;
        } else if self.question.filter.is_none() && self.scanner.eat_word("filter") {
            self.showing = false;
            self.question.filter = Some(self.disjunction(0)?);
        } else if self.question.condition.is_none() {
            self.question.condition = Some(Condition { quantifier: self.quantifier()?, test: self.disjunction(0)? });
        } else if self.scanner.eat_word("with") {
            self.expectations()?;
        } else {
            return Err(self.scanner.expected("`/\\`, `\\/` or the end of the file"));
        }
        Ok(())
    }

    fn eat_not(&mut self) -> bool {
        ["~", "¬", "!"].iter().any(|sign| self.scanner.eat(sign)) || self.scanner.eat_word("not")
    }

    fn quantifier(&mut self) -> Result<Quantifier> {
        match self.eat_not() {
            // herd's older spellings of `exists` are `final`, and nothing at all.
            false if self.scanner.eat_word("final") || self.scanner.peek() == b'(' => Ok(Quantifier::Exists),
            false if self.scanner.eat_word("exists") => Ok(Quantifier::Exists),
            false if self.scanner.eat_word("forall") => Ok(Quantifier::Forall),
            true if self.scanner.eat_word("exists") => Ok(Quantifier::Forbidden),
            _ => Err(self.scanner.expected("`exists`, `~exists` or `forall`")),
        }
    }

    /// Passes `tso: ~exists; sc: forall`: what a test's author expected of some models, which herd7 ignores too.
    fn expectations(&mut self) -> Result<()> {
        loop {
            self.scanner.expect_word("a model's name")?;
            self.scanner.expect(":")?;
            self.quantifier()?;
            let mut ahead = self.scanner.clone();
            if !(ahead.eat(";") && ahead.word().is_some() && ahead.peek() == b':') {
                return Ok(());
            }
            self.scanner.expect(";")?;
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

    /// Reads a register, a cell or a whole array, and gives its first item and how many it has.
    fn items(&mut self) -> Result<(Item, Loc)> {
        let start = self.scanner.at;
        if let Some(thread) = thread_prefix(self.scanner) {
            if self.symbols.dialect == Dialect::C {
                return self.variable(thread, start).map(|item| (item, 1));
            }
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
            if self.is_testing && part.number < ZERO && code.mentioned(part.number).is_none() {
                self.symbols.warnings.add(|| {
                    let name = registers::name(self.symbols.dialect, part.number);
                    self.scanner.error_from(start, format!("P{thread} never sets `{name}`, so it is always 0"))
                });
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
                .error_from(start, format!("`{}(…)` is not supported in a final state", shortened(&location.name))));
        }
        let (first, count) =
            self.symbols.element(self.scanner, object)?.map_or((0, location.length.unwrap_or(1)), |index| (index, 1));
        if bracketed {
            self.scanner.expect("]")?;
        }
        self.mention_cells(object, first, count);
        Ok((Item::Cell(object, first), count))
    }

    /// Reads the name of a variable of a thread in C. As in herd7, one that the thread does not have is 0.
    fn variable(&mut self, thread: usize, start: usize) -> Result<Item> {
        let name = self.scanner.expect_word("a variable")?;
        let about = |message: String| self.scanner.error_from(start, message);
        let code = self.threads.get_mut(thread).ok_or_else(|| about(format!("the test has no thread P{thread}")))?;
        let count = code.thread.registers.len();
        let register = code.variable(name).unwrap_or(count as Reg);
        if usize::from(register) == count {
            self.scanner.check_limit(limits::REGISTERS, count + 1, start)?;
            code.thread.registers.push(Register { name: Some(name.to_owned()), initial: Value::ZERO });
            self.symbols
                .warnings
                .add(|| about(format!("P{thread} never sets `{}`, so it is always 0", shortened(name))));
        }
        let item = Item::Register(thread as ThreadId, register);
        self.mention(item);
        Ok(item)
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
