//! What each register and location may hold: how great a number, and whose addresses.

use std::collections::BTreeMap;

use fencepost_core::program::BinaryOp::{self, *};
use fencepost_core::program::{Expr, Op, Pc, Thread, UnaryOp, Value};

/// The rounds after which a number that still grows is taken to be any number.
const ROUNDS_TO_WIDEN: usize = 12;
/// The rounds after which nothing is taken to be known.
const ROUNDS_TO_GIVE_UP: usize = 32;

/// A set of values: the numbers up to `most`, read as unsigned, and addresses that far into some locations.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Bound {
    most: u64,
    /// A bit for each location. The last stands for all the rest too.
    objects: u64,
}

impl Bound {
    const ANYTHING: Bound = Bound { most: u64::MAX, objects: u64::MAX };

    fn of(value: Value) -> Bound {
        match value {
            Value::Int(number) => Bound { most: number as u64, objects: 0 },
            Value::Address { object, offset } => Bound { most: offset as u64, objects: 1 << object.min(63) },
        }
    }

    fn join(self, other: Bound) -> Bound {
        Bound { most: self.most.max(other.most), objects: self.objects | other.objects }
    }

    /// Takes in more values, and says whether any was new.
    fn grow(&mut self, other: Bound, widen: bool) -> bool {
        let before = *self;
        *self = before.join(other);
        if widen && self.most != before.most {
            self.most = u64::MAX;
        }
        *self != before
    }

    pub fn may_be_address(self) -> bool {
        self.objects != 0
    }

    /// Whether every number has at most so many bits.
    pub fn fits(self, bits: u8) -> bool {
        self.most.checked_shr(u32::from(bits)).unwrap_or(0) == 0
    }

    /// Whether the operator is a conversion that changes none of the values.
    pub fn survives(self, op: UnaryOp) -> bool {
        match op {
            UnaryOp::ZeroExtend(bits) => self.fits(bits),
            UnaryOp::SignExtend(bits) => self.fits(bits - 1),
            _ => false,
        }
    }

    /// Which of `count` locations an address may be in.
    pub fn locations(self, count: usize) -> impl Iterator<Item = usize> {
        let end = if self.objects >> 63 == 1 { count } else { count.min(64 - self.objects.leading_zeros() as usize) };
        (self.objects.trailing_zeros() as usize..end).filter(move |&object| self.objects >> object.min(63) & 1 == 1)
    }

    pub fn of_expression(expr: &Expr, registers: &[Bound]) -> Bound {
        match expr {
            Expr::Constant(value) => Bound::of(*value),
            Expr::Register(register) => registers[usize::from(*register)],
            Expr::Unary(op, operand) => Bound::of_expression(operand, registers).under(*op),
            Expr::Binary(BitXor | Subtract, operands) if operands[0] == operands[1] => Bound::default(),
            Expr::Binary(op, operands) => {
                Bound::of_expression(&operands[0], registers).with(*op, Bound::of_expression(&operands[1], registers))
            }
            Expr::Select(parts) => {
                Bound::of_expression(&parts[1], registers).join(Bound::of_expression(&parts[2], registers))
            }
            _ => Bound::ANYTHING,
        }
    }

    fn under(self, op: UnaryOp) -> Bound {
        match op {
            _ if self.survives(op) => self,
            UnaryOp::Not => Bound::of(true.into()),
            UnaryOp::ZeroExtend(bits) => Bound { most: u64::MAX >> (64 - bits), ..self },
            _ => Bound { most: u64::MAX, ..self },
        }
    }

    fn with(self, op: BinaryOp, right: Bound) -> Bound {
        let most = match op {
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | LessUnsigned | And | Or => {
                return Bound::of(true.into());
            }
            Add => self.most.saturating_add(right.most),
            Multiply => self.most.saturating_mul(right.most),
            BitAnd => self.most.min(right.most),
            BitOr | BitXor => u64::MAX.checked_shr((self.most | right.most).leading_zeros()).unwrap_or(0),
            ShiftLeft => self.most.saturating_mul(1 << right.most.min(63)),
            ShiftRightUnsigned => self.most,
            _ => u64::MAX,
        };
        Bound { most, objects: self.objects | right.objects }
    }
}

/// The bounds that hold in every run, on every model.
pub(super) struct Bounds {
    /// What each location's cells may hold. The last stands for all the rest too.
    memory: Vec<Bound>,
    /// What the registers may hold when a thread branches to an instruction.
    arrivals: BTreeMap<(usize, Pc), Vec<Bound>>,
    /// What the registers may hold at the instruction that [`Bounds::enter`] has reached.
    pub registers: Vec<Bound>,
    round: usize,
    changed: bool,
}

