//! The names that all threads share: locations, with their types, and symbolic registers.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use fencepost_core::program::{Dialect, Loc, Object, Program, Value};

use super::Result;
use super::registers::{self, FIRST_SYMBOLIC, MAX_SYMBOLIC, Part};
use super::scanner::{Scanner, shortened};
use super::types::Type;
use super::warnings::Warnings;
use crate::limits;

/// C's names for numbers. As a location's address, `false` would be true.
const CONSTANTS: [(&str, i64); 6] = [("true", 1), ("false", 0), ("TRUE", 1), ("FALSE", 0), ("NULL", 0), ("nullptr", 0)];

/// A variable or an array, and what the text has said of it so far.
pub(super) struct Location<'a> {
    pub name: Cow<'a, str>,
    pub first_mention: Range<usize>,
    /// Whether the initial state has an entry for it.
    pub is_declared: bool,
    /// Whether anything takes its address.
    pub is_reached: bool,
    /// Whether it may come to hold an address, once widths are settled.
    pub may_hold_address: bool,
    /// The width of its declared type.
    pub declared_bits: Option<u8>,
    /// As declared, or else as its accesses show.
    pub kind: Option<Type>,
    /// The width of its accesses, once one has been met.
    pub access_bits: Option<u8>,
    /// An array's length.
    pub length: Option<Loc>,
    /// The first values of its first cells.
    pub initial: Vec<Value>,
}

impl<'a> Location<'a> {
    fn new(name: Cow<'a, str>, first_mention: Range<usize>) -> Location<'a> {
        Location {
            name,
            first_mention,
            is_declared: false,
            is_reached: false,
            may_hold_address: false,
            declared_bits: None,
            kind: None,
            access_bits: None,
            length: None,
            initial: Vec::new(),
        }
    }

    pub fn shown_as(&self) -> Type {
        self.kind.unwrap_or(Type::INT)
    }
}

pub(super) struct Symbols<'a> {
    pub dialect: Dialect,
    pub locations: Vec<Location<'a>>,
    /// Each symbolic register's name, and its first value in every thread.
    pub symbolic: Vec<(&'a str, Value)>,
    pub warnings: Warnings,
    by_name: BTreeMap<&'a str, u16>,
    cells: usize,
}

impl<'a> Symbols<'a> {
    pub fn new(dialect: Dialect) -> Symbols<'a> {
        Symbols {
            dialect,
            locations: Vec::new(),
            symbolic: Vec::new(),
            warnings: Warnings::default(),
            by_name: BTreeMap::new(),
            cells: 0,
        }
    }

    /// The width of a whole register, and of an address.
    pub fn word_bits(&self) -> u8 {
        if self.dialect == Dialect::X86 { 32 } else { 64 }
    }

    /// Reads a location's name. The first mention brings it into being.
    pub fn location(&mut self, scanner: &mut Scanner<'a>) -> Result<u16> {
        let start = scanner.at;
        let name = scanner.expect_word("a location")?;
        if let Some(&object) = self.by_name.get(name) {
            return Ok(object);
        }
        if self.dialect == Dialect::AArch64 && ["pte_", "phy_"].iter().any(|prefix| name.starts_with(prefix)) {
            return Err(scanner.error_from(start, "page-table entries and physical addresses are not supported"));
        }
        self.add_cells(scanner, start, 1)?;
        let object = self.locations.len() as u16;
        self.locations.push(Location::new(name.into(), start..scanner.end));
        self.by_name.insert(name, object);
        Ok(object)
    }

    /// Reads the name of a location whose address is taken.
    pub fn address_of(&mut self, scanner: &mut Scanner<'a>) -> Result<u16> {
        let start = scanner.at;
        let object = self.location(scanner)?;
        let location = &mut self.locations[usize::from(object)];
        location.is_reached = true;
        if location.is_declared || !location.name.starts_with(".L") {
            return Ok(object);
        }
        let message = format!("`{}` is the compiler's name for data that is not here", shortened(&location.name));
        Err(scanner.error_from(start, message).suggesting(if location.name.starts_with(".LANCHOR") {
            "compile with `-fno-section-anchors`, which names each variable"
        } else {
            "declare it in the initial state"
        }))
    }

    /// Adds a location that no name in the text can mean.
    pub fn add_stack_slot(&mut self, scanner: &Scanner, span: &Range<usize>, name: String) -> Result<u16> {
        self.cells += 1;
        limits::CELLS.check(self.cells, scanner.source, span)?;
        self.locations.push(Location::new(name.into(), span.clone()));
        Ok(self.locations.len() as u16 - 1)
    }

