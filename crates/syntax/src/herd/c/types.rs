//! C's types, as far as they decide a value: integers, `bool`, and pointers to them.

use std::ops::Range;

use fencepost_core::program::{BinaryOp, Expr, Value};

use crate::herd::Result;
use crate::herd::scanner::Scanner;
use crate::herd::types::Type;

const QUALIFIERS: [&str; 5] = ["volatile", "const", "_Atomic", "register", "restrict"];
const BOOLEANS: [&str; 5] = ["bool", "_Bool", "atomic_bool", "atomic_flag", "atomic__Bool"];
const MUTEXES: [&str; 3] = ["mtx_t", "pthread_mutex_t", "mutex"];
const KERNEL_TYPES: [&str; 6] = ["atomic_t", "atomic64_t", "atomic_long_t", "spinlock_t", "rwlock_t", "srcu_struct"];
const OTHERS: [&str; 7] = ["void", "signed", "unsigned", "struct", "union", "float", "double"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    Integer(Type),
    Bool,
    Mutex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct CType {
    pub base: Base,
    /// How many `*` follow it.
    pub pointers: u8,
}

impl CType {
    pub const INT: CType = CType::of(Type::INT);

    pub const fn of(integer: Type) -> CType {
        CType { base: Base::Integer(integer), pointers: 0 }
    }

    /// What it points to. herd7 lets an `int` hold an address too.
    pub fn pointee(self) -> CType {
        self.pointers.checked_sub(1).map_or(CType::INT, |pointers| CType { pointers, ..self })
    }

    pub fn pointer(self) -> CType {
        CType { pointers: self.pointers.saturating_add(1), ..self }
    }

    /// How its values are held.
    pub fn held_as(self) -> Type {
        match self.base {
            _ if self.pointers > 0 => Type::unsigned(64),
            Base::Integer(integer) => integer,
            Base::Bool | Base::Mutex => Type::unsigned(8),
        }
    }

    /// The type in which C does arithmetic on the two.
    pub fn common(self, other: CType) -> CType {
        let promoted = |kind: CType| Some(kind.held_as()).filter(|held| held.bits >= 32).unwrap_or(Type::INT);
        let rank = |integer: &Type| (integer.bits, !integer.signed);
        let pointer = [self, other].into_iter().find(|kind| kind.pointers > 0);
        pointer.unwrap_or(CType::of(std::cmp::max_by_key(promoted(self), promoted(other), rank)))
    }

    /// Brings any value into its range.
    pub fn wrap(self, expr: Expr) -> Expr {
        let held = self.held_as();
        let is_bool = self == CType { base: Base::Bool, pointers: 0 };
        match expr {
            Expr::Constant(value) if is_bool => Expr::Constant(Value::from(value.is_true())),
            _ if is_bool => Expr::binary(BinaryOp::NotEqual, expr, Expr::int(0)),
            Expr::Constant(value) => Expr::Constant(held.convert(value)),
            _ if held.bits == 64 => expr,
            _ => Expr::unary(held.conversion(), expr),
        }
    }
}

/// Whether a word can start a type.
pub(super) fn is_type_word(word: &str) -> bool {
    [&QUALIFIERS[..], &BOOLEANS, &MUTEXES, &KERNEL_TYPES, &OTHERS].iter().any(|words| words.contains(&word))
        || Type::named(word, 64).is_some()
}

/// Reads a type up to its first `*`. Gives the bytes of its name too, unless it is atomic already.
pub(super) fn read_base(scanner: &mut Scanner) -> Result<(CType, Option<Range<usize>>)> {
    let start = scanner.at;
    let mut words = Vec::new();
    let mut name = None;
    let mut is_atomic = false;
    let mut is_bracketed = false;
    while is_type_word(scanner.peek_word()) {
        let at = scanner.at;
        let word = scanner.expect_word("a type")?;
        is_atomic |= word == "_Atomic" || word.starts_with("atomic_");
        is_bracketed |= word == "_Atomic" && scanner.eat("(");
        if KERNEL_TYPES.contains(&word) {
            return Err(super::calls::kernel_refusal(scanner, at..scanner.end));
        } else if !QUALIFIERS.contains(&word) {
            name = Some(name.map_or(at, |name: Range<usize>| name.start)..scanner.end);
            words.push(word);
        }
    }
    if is_bracketed {
        scanner.expect(")")?;
    }
    let (sign, rest) = words.split_at(usize::from(matches!(words.first(), Some(&("signed" | "unsigned")))));
    let integer = match *rest {
        [] if sign.is_empty() => return Err(scanner.expected("a type, such as `int` or `atomic_int`")),
        [] | ["void"] => Some(Type::INT),
        ["long", "long"] | ["long", "long", "int"] => Some(Type::signed(64)),
        [word] | [word @ ("short" | "long"), "int"] => Type::named(word, 64),
        _ => None,
    };
    let base = match (rest, integer) {
        ([word], _) if BOOLEANS.contains(word) => Base::Bool,
        ([word], _) if MUTEXES.contains(word) => Base::Mutex,
        (_, Some(integer)) => Base::Integer(if sign == ["unsigned"] { Type::unsigned(integer.bits) } else { integer }),
        (_, None) => {
            let error = scanner.error_from(start, format!("the type `{}` is not supported", words.join(" ")));
            return Err(error.suggesting("use an integer, `bool`, or a pointer to one"));
        }
    };
    Ok((CType { base, pointers: 0 }, name.filter(|_| !is_atomic)))
}

/// Reads each `*` that follows a type, with its qualifiers.
pub(super) fn read_pointers(scanner: &mut Scanner, mut kind: CType) -> CType {
    loop {
        if scanner.eat("*") {
            kind = kind.pointer();
        } else if QUALIFIERS.contains(&scanner.peek_word()) {
            scanner.word();
        } else {
            return kind;
        }
    }
}