impl Bounds {
    /// Takes each location's first values, and each thread with the width of each instruction's access.
    pub fn of<'a>(
        locations: impl ExactSizeIterator<Item = &'a [Value]>,
        threads: impl Iterator<Item = (&'a Thread, &'a [u8])> + Clone,
    ) -> Bounds {
        let mut memory = vec![Bound::default(); locations.len().min(64)];
        for (object, values) in locations.enumerate() {
            values.iter().for_each(|&value| _ = memory[object.min(63)].grow(Bound::of(value), false));
        }
        let mut bounds =
            Bounds { memory, arrivals: BTreeMap::new(), registers: Vec::with_capacity(16), round: 0, changed: true };
        let enough = rounds_without_loops(threads.clone().map(|(thread, _)| thread))
            .filter(|&rounds| rounds < ROUNDS_TO_GIVE_UP);
        while std::mem::take(&mut bounds.changed) && bounds.round < enough.unwrap_or(ROUNDS_TO_GIVE_UP) {
            bounds.round += 1;
            for (index, (thread, widths)) in threads.clone().enumerate() {
                for ((instruction, &bits), pc) in thread.code.iter().zip(widths).zip(0..) {
                    bounds.enter(index, thread, pc);
                    bounds.pass(index, pc, &instruction.op, bits);
                }
            }
        }
        bounds
    }

    /// What a location may hold.
    pub fn held_in(&self, object: usize) -> Bound {
        self.memory[object.min(63)]
    }

    /// Comes to an instruction. A thread's instructions are entered and passed in order.
    pub fn enter(&mut self, index: usize, thread: &Thread, pc: Pc) {
        if pc == 0 {
            self.registers.clear();
            self.registers.extend(thread.registers.iter().map(|register| Bound::of(register.initial)));
        }
        if self.round == ROUNDS_TO_GIVE_UP {
            self.registers.fill(Bound::ANYTHING);
            self.memory.fill(Bound::ANYTHING);
        }
        if let Some(arriving) = self.arrivals.get(&(index, pc)) {
            self.registers.iter_mut().zip(arriving).for_each(|(bound, &other)| *bound = bound.join(other));
        }
    }

    /// What a read of `bits` may give. A cell whose top bit is set may be held as a negative number.
    pub fn read(&self, address: &Expr, bits: u8) -> Bound {
        let cells = Bound::of_expression(address, &self.registers).locations(self.memory.len());
        cells.fold(Bound::default(), |bound, object| bound.join(self.memory[object])).under(UnaryOp::SignExtend(bits))
    }

    fn write(&mut self, address: Bound, value: &Expr) {
        let value = Bound::of_expression(value, &self.registers);
        for object in address.locations(self.memory.len()) {
            self.changed |= self.memory[object].grow(value, self.round > ROUNDS_TO_WIDEN);
        }
    }

    /// Takes in what an instruction may do.
    pub fn pass(&mut self, index: usize, pc: Pc, op: &Op, bits: u8) {
        let target = op.address().map_or(Bound::default(), |address| Bound::of_expression(address, &self.registers));
        match op {
            Op::Assign { to, value } => self.registers[usize::from(*to)] = Bound::of_expression(value, &self.registers),
            Op::Load { to, address, .. } => self.registers[usize::from(*to)] = self.read(address, bits),
            Op::Store { value, .. } => self.write(target, value),
            Op::StoreExclusive { status, value, .. } => {
                self.write(target, value);
                self.registers[usize::from(*status)] = Bound::of(true.into());
            }
            Op::Atomic { to, address, update, .. } => {
                self.registers[usize::from(*to)] = self.read(address, bits);
                self.write(target, &update.value);
            }
            Op::Branch { target, .. } | Op::Jump(target) if *target != pc + 1 => {
                let arriving = self
                    .arrivals
                    .entry((index, *target))
                    .or_insert_with(|| vec![Bound::default(); self.registers.len()]);
                for (bound, &other) in arriving.iter_mut().zip(&self.registers) {
                    self.changed |= bound.grow(other, self.round > ROUNDS_TO_WIDEN) && *target <= pc;
                }
            }
            _ => {}
        }
    }
}

/// Without loops a value passes through each store at most once, so that many rounds are enough.
fn rounds_without_loops<'a>(threads: impl Iterator<Item = &'a Thread>) -> Option<usize> {
    let mut instructions = threads.flat_map(|thread| thread.code.iter().zip(0..));
    instructions.try_fold(1, |rounds, (instruction, pc)| {
        instruction.op.successors(pc).all(|next| next > pc).then_some(rounds + usize::from(instruction.op.writes()))
    })
}
