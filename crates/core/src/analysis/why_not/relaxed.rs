//! A program without some of its parts.
//!
//! It keeps the person's listing, so whatever is said of its runs quotes their text and their lines. The
//! instructions that only stand in for a missing part are *scaffolding*, of which nothing is ever said.

use alloc::vec::Vec;

use super::Removal;
use crate::analysis::site::instructions;
use crate::flow;
use crate::program::{
    BinaryOp, Expr, Instruction, MemoryOrder, Op, Ordering, Pc, Program, Reg, Register, Thread, ThreadId, UnaryOp,
    Value,
};

/// The program without these parts.
pub(super) fn without(program: &Program, removals: &[Removal]) -> Program {
    let mut relaxed = program.clone();
    if removals.contains(&Removal::Filter) {
        relaxed.filter = None;
    }
    // From the end, so that no change moves an instruction that is still to be changed.
    for (thread, pc, op) in instructions(program).collect::<Vec<_>>().into_iter().rev() {
        let mut op = op.clone();
        let here: Vec<_> = removals.iter().copied().filter(|removal| removal.applies_to(thread, pc, &op)).collect();
        if here.is_empty() {
            continue;
        }
        for &removal in &here {
            if let Removal::Ordering(.., dropped) = removal {
                weaken(&mut op, dropped, program);
            }
        }
        Replacement::of(&mut relaxed.threads[usize::from(thread)], pc).install(op, &here);
    }
    relaxed
}

/// The scaffolding in `relaxed`, which was made from `written` and may have been mapped to a processor since.
pub fn scaffolding(written: &Program, relaxed: &Program) -> Vec<(ThreadId, Pc)> {
    let is_scaffolding = |&(thread, pc): &(ThreadId, Pc)| {
        usize::from(relaxed.thread(thread).code[usize::from(pc)].statement) >= written.thread(thread).statements.len()
    };
    instructions(relaxed).map(|(thread, pc, _)| (thread, pc)).filter(is_scaffolding).collect()
}

/// What is left of an ordering. Without either half it is no longer `seq_cst`, and a load or a store has only one.
fn weakened(order: MemoryOrder, dropped: MemoryOrder, op: &Op) -> MemoryOrder {
    let keeps = |half| dropped != half && dropped != MemoryOrder::AcqRel;
    let acquires = order.acquires() && op.reads() && keeps(MemoryOrder::Acquire);
    let releases = order.releases() && op.writes() && keeps(MemoryOrder::Release);
    match (acquires, releases) {
        (true, true) => MemoryOrder::AcqRel,
        (true, false) => MemoryOrder::Acquire,
        (false, true) => MemoryOrder::Release,
        (false, false) => MemoryOrder::Relaxed,
    }
}

fn weaken(op: &mut Op, dropped: MemoryOrder, program: &Program) {
    let old = op.ordering();
    let left = weakened(old.memory_order().unwrap_or(MemoryOrder::Relaxed), dropped, op);
    let on_failure = old.on_failure.map(|order| weakened(order, dropped, op).of_load());
    let new = if old.language.is_some() || old.fenced {
        Ordering { on_failure, ..Ordering::of(left) }
    } else {
        // It stays atomic on a language's model, even if its location is plain.
        let language = (left == MemoryOrder::Relaxed && !program.plain_objects.is_empty()).then_some(left);
        Ordering { acquire: left.acquires(), release: left.releases(), language, ..old }
    };
    match op {
        Op::Load { ordering, .. }
        | Op::Store { ordering, .. }
        | Op::StoreExclusive { ordering, .. }
        | Op::Atomic { ordering, .. } => *ordering = new,
        _ => *op = Op::ThreadFence(MemoryOrder::Relaxed),
    }
}

/// The orderings of the load and the store that a read-modify-write is split into.
fn halves(ordering: Ordering) -> [Ordering; 2] {
    let Some(order) = ordering.language else {
        let half = |is_kept, kept| if is_kept { Ordering { weak: ordering.weak, ..kept } } else { Ordering::PLAIN };
        return [half(ordering.acquire, Ordering::ACQUIRE), half(ordering.release, Ordering::RELEASE)];
    };
    let of_store = match order {
        MemoryOrder::Acquire => MemoryOrder::Relaxed,
        MemoryOrder::AcqRel => MemoryOrder::Release,
        other => other,
    };
    [Ordering::of(order.of_load()), Ordering::of(of_store)]
}

/// The instructions that take the place of one.
struct Replacement<'a> {
    thread: &'a mut Thread,
    pc: Pc,
    /// Their own targets count from the first of them.
    code: Vec<Instruction>,
    statement: u16,
    /// A copy of that statement, past the end of the listing, which marks an instruction as scaffolding.
    copy: u16,
}

