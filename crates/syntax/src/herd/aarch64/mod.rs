//! AArch64's branches and barriers. Its other instructions are in [`memory`] and [`data`].

mod data;
mod memory;
mod operand;

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::{Kinds, Op, Pc};

use super::Result;
use super::arithmetic::Arithmetic;
use super::cell::Cell;
use super::code::Code;
use super::scanner::{Scanner, WordBuffer, lower};
use operand::{Condition, at_immediate, immediate_below};

const COMMON: [&str; 12] =
    ["LDAR", "LDAPR", "STLR", "LDXR", "STXR", "LDAXR", "STLXR", "LDADD", "CSEL", "CBNZ", "B.EQ", "B.NE"];

pub(super) fn read(cell: &mut Cell, mnemonic: &str) -> Result<()> {
    match mnemonic {
        // `WFE` may wake for no reason, so a loop round it does nothing that it could not do without.
        "wfe" | "sev" | "sevl" => {}
        "nop" | "yield" | "paciasp" | "pacibsp" | "autiasp" | "autibsp" => {}
        "bti" | "prfm" | "prfum" => skip_hint(cell),
        "ret" => {
            _ = cell.scanner.eat_word("x30") || cell.scanner.eat_word("lr");
            cell.code.branch(None, None);
        }
        "clrex" => cell.code.clears.push((cell.code.thread.code.len() as Pc, cell.mnemonic.clone())),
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

/// Passes the operands of a hint, in which `#` starts a number.
fn skip_hint(cell: &mut Cell) {
    cell.skip_operands();
    while cell.scanner.eat("#") {
        cell.skip_operands();
    }
}

/// `CLREX` does nothing unless a store-exclusive can follow it with no load-exclusive between them.
pub(super) fn check_clears(scanner: &Scanner, code: &Code) -> Result<()> {
    if code.clears.is_empty() {
        return Ok(());
    }
    let mut is_seen = vec![false; code.thread.code.len() + 1];
    for (start, span) in &code.clears {
        let mut pending = vec![*start];
        while let Some(pc) = pending.pop() {
            match code.thread.op(pc).filter(|_| !std::mem::replace(&mut is_seen[usize::from(pc)], true)) {
                Some(Op::StoreExclusive { .. }) => {
                    let message = "`CLREX` is not supported between a load-exclusive and its store";
                    return Err(scanner.error(span.clone(), message));
                }
                None | Some(Op::Load { exclusive: true, .. }) => {}
                Some(op) => pending.extend(op.successors(pc)),
            }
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
    match barrier_kinds(cell)? {
        Kinds::Reads => cell.fence(Kinds::Reads, Kinds::Both),
        // Nothing at all starts until a DSB has completed.
        Kinds::Writes => cell.fence(Kinds::Writes, if completes { Kinds::Both } else { Kinds::Writes }),
        Kinds::Both => cell.fence(Kinds::Both, Kinds::Both),
    }
    Ok(())
}

/// Reads a barrier's option, and gives the earlier accesses that it orders. In Arm's model its
/// shareability domain makes no difference.
fn barrier_kinds(cell: &mut Cell) -> Result<Kinds> {
    if at_immediate(cell) {
        return match immediate_below(cell, 16)? & 3 {
            0 => cell.refuse("this number names no barrier on memory"),
            1 => Ok(Kinds::Reads),
            2 => Ok(Kinds::Writes),
            _ => Ok(Kinds::Both),
        };
    }
    let mut buffer = WordBuffer::default();
    let option = lower(cell.scanner.peek_word(), &mut buffer);
    let kinds = match option {
        "sy" | "ish" | "osh" | "nsh" => Kinds::Both,
        "ld" | "ishld" | "oshld" | "nshld" => Kinds::Reads,
        "st" | "ishst" | "oshst" | "nshst" => Kinds::Writes,
        _ => return Err(cell.scanner.expected("a kind of barrier, such as `SY`, `LD`, `ST` or `ISH`")),
    };
    cell.scanner.advance(option.len());
    Ok(kinds)
}
