//! The integer types of registers and locations.

use fencepost_core::program::{UnaryOp, Value};

/// How many bits a value has, and how a final state shows them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Type {
    pub bits: u8,
    pub signed: bool,
}

impl Type {
    /// What herd takes anything undeclared to be.
    pub const INT: Type = Type::signed(32);

    pub const fn signed(bits: u8) -> Type {
        Type { bits, signed: true }
    }

    pub const fn unsigned(bits: u8) -> Type {
        Type { bits, signed: false }
    }

    /// The type that one word of C names, atomic or not.
    pub fn named(name: &str, word_bits: u8) -> Option<Type> {
        Some(match name.strip_prefix("atomic_").unwrap_or(name) {
            "char" | "int8_t" => Type::signed(8),
            "short" | "int16_t" => Type::signed(16),
            // herd's `long` has 32 bits on every architecture.
            "int" | "long" | "int32_t" => Type::INT,
            "int64_t" | "llong" => Type::signed(64),
            "intptr_t" => Type::signed(word_bits),
            "uint8_t" | "uchar" | "bool" => Type::unsigned(8),
            "uint16_t" | "ushort" => Type::unsigned(16),
            "uint32_t" | "uint" | "ulong" => Type::unsigned(32),
            "uint64_t" | "ullong" => Type::unsigned(64),
            "uintptr_t" | "size_t" => Type::unsigned(word_bits),
            _ => return None,
        })
    }

    /// What brings a value into this type's range.
    pub fn conversion(self) -> UnaryOp {
        if self.signed { UnaryOp::SignExtend(self.bits) } else { UnaryOp::ZeroExtend(self.bits) }
    }

    pub fn convert(self, value: Value) -> Value {
        let spare = 64 - self.bits;
        match value {
            Value::Int(number) if self.signed => Value::Int(number << spare >> spare),
            Value::Int(number) => Value::Int(((number as u64) << spare >> spare) as i64),
            address => address,
        }
    }
}

/// Whether a value has at most so many bits, as a signed number or as an unsigned one.
pub(super) fn fits_in(value: Value, bits: u8) -> bool {
    [Type::signed(bits), Type::unsigned(bits)].iter().any(|kind| kind.convert(value) == value)
}
