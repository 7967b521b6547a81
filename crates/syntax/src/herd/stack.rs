//! A private stack for each thread whose stack pointer the initial state leaves alone.
//!
//! The stack pointer starts at a number. Constant propagation finds the slot that each access
//! through it reaches, and each slot becomes a location with a width of its own. So a slot is
//! memory like any other: it is buffered, it carries dependencies, and a locked access to it fences.

use std::ops::Range;

use fencepost_core::program::{Dialect, Expr, Op, Pc, Reg, Thread, UnaryOp, Value};

use super::Result;
use super::code::{Code, is_idle};
use super::registers;
use super::scanner::{Scanner, is_word_byte};
use super::symbols::Symbols;

/// Where the stack pointer starts: aligned as every ABI asks, and far from both 0 and 2³¹.
const TOP: i64 = 1 << 20;

/// What is known of a value on every path to an instruction.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Known {
    value: Option<Value>,
    /// Whether it may have been worked out from the stack pointer.
    is_from_stack: bool,
}

impl Known {
    fn of(expr: &Expr, registers: &[Known]) -> Known {
        let mut is_constant = true;
        expr.each_register(&mut |register| is_constant &= registers[usize::from(register)].value.is_some());
        let read = |register: Reg| registers[usize::from(register)].value.unwrap_or_default();
        let value = if is_constant { expr.evaluate(&read).ok() } else { None };
        Known { value, is_from_stack: is_from_stack(expr, registers) }
    }

    fn join(self, other: Known) -> Known {
        Known {
            value: self.value.filter(|_| self.value == other.value),
            is_from_stack: self.is_from_stack || other.is_from_stack,
        }
    }

    /// How far above the stack pointer's first value it points, if it is a known place on the stack.
    fn offset(self) -> Option<i64> {
        match self.value {
            Some(Value::Int(address)) if self.is_from_stack && (0..2 * TOP).contains(&address) => Some(address - TOP),
            _ => None,
        }
    }
}

fn is_from_stack(expr: &Expr, registers: &[Known]) -> bool {
    match expr {
        Expr::Register(register) => registers[usize::from(*register)].is_from_stack,
        // Too few bits are left to be an address.
        Expr::Unary(UnaryOp::Not | UnaryOp::ZeroExtend(..32) | UnaryOp::SignExtend(..32), _) => false,
        _ => expr.operands().iter().any(|operand| is_from_stack(operand, registers)),
    }
}

/// What is known of the registers before each instruction, or none where no path leads.
fn propagate(thread: &Thread, pointer: Reg) -> Vec<Option<Vec<Known>>> {
    let mut first: Vec<Known> =
        thread.registers.iter().map(|register| Known { value: Some(register.initial), is_from_stack: false }).collect();
    first[usize::from(pointer)] = Known { value: Some(Value::Int(TOP)), is_from_stack: true };
    let mut before = vec![None; thread.code.len() + 1];
    before[0] = Some(first);
    let mut pending: Vec<Pc> = vec![0];
    while let Some(pc) = pending.pop() {
        let (Some(op), Some(mut registers)) = (thread.op(pc), before[usize::from(pc)].clone()) else { continue };
        if let Some(to) = op.output() {
            registers[usize::from(to)] =
                if let Op::Assign { value, .. } = op { Known::of(value, &registers) } else { Known::default() };
        }
        for next in op.successors(pc) {
            let known = &mut before[usize::from(next)];
            let joined = match known {
                Some(earlier) => earlier.iter().zip(&registers).map(|(one, &other)| one.join(other)).collect(),
                None => registers.clone(),
            };
            if known.as_ref() != Some(&joined) {
                *known = Some(joined);
                pending.push(next);
            }
        }
    }
    before
}

/// The stack pointer, if the thread names it and the initial state gives it no value.
fn unset_pointer(dialect: Dialect, code: &Code) -> Option<Reg> {
    let pointer = code.mentioned(registers::stack_pointer(dialect))?;
    let says_sp =
        |text: &str| text.as_bytes().split(|&byte| !is_word_byte(byte)).any(|word| word.eq_ignore_ascii_case(b"sp"));
    // Tests use RISC-V's `x2` like any other register, and to forget its address must stay a fault.
    let is_stack = dialect != Dialect::RiscV || code.thread.statements.iter().any(|line| says_sp(&line.text));
    (is_stack && code.thread.registers[usize::from(pointer)].initial == Value::ZERO).then_some(pointer)
}