    pub fn named(&self, name: &str) -> Option<&Location<'a>> {
        self.by_name.get(name).map(|&object| &self.locations[usize::from(object)])
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.named(name).is_some_and(|location| location.is_declared)
    }

    pub fn add_cells(&mut self, scanner: &Scanner, start: usize, count: usize) -> Result<()> {
        self.cells = self.cells.saturating_add(count);
        scanner.check_limit(limits::CELLS, self.cells, start)
    }

    /// Reads the `[2]` of `a[2]`, if it is there.
    pub fn element(&self, scanner: &mut Scanner, object: u16) -> Result<Option<Loc>> {
        let start = scanner.at;
        if !scanner.eat("[") {
            return Ok(None);
        }
        let index = scanner.number()?;
        scanner.expect("]")?;
        let Location { ref name, length, .. } = self.locations[usize::from(object)];
        match length {
            Some(length) if (0..i64::from(length)).contains(&index) => Ok(Some(index as Loc)),
            Some(length) => Err(scanner.error_from(start, format!("`{}` has only {length} elements", shortened(name)))),
            None => Err(scanner.error_from(start, format!("`{}` has not been declared as an array", shortened(name)))),
        }
    }

    /// Reads a number or an address: `3`, `true`, `x`, `&x`, `&a[1]` or `a+4`.
    pub fn value(&mut self, scanner: &mut Scanner<'a>) -> Result<Value> {
        let start = scanner.at;
        if scanner.at_number() {
            return scanner.number().map(Value::Int);
        }
        let word = scanner.peek_word();
        if let Some(&(_, number)) = CONSTANTS.iter().find(|&&(name, _)| name == word && self.named(word).is_none()) {
            scanner.advance(word.len());
            return Ok(Value::Int(number));
        }
        if scanner.peek() == b'(' {
            return Err(scanner.error(start..start + 1, "page-table entries are not supported as values"));
        }
        if !scanner.eat("&") && scanner.peek_word().is_empty() {
            return Err(scanner.expected("a number or a location"));
        }
        let object = self.address_of(scanner)?;
        if matches!(scanner.peek(), b':' | b'(') {
            return Err(scanner
                .error_from(start, "labels, instructions, tags and page-table entries are not supported as values"));
        }
        let offset = match self.element(scanner, object)? {
            Some(index) => i64::from(index) * i64::from(self.locations[usize::from(object)].shown_as().bits / 8),
            None if scanner.peek() == b'+' => scanner.number()?,
            None => 0,
        };
        Ok(Value::Address { object, offset })
    }

    /// Reads the name after a `%`: one of x86's registers, or a symbolic one.
    pub fn register_after_percent(&mut self, scanner: &mut Scanner<'a>) -> Result<Part> {
        let start = scanner.at;
        let name = scanner.expect_word("a register")?;
        let known = self.symbolic.iter().position(|&(known, _)| known == name);
        if matches!(self.dialect, Dialect::X86 | Dialect::X86_64) && known.is_none() {
            // A slip in `%eax` must not become a register of its own.
            return registers::named(self.dialect, name).ok_or_else(|| {
                let cause = registers::unavailable(self.dialect, name);
                let unknown = || format!("`%{}` is not a supported register", shortened(name));
                scanner.error_from(start, cause.unwrap_or_else(unknown))
            });
        }
        let index = known.map_or_else(|| self.add_symbolic(scanner, start, name), Ok)?;
        Ok(Part::low(FIRST_SYMBOLIC + index as u8, self.word_bits()))
    }

    pub fn add_symbolic(&mut self, scanner: &Scanner, start: usize, name: &'a str) -> Result<usize> {
        if self.symbolic.len() == MAX_SYMBOLIC {
            return Err(
                scanner.error_from(start, format!("this is past the limit of {MAX_SYMBOLIC} symbolic registers"))
            );
        }
        self.symbolic.push((name, Value::ZERO));
        Ok(self.symbolic.len() - 1)
    }

    /// Reads a register, real or symbolic.
    pub fn register(&mut self, scanner: &mut Scanner<'a>) -> Result<Part> {
        // C's variables have any names, as symbolic registers do.
        if self.dialect == Dialect::C || scanner.eat("%") {
            return self.register_after_percent(scanner);
        }
        let word = scanner.peek_word();
        if let Some(part) = registers::named(self.dialect, word) {
            scanner.advance(word.len());
            return Ok(part);
        }
        let sized = if self.dialect == Dialect::AArch64 { scanner.rest() } else { &[] };
        let bits = match sized {
            [b'W' | b'w', b'%', ..] => 32,
            [b'X' | b'x', b'%', ..] => 64,
            _ => {
                let is_x86 = matches!(self.dialect, Dialect::X86 | Dialect::X86_64);
                return Err(match registers::unavailable(self.dialect, word).filter(|_| is_x86) {
                    Some(cause) => scanner.error(scanner.at..scanner.at + word.len(), cause),
                    None => scanner.expected("a general-purpose register"),
                });
            }
        };
        scanner.advance(2);
        Ok(Part { bits, ..self.register_after_percent(scanner)? })
    }

    /// Gives each location its cells.
    pub fn lay_out(&self, program: &mut Program) {
        program.memory.reserve_exact(self.cells);
        program.objects.reserve_exact(self.locations.len());
        for location in &self.locations {
            let start = program.memory.len() as Loc;
            let kind = location.shown_as();
            let cells = start..start + location.length.unwrap_or(1);
            program.memory.extend(location.initial.iter().map(|&value| kind.convert(value)));
            program.memory.resize(usize::from(cells.end), Value::ZERO);
            program.objects.push(Object {
                name: location.name.as_ref().to_owned(),
                cells,
                is_array: location.length.is_some(),
                stride: kind.bits / 8,
            });
        }
    }
}

/// Reads `1:` or `P1:`, if it is there.
pub(super) fn thread_prefix(scanner: &mut Scanner) -> Option<usize> {
    let prefix = usize::from(matches!(scanner.peek(), b'P' | b'p'));
    let digits = scanner.rest()[prefix..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let thread = scanner.source[scanner.at + prefix..][..digits].parse().ok()?;
    let mut ahead = scanner.clone();
    ahead.advance(prefix + digits);
    ahead.eat(":").then(|| {
        *scanner = ahead;
        thread
    })
}
