//! AArch64's branches and barriers. Its other instructions are in [`memory`] and [`data`].

mod data;
mod memory;
mod operand;

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::{Kinds, Op};

use super::Result;
use super::arithmetic::Arithmetic;
use super::cell::Cell;
use super::scanner::{WordBuffer, lower};
use operand::{Condition, immediate_below};

const COMMON: [&str; 12] =
    ["LDAR", "LDAPR", "STLR", "LDXR", "STXR", "LDAXR", "STLXR", "LDADD", "CSEL", "CBNZ", "B.EQ", "B.NE"];

pub(super) fn read(cell: &mut Cell, mnemonic: &str) -> Result<()> {
    match mnemonic {
        "nop" | "yield" => {}
        "ret" => cell.code.branch(None, None),
        "b" => cell.branch(None)?,
        "cbz" | "cbnz" | "tbz" | "tbnz" => branch_on_register(cell, mnemonic)?,
        "dmb" | "dsb" => barrier(cell, mnemonic == "dsb")?,
        "isb" => {
            cell.scanner.eat_word("sy");
            cell.code.push(Op::InstructionBarrier, 0);
        }
        _ => {
            let mut families = [memory::read, data::read, branch_on_flags].into_iter();
            return families.find_map(|family| family(cell, mnemonic)).unwrap_or_else(|| Err(cell.unknown(&COMMON)));
        }
    }
    Ok(())
}

fn branch_on_flags(cell: &mut Cell, mnemonic: &str) -> Option<Result<()>> {
    let name = mnemonic.strip_prefix("b.").or(mnemonic.strip_prefix('b'))?;
    let test = Condition::named(name)?.test(cell);
    Some(cell.branch(Some(test)))
}

fn branch_on_register(cell: &mut Cell, mnemonic: &str) -> Result<()> {
    let register = cell.register_then()?;
    let mut tested = cell.get(register).unsigned(register.bits);
    if mnemonic.starts_with('t') {
        tested = tested.with_number(BitAnd, 1 << immediate_below(cell, register.bits)?);
        cell.comma()?;
    }
    cell.branch(Some(tested.with_number(if mnemonic.ends_with("nz") { NotEqual } else { Equal }, 0)))
}

fn barrier(cell: &mut Cell, completes: bool) -> Result<()> {
    let mut buffer = WordBuffer::default();
    let option = lower(cell.scanner.peek_word(), &mut buffer);
    let (before, after) = match option {
        // The shareability domain makes no difference in Arm's model.
        "sy" | "ish" | "osh" | "nsh" => (Kinds::Both, Kinds::Both),
        "ld" | "ishld" | "oshld" | "nshld" => (Kinds::Reads, Kinds::Both),
        // Nothing at all starts until a DSB has completed.
        "st" | "ishst" | "oshst" | "nshst" => (Kinds::Writes, if completes { Kinds::Both } else { Kinds::Writes }),
        _ => return Err(cell.scanner.expected("a kind of barrier, such as `SY`, `LD`, `ST` or `ISH`")),
    };
    cell.scanner.advance(option.len());
    cell.fence(before, after);
    Ok(())
}
