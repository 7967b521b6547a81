//! AArch64's loads, stores, exclusives and atomics.

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::{Expr, Ordering, Update};

use super::operand::{Address, address, got_entry, sized_then};
use crate::herd::Result;
use crate::herd::arithmetic::{Arithmetic, equal, extreme};
use crate::herd::cell::{Cell, ordering};
use crate::herd::code::Hidden;
use crate::herd::registers::{Part, ZERO};
use crate::herd::types::Type;

/// What a mnemonic's last letters say is accessed: none for the whole register.
type Size = Option<Type>;

/// Tries each size that the mnemonic may end in, since `LDRSB` also ends as `LDRB` does.
pub(super) fn read(cell: &mut Cell, mnemonic: &str) -> Option<Result<()>> {
    let sizes = [
        ("", None),
        ("b", Some(Type::unsigned(8))),
        ("h", Some(Type::unsigned(16))),
        ("sb", Some(Type::signed(8))),
        ("sh", Some(Type::signed(16))),
        ("sw", Some(Type::signed(32))),
    ];
    let is_access = ["ld", "st", "cas", "swp"].iter().any(|start| mnemonic.starts_with(start));
    sizes
        .iter()
        .filter(|_| is_access)
        .find_map(|&(suffix, size)| read_sized(cell, mnemonic.strip_suffix(suffix)?, size))
}

fn read_sized(cell: &mut Cell, stem: &str, size: Size) -> Option<Result<()>> {
    let mut weak_acquire = Ordering::ACQUIRE;
    weak_acquire.weak = true;
    Some(match stem {
        "ldr" | "ldur" => load(cell, size, Ordering::PLAIN, false),
        "ldapur" => load(cell, size, weak_acquire, false),
        "ldp" | "ldnp" if size.is_none_or(|kind| kind.bits == 32) => pair(cell, size, true),
        _ if size.is_some_and(|kind| kind.signed) => return None,
        "ldar" => load(cell, size, Ordering::ACQUIRE, false),
        "ldapr" => load(cell, size, weak_acquire, false),
        "ldxr" | "ldaxr" => load(cell, size, ordering(stem == "ldaxr", false), true),
        "str" | "stur" => store(cell, size, Ordering::PLAIN),
        "stlr" | "stlur" => store(cell, size, Ordering::RELEASE),
        "stxr" | "stlxr" => store_exclusive(cell, size, ordering(false, stem == "stlxr")),
        "stp" | "stnp" if size.is_none() => pair(cell, size, false),
        _ => return read_atomic(cell, stem, size),
    })
}

fn accessed_type(cell: &Cell, size: Size, register: Part) -> Result<Type> {
    match size {
        Some(kind) if kind.bits >= register.bits => cell.refuse("this instruction needs an X register"),
        _ => Ok(size.unwrap_or(Type::unsigned(register.bits))),
    }
}

/// The base register's new value depends on its old one alone, and not on what was accessed.
fn write_back(cell: &mut Cell, indexing: Option<(Part, Expr)>, transferred: &[Part]) -> Result<()> {
    let Some((base, next)) = indexing else { return Ok(()) };
    if transferred.iter().any(|register| register.number == base.number) {
        return cell.refuse("writing back to a register that is also transferred is unpredictable");
    }
    cell.set(base, next);
    Ok(())
}

fn plain_address(cell: &mut Cell) -> Result<Expr> {
    match address(cell)? {
        Address { accessed: base @ Expr::Register(_), write_back: None } => Ok(base),
        _ => cell.refuse("this instruction's address is a register alone, as in `[X1]`"),
    }
}

fn load(cell: &mut Cell, size: Size, ordering: Ordering, exclusive: bool) -> Result<()> {
    let to = cell.register_then()?;
    let kind = accessed_type(cell, size, to)?;
    if size.is_none() && ordering == Ordering::PLAIN && !exclusive {
        let constant = match to.bits {
            _ if cell.scanner.eat("=") => Some(cell.symbols.value(cell.scanner)?),
            64 => got_entry(cell)?,
            _ => None,
        };
        if let Some(value) = constant {
            cell.set(to, Expr::Constant(value));
            return Ok(());
        }
    }
    let address = address(cell)?;
    cell.load(to, address.accessed, kind, ordering, exclusive);
    write_back(cell, address.write_back, &[to])
}

fn store(cell: &mut Cell, size: Size, ordering: Ordering) -> Result<()> {
    let from = cell.register_then()?;
    let kind = accessed_type(cell, size, from)?;
    let value = cell.get(from);
    let address = address(cell)?;
    cell.store(address.accessed, value, kind.bits, ordering);
    write_back(cell, address.write_back, &[from])
}

