//! The initial state, between `{` and `}`.

use std::ops::Range;

use fencepost_core::program::{Loc, Value};

use super::Result;
use super::registers::{FIRST_SYMBOLIC, Part, ZERO};
use super::scanner::{Scanner, shortened};
use super::symbols::{Symbols, thread_prefix};
use super::types::Type;

/// What the initial state says of one thread's register.
pub(super) struct Setting {
    pub thread: usize,
    pub register: Part,
    pub kind: Option<Type>,
    pub value: Option<Value>,
    pub span: Range<usize>,
}

pub(super) fn read<'a>(scanner: &mut Scanner<'a>, symbols: &mut Symbols<'a>) -> Result<Vec<Setting>> {
    let mut settings = Vec::with_capacity(16);
    scanner.expect("{")?;
    while !scanner.eat("}") {
        if scanner.eat(";") {
            continue;
        }
        let kind = declared_type(scanner, symbols.word_bits())?;
        let start = scanner.at;
        if let Some(thread) = thread_prefix(scanner) {
            let register = symbols.register(scanner)?;
            let value = register_value(scanner, symbols, register, start)?;
            settings.push(Setting { thread, register, kind, value, span: start..scanner.end });
        } else if scanner.eat("%") {
            symbolic_register(scanner, symbols)?;
        } else {
            location(scanner, symbols, kind)?;
        }
        if !matches!(scanner.peek(), b';' | b'}') {
            return Err(scanner.expected("`;` or `}`"));
        }
    }
    scanner.eat(";");
    Ok(settings)
}

/// Reads the type that starts a declaration, if there is one.
fn declared_type(scanner: &mut Scanner, word_bits: u8) -> Result<Option<Type>> {
    while ["volatile", "const", "_Atomic"].contains(&scanner.peek_word()) {
        scanner.word();
    }
    let start = scanner.at;
    let mut ahead = scanner.clone();
    // A type is a word with another name after it.
    let Some(name) =
        ahead.word().filter(|_| ahead.peek().is_ascii_alphanumeric() || matches!(ahead.peek(), b'*' | b'_' | b'%'))
    else {
        return Ok(None);
    };
    *scanner = ahead;
    if scanner.eat("*") {
        while scanner.eat("*") {}
        return Ok(Some(Type::unsigned(word_bits)));
    }
    Type::named(name, word_bits).map(Some).ok_or_else(|| {
        let error = scanner.error_from(start, format!("the type `{}` is not supported", shortened(name)));
        error.suggesting("use `int`, or one of `int8_t` to `uint64_t`")
    })
}

fn register_value<'a>(
    scanner: &mut Scanner<'a>,
    symbols: &mut Symbols<'a>,
    register: Part,
    start: usize,
) -> Result<Option<Value>> {
    if !scanner.eat("=") {
        return Ok(None);
    }
    let value = symbols.value(scanner)?;
    if register.shift != 0 || (register.number == ZERO && value != Value::ZERO) {
        return Err(scanner.error_from(start, "this register cannot be given a first value"));
    }
    Ok(Some(Type::unsigned(register.bits).convert(value)))
}

fn symbolic_register<'a>(scanner: &mut Scanner<'a>, symbols: &mut Symbols<'a>) -> Result<()> {
    let start = scanner.at;
    let name = scanner.expect_word("the name of a symbolic register")?;
    if symbols.symbolic.iter().any(|&(known, _)| known == name) {
        return Err(scanner.error_from(start, format!("`%{}` is given two first values", shortened(name))));
    }
    let index = symbols.add_symbolic(scanner, start, name)?;
    let register = Part::low(FIRST_SYMBOLIC + index as u8, symbols.word_bits());
    symbols.symbolic[index].1 = register_value(scanner, symbols, register, start)?.unwrap_or_default();
    Ok(())
}

fn location<'a>(scanner: &mut Scanner<'a>, symbols: &mut Symbols<'a>, kind: Option<Type>) -> Result<()> {
    let start = scanner.at;
    let bracketed = scanner.eat("[");
    let object = usize::from(symbols.location(scanner)?);
    if scanner.peek() == b'(' {
        return Err(scanner.error_from(start, "tags and page-table entries are not supported"));
    }
    if bracketed {
        scanner.expect("]")?;
    }
    let length = if kind.is_some() && scanner.eat("[") { Some(array_length(scanner, symbols)?) } else { None };
    let values = if scanner.eat("=") { values(scanner, symbols)? } else { Vec::new() };

    let location = &mut symbols.locations[object];
    let refuse = |fault: &str| Err(scanner.error_from(start, format!("`{}` {fault}", shortened(&location.name))));
    if kind.is_some() && location.kind.is_some() && (kind, length) != (location.kind, location.length) {
        return refuse("is declared with two types");
    }
    if values.len() > usize::from(length.or(location.length).unwrap_or(1)) {
        return refuse("is given more values than it has elements");
    }
    if !values.is_empty() && !location.initial.is_empty() && values != location.initial {
        return refuse("is given two first values");
    }
    location.is_declared = true;
    location.kind = kind.or(location.kind);
    location.declared_bits = location.kind.map(|kind| kind.bits);
    location.length = length.or(location.length);
    if !values.is_empty() {
        location.initial = values;
    }
    Ok(())
}

fn array_length(scanner: &mut Scanner, symbols: &mut Symbols) -> Result<Loc> {
    let start = scanner.at;
    let length = scanner.number()?;
    if length < 1 {
        return Err(scanner.error_from(start, "an array needs at least one element"));
    }
    symbols.add_cells(scanner, start, usize::try_from(length - 1).unwrap_or(usize::MAX))?;
    scanner.expect("]")?;
    Ok(length as Loc)
}

/// Reads one value, or several in braces.
pub(super) fn values<'a>(scanner: &mut Scanner<'a>, symbols: &mut Symbols<'a>) -> Result<Vec<Value>> {
    let braced = scanner.eat("{");
    let mut values = vec![symbols.value(scanner)?];
    if braced {
        while scanner.eat(",") {
            values.push(symbols.value(scanner)?);
        }
        scanner.expect("}")?;
    }
    Ok(values)
}