/// Turns a thread's accesses to its stack into accesses to new locations.
pub(super) fn allocate(scanner: &Scanner, symbols: &mut Symbols, code: &mut Code) -> Result<()> {
    let Some(pointer) = unset_pointer(symbols.dialect, code) else { return Ok(()) };
    let mut accesses = Vec::new();
    let mut refusal = None;
    for ((instruction, registers), pc) in code.thread.code.iter().zip(propagate(&code.thread, pointer)).zip(0..) {
        let (Some(address), Some(registers)) = (instruction.op.address(), registers) else { continue };
        let address = Known::of(address, &registers);
        let stores_pointer = code.access_bits[usize::from(pc)] == symbols.word_bits()
            && instruction.op.operand().is_some_and(|value| is_from_stack(value, &registers));
        if stores_pointer {
            refusal.get_or_insert((pc, "this stores an address on the stack, which is private to its thread"));
        } else if address.is_from_stack && address.offset().is_none() {
            refusal.get_or_insert((pc, "this may reach more than one place on the stack, which is not supported"));
        }
        accesses.extend(address.offset().map(|offset| (pc, offset)));
    }
    if accesses.is_empty() {
        return Ok(());
    }
    if let Some((pc, cause)) = refusal {
        let error = scanner.error(code.thread.statement(pc).span.clone(), cause);
        return Err(error.suggesting("declare the variable in the initial state, and use its address"));
    }
    code.thread.registers[usize::from(pointer)].initial = Value::Int(TOP);
    give_slots(scanner, symbols, code, accesses)
}

struct Slot {
    bytes: Range<i64>,
    object: u16,
    first_access: Pc,
    is_written: bool,
}

fn give_slots(scanner: &Scanner, symbols: &mut Symbols, code: &mut Code, accesses: Vec<(Pc, i64)>) -> Result<()> {
    let mut slots: Vec<Slot> = Vec::new();
    // A fence comes last, so that it can take the width of the slot that it lands on.
    let (fences, others): (Vec<_>, Vec<_>) = accesses.into_iter().partition(|&(pc, _)| only_fences(&code.thread, pc));
    for (pc, offset) in others.into_iter().chain(fences) {
        let span = code.thread.statement(pc).span.clone();
        let bytes = offset..offset + i64::from(code.access_bits[usize::from(pc)] / 8);
        let found = slots.iter().position(|slot| slot.bytes.start < bytes.end && bytes.start < slot.bytes.end);
        if found.is_none() {
            let object = symbols.add_stack_slot(scanner, &span, format!("{}.stack{offset:+}", code.thread.name))?;
            slots.push(Slot { bytes: bytes.clone(), object, first_access: pc, is_written: false });
        }
        let index = found.unwrap_or(slots.len() - 1);
        let slot = &mut slots[index];
        if slot.bytes != bytes && !only_fences(&code.thread, pc) {
            let line = code.thread.statement(slot.first_access).line;
            let message = format!("mixed sizes are not supported: this overlaps the stack slot of line {line}");
            return Err(scanner.error(span, message));
        }
        code.access_bits[usize::from(pc)] = 8 * (slot.bytes.end - slot.bytes.start) as u8;
        let op = &mut code.thread.code[usize::from(pc)].op;
        slot.is_written |= op.writes();
        if let Op::Load { address, .. }
        | Op::Store { address, .. }
        | Op::StoreExclusive { address, .. }
        | Op::Atomic { address, .. } = op
        {
            *address = Expr::Constant(Value::Address { object: slot.object, offset: 0 });
        }
    }
    for slot in slots.iter().filter(|slot| !slot.is_written) {
        symbols.warnings.add(|| {
            let span = code.thread.statement(slot.first_access).span.clone();
            let warning = scanner.error(span, "nothing is stored at this place on the stack, so it holds 0");
            warning.suggesting("to pass an argument, give a register its value in the initial state")
        });
    }
    Ok(())
}

/// Whether an access writes what it read and keeps nothing, as `lock or $0,(%rsp)` does.
fn only_fences(thread: &Thread, pc: Pc) -> bool {
    let access = &thread.code[usize::from(pc)];
    let mut rest = thread.code[usize::from(pc) + 1..].iter().take_while(|next| next.statement == access.statement);
    matches!(&access.op, Op::Atomic { to, update, .. } if update.value == Expr::Register(*to)) && rest.all(is_idle)
}