fn store_exclusive(cell: &mut Cell, size: Size, ordering: Ordering) -> Result<()> {
    let status = cell.register_then()?;
    let from = cell.register_then()?;
    let kind = accessed_type(cell, size, from)?;
    let value = cell.get(from);
    let address = plain_address(cell)?;
    cell.store_exclusive(status, address, value, kind.bits, ordering);
    Ok(())
}

/// Two accesses to neighbouring cells.
fn pair(cell: &mut Cell, size: Size, is_load: bool) -> Result<()> {
    let registers = [cell.register_then()?, cell.register_then()?];
    let kind = accessed_type(cell, size, registers[0])?;
    let Address { mut accessed, write_back: indexing } = address(cell)?;
    if registers[0].bits != registers[1].bits || (is_load && registers[0] == registers[1]) {
        return cell.refuse("a pair needs two registers of one width, and a load needs them to differ");
    }
    // The first load may overwrite the base register.
    if is_load {
        accessed = cell.set_hidden(Hidden::Saved, accessed);
    }
    for (register, offset) in registers.into_iter().zip([0, kind.bits / 8]) {
        let address = accessed.clone().with_number(Add, i64::from(offset));
        if is_load {
            cell.load(register, address, kind, Ordering::PLAIN, false);
        } else {
            let value = cell.get(register);
            cell.store(address, value, kind.bits, Ordering::PLAIN);
        }
    }
    write_back(cell, indexing, &registers)
}

/// What an atomic stores, given the old value, its operand and their width.
type Operation = fn(Expr, Expr, u8) -> Expr;

fn operation(name: &str) -> Option<Operation> {
    Some(match name {
        "add" => |old, operand, _| old.with(Add, operand),
        "clr" => |old, operand, _| old.with(BitAnd, operand.complement()),
        "eor" => |old, operand, _| old.with(BitXor, operand),
        "set" => |old, operand, _| old.with(BitOr, operand),
        "smax" => |old, operand, bits| extreme(old, operand, Type::signed(bits), true),
        "smin" => |old, operand, bits| extreme(old, operand, Type::signed(bits), false),
        "umax" => |old, operand, bits| extreme(old, operand, Type::unsigned(bits), true),
        "umin" => |old, operand, bits| extreme(old, operand, Type::unsigned(bits), false),
        _ => return None,
    })
}

fn read_atomic(cell: &mut Cell, stem: &str, size: Size) -> Option<Result<()>> {
    let (stem, release) = stem.strip_suffix('l').map_or((stem, false), |stem| (stem, true));
    let (stem, acquire) = stem.strip_suffix('a').map_or((stem, false), |stem| (stem, true));
    let ordering = ordering(acquire, release);
    Some(match stem.split_at_checked(2)? {
        ("ca", "s") => compare_and_swap(cell, size, ordering),
        ("sw", "p") => modify(cell, |_, new, _| new, true, size, ordering),
        ("ld", name) => modify(cell, operation(name)?, true, size, ordering),
        ("st", name) if !acquire => modify(cell, operation(name)?, false, size, ordering),
        _ => return None,
    })
}

fn modify(cell: &mut Cell, operation: Operation, names_result: bool, size: Size, ordering: Ordering) -> Result<()> {
    let from = cell.register_then()?;
    let to = if names_result { cell.register_then()? } else { Part { number: ZERO, ..from } };
    if to.bits != from.bits {
        return cell.refuse("an atomic instruction needs two registers of one width");
    }
    let bits = accessed_type(cell, size, from)?.bits;
    let value = operation(cell.hidden(Hidden::Old), cell.get(from), bits);
    atomic(cell, to, Update { only_if: None, value }, bits, ordering)
}

fn compare_and_swap(cell: &mut Cell, size: Size, ordering: Ordering) -> Result<()> {
    let compared = cell.register_then()?;
    let bits = accessed_type(cell, size, compared)?.bits;
    let value = sized_then(cell, compared.bits)?;
    let only_if = Some(equal(cell.hidden(Hidden::Old), cell.get(compared), bits));
    atomic(cell, compared, Update { only_if, value }, bits, ordering)
}

fn atomic(cell: &mut Cell, to: Part, update: Update, bits: u8, mut ordering: Ordering) -> Result<()> {
    // An atomic whose result goes to the zero register is no acquire, whatever its name says.
    ordering.returns_nothing = to.number == ZERO;
    ordering.acquire &= !ordering.returns_nothing;
    let address = plain_address(cell)?;
    let old = cell.hidden(Hidden::Old);
    cell.atomic(address, update, bits, ordering);
    cell.set(to, if bits < to.bits { old.unsigned(bits) } else { old });
    Ok(())
}
