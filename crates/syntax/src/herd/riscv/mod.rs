//! RV64's branches and fences. Its other instructions are in [`memory`] and [`data`].

mod data;
mod memory;

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::{Expr, Kinds, Op};

use super::Result;
use super::arithmetic::Arithmetic;
use super::cell::Cell;
pub(super) use memory::check_annotations;

const COMMON: [&str; 12] =
    ["addi", "andi", "xori", "fence", "fence.i", "fence.tso", "lr.w", "sc.w", "amoswap.w", "amoadd.w", "beqz", "bnez"];

pub(super) fn read(cell: &mut Cell, mnemonic: &str) -> Result<()> {
    match mnemonic {
        "nop" | "pause" => {}
        "ret" => cell.code.branch(None, None),
        "jr" if cell.scanner.eat_word("ra") => cell.code.branch(None, None),
        "j" => cell.branch(None)?,
        "jal" if cell.scanner.eat_word("zero") || cell.scanner.eat_word("x0") => {
            cell.comma()?;
            cell.branch(None)?;
        }
        "fence" => fence(cell)?,
        "fence.i" => cell.code.push(Op::InstructionBarrier, 0),
        "fence.tso" => {
            cell.fence(Kinds::Reads, Kinds::Both);
            cell.fence(Kinds::Writes, Kinds::Writes);
        }
        _ => {
            let mut families = [memory::access, data::arithmetic, data::unary, branch].into_iter();
            return families.find_map(|family| family(cell, mnemonic)).unwrap_or_else(|| Err(cell.unknown(&COMMON)));
        }
    }
    Ok(())
}

fn fence(cell: &mut Cell) -> Result<()> {
    if cell.is_over() {
        cell.fence(Kinds::Both, Kinds::Both);
        return Ok(());
    }
    let before = fence_side(cell)?;
    cell.comma()?;
    if let (Some(before), Some(after)) = (before, fence_side(cell)?) {
        cell.fence(before, after);
    }
    Ok(())
}

/// None for a side that names only device input and output.
fn fence_side(cell: &mut Cell) -> Result<Option<Kinds>> {
    let word = cell.scanner.peek_word();
    let mut letters = b"iorw".iter();
    if word.is_empty() || !word.bytes().all(|letter| letters.any(|known| known.eq_ignore_ascii_case(&letter))) {
        return Err(cell.scanner.expected("`r`, `w` or `rw`"));
    }
    cell.scanner.advance(word.len());
    Ok(match (word.contains(['r', 'R']), word.contains(['w', 'W'])) {
        (true, true) => Some(Kinds::Both),
        (true, false) => Some(Kinds::Reads),
        (false, true) => Some(Kinds::Writes),
        (false, false) => None,
    })
}

/// Reads a number, or half of an address.
fn immediate(cell: &mut Cell) -> Result<Expr> {
    let half = if cell.scanner.peek() == b'%' { cell.half()? } else { None };
    half.map_or_else(|| cell.scanner.number().map(Expr::int), |half| Ok(Expr::Constant(half)))
}

fn source_then(cell: &mut Cell) -> Result<Expr> {
    cell.register_then().map(|part| cell.get(part))
}

fn branch(cell: &mut Cell, mnemonic: &str) -> Option<Result<()>> {
    let name = mnemonic.strip_prefix('b')?;
    let (name, against_zero) =
        name.strip_suffix('z').filter(|name| name.len() == 2).map_or((name, false), |name| (name, true));
    let test: fn(Expr, Expr) -> Expr = match name {
        "eq" => |left, right| left.with(Equal, right),
        "ne" => |left, right| left.with(NotEqual, right),
        "lt" => |left, right| left.with(Less, right),
        "le" => |left, right| left.with(LessOrEqual, right),
        "gt" => |left, right| left.with(Greater, right),
        "ge" => |left, right| left.with(GreaterOrEqual, right),
        "ltu" => |left, right| left.with(LessUnsigned, right),
        "leu" => |left, right| right.with(LessUnsigned, left).equals_zero(),
        "gtu" => |left, right| right.with(LessUnsigned, left),
        "geu" => |left, right| left.with(LessUnsigned, right).equals_zero(),
        _ => return None,
    };
    Some(source_then(cell).and_then(|left| {
        let right = if against_zero { Expr::int(0) } else { source_then(cell)? };
        cell.branch(Some(test(left, right)))
    }))
}