impl<'a> Replacement<'a> {
    fn of(thread: &'a mut Thread, pc: Pc) -> Replacement<'a> {
        let statement = thread.code[usize::from(pc)].statement;
        let copy = thread.statements.len() as u16;
        thread.statements.push(thread.statement(pc).clone());
        Replacement { thread, pc, code: Vec::new(), statement, copy }
    }

    fn own(&mut self, op: Op) {
        self.code.push(Instruction { op, statement: self.statement });
    }

    fn scaffold(&mut self, op: Op) {
        self.code.push(Instruction { op, statement: self.copy });
    }

    fn add_register(&mut self, initial: Value) -> Reg {
        self.thread.registers.push(Register { name: None, initial });
        (self.thread.registers.len() - 1) as Reg
    }

    fn install(mut self, mut op: Op, removals: &[Removal]) {
        let has = |is_wanted: fn(&Removal) -> bool| removals.iter().any(is_wanted);
        let predicted = removals.iter().find_map(|removal| match *removal {
            Removal::Dependency(.., value) => Some((op.output()?, value)),
            _ => None,
        });
        let prediction = predicted.map(|(result, value)| (result, self.predict(&mut op, value), value));
        if has(|removal| matches!(removal, Removal::ImpliedFence(..))) {
            self.split(op, Ordering::PLAIN);
        } else if has(|removal| matches!(removal, Removal::Atomicity(..))) {
            let ordering = op.ordering();
            self.split(op, ordering);
        } else if has(|removal| matches!(removal, Removal::Reservation(..))) {
            self.reserve_afresh(op);
        } else if !has(|removal| matches!(removal, Removal::Fence(..) | Removal::Lock(_) | Removal::Check(..))) {
            self.own(op);
        }
        if let Some((result, found, value)) = prediction {
            if self.code.iter().all(|instruction| instruction.op.output() != Some(found)) {
                self.scaffold(Op::Assign { to: found, value: Expr::Register(result) });
            }
            self.scaffold(Op::Assign { to: result, value: Expr::Constant(value) });
        }
        self.splice();
    }

    /// Gives the register for the access's true result, which the thread checks at its end. In a loop, only the
    /// runs that make the access once are kept: for a spin loop, its last iteration.
    fn predict(&mut self, op: &mut Op, value: Value) -> Reg {
        let found = self.add_register(value);
        if let Op::Load { to: result, .. } | Op::StoreExclusive { status: result, .. } = op {
            *result = found;
        }
        if flow::loops(self.thread) {
            let is_first = self.add_register(Value::Int(1));
            self.scaffold(Op::Assume(Expr::Register(is_first)));
            self.scaffold(Op::Assign { to: is_first, value: Expr::int(0) });
        }
        let check = Op::Assume(Expr::binary(BinaryOp::Equal, Expr::Register(found), Expr::Constant(value)));
        self.thread.code.push(Instruction { op: check, statement: self.copy });
        found
    }

    fn split(&mut self, op: Op, ordering: Ordering) {
        let Op::Atomic { to, address, update, .. } = op else { return self.own(op) };
        let [of_load, of_store] = halves(ordering);
        if ordering.fenced {
            self.scaffold(Op::FULL_FENCE);
        }
        self.own(Op::Load { to, address: address.clone(), ordering: of_load, exclusive: false });
        if let Some(test) = update.only_if {
            let past_the_store = self.code.len() as Pc + 2;
            self.scaffold(Op::Branch { test: Expr::unary(UnaryOp::Not, test), target: past_the_store });
        }
        self.own(Op::Store { address, value: update.value, ordering: of_store });
        if ordering.fenced {
            self.scaffold(Op::FULL_FENCE);
        }
    }

    /// A reservation that is taken just before the store says nothing of what the thread read earlier. The store
    /// can still fail, which a plain one could not.
    fn reserve_afresh(&mut self, op: Op) {
        if let Some(address) = op.address().cloned() {
            let to = self.add_register(Value::ZERO);
            self.scaffold(Op::Load { to, address, ordering: Ordering::PLAIN, exclusive: true });
        }
        self.own(op);
    }

    fn splice(self) {
        fn target(instruction: &mut Instruction) -> Option<&mut Pc> {
            if let Op::Branch { target, .. } | Op::Jump(target) = &mut instruction.op { Some(target) } else { None }
        }
        let Replacement { thread, pc, mut code, .. } = self;
        let later = thread.code.iter_mut().filter_map(target).filter(|target| **target > pc);
        later.for_each(|target| *target = *target + code.len() as Pc - 1);
        code.iter_mut().filter_map(target).for_each(|target| *target += pc);
        thread.code.splice(usize::from(pc)..=usize::from(pc), code);
    }
}
