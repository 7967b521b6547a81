//! No thin air on `cpp20`: `acyclic addr | data | ctrl | rf`.
//!
//! Threads run in order, so a cycle can close only at an early store. Each value carries the early
//! stores that it rests on, and a thread cannot make good one that rests on itself.

use alloc::vec::Vec;

use super::bits::Bits;
use super::moves::Access;
use super::state::State;
use crate::impl_pack;
use crate::program::{Dialect, Op, Pc, Program, Reg, Thread, ThreadId};

/// What a thread's registers and control flow rest on. It is empty unless some store is early.
#[derive(Clone, Debug, Default)]
pub(super) struct Dependencies {
    /// By register.
    registers: Vec<Dependency>,
    /// By the instruction at which the dependency ends.
    control: Vec<Dependency>,
}
impl_pack!(Dependencies { registers, control });

#[derive(Clone, Debug, Default)]
struct Dependency {
    key: u16,
    rests_on: Bits,
}
impl_pack!(Dependency { key, rests_on });

/// The end of a control dependency that lasts as long as its thread.
pub(super) const FOR_EVER: Pc = Pc::MAX;

/// The first instruction that does not depend on the test at `pc`. In a `C` litmus test, as in
/// herd7, that is the one after the test's `if` or loop.
pub(super) fn end_of_control(program: &Program, thread: &Thread, pc: Pc) -> Pc {
    if program.dialect != Dialect::C || !matches!(thread.op(pc), Some(Op::Branch { .. })) {
        return FOR_EVER;
    }
    // The code is structured, so the statement ends where no jump from inside it goes further.
    let mut end = pc + 1;
    let mut next = pc;
    while let Some(op) = thread.op(next).filter(|_| next < end) {
        end = op.successors(next).fold(end, Pc::max);
        next += 1;
    }
    end
}

fn entry(list: &mut Vec<Dependency>, key: u16) -> &mut Bits {
    let place = list.partition_point(|entry| entry.key < key);
    if list.get(place).is_none_or(|entry| entry.key != key) {
        list.insert(place, Dependency { key, rests_on: Bits::default() });
    }
    &mut list[place].rests_on
}

impl Dependencies {
    fn add_register(&self, register: Reg, set: &mut Bits) {
        self.registers.iter().filter(|entry| entry.key == register).for_each(|entry| set.join(&entry.rests_on));
    }

    /// What the registers that an instruction reads rest on.
    pub fn of_inputs(&self, op: &Op) -> Bits {
        let mut set = Bits::default();
        if !self.registers.is_empty() {
            op.each_input(&mut |register| self.add_register(register, &mut set));
        }
        set
    }

    pub fn of_control(&self) -> Bits {
        let mut set = Bits::default();
        self.control.iter().for_each(|entry| set.join(&entry.rests_on));
        set
    }

    /// What an access rests on, apart from the store that it reads.
    pub fn of_access(&self, op: &Op, writes: bool) -> Bits {
        let mut set = self.of_control();
        match op {
            // A compare-exchange that fails has no use for its new value.
            Op::Atomic { to, address, update, .. } if !writes => {
                for expr in update.only_if.iter().chain([address]) {
                    expr.each_register(&mut |register| {
                        if register != *to {
                            self.add_register(register, &mut set);
                        }
                    });
                }
            }
            _ => set.join(&self.of_inputs(op)),
        }
        set
    }

    pub fn set_register(&mut self, register: Reg, rests_on: Bits) {
        if rests_on.is_empty() {
            self.registers.retain(|entry| entry.key != register);
        } else {
            *entry(&mut self.registers, register) = rests_on;
        }
    }

    /// Makes everything before the instruction `end` rest on more.
    pub fn add_control(&mut self, end: Pc, rests_on: &Bits) {
        if !rests_on.is_empty() {
            entry(&mut self.control, end).join(rests_on);
        }
    }

    /// Whether all that the thread has yet to do rests on a store.
    pub fn always_rests_on(&self, place: usize) -> bool {
        self.control.last().is_some_and(|entry| entry.key == FOR_EVER && entry.rests_on.contains(place))
    }

    /// Ends the control dependencies that do not reach `pc`.
    #[inline]
    pub fn arrive(&mut self, pc: Pc) {
        self.control.retain(|entry| entry.key > pc);
    }

    pub fn keep_registers(&mut self, is_live: impl Fn(Reg) -> bool) {
        self.registers.retain(|entry| is_live(entry.key));
    }

    pub fn each_set(&mut self, visit: &mut dyn FnMut(&mut Bits)) {
        for list in [&mut self.registers, &mut self.control] {
            list.retain_mut(|entry| {
                visit(&mut entry.rests_on);
                !entry.rests_on.is_empty()
            });
        }
    }
}

impl State {
    /// The early stores that an access rests on.
    pub(super) fn rests_on(&self, id: ThreadId, op: &Op, access: &Access) -> Bits {
        let mut rests_on = self.thread(id).dependencies.of_access(op, access.write.is_some());
        if access.reads {
            rests_on.join(&self.history[access.previous].rests_on);
        }
        rests_on
    }

    /// Whatever rested on the store at `place`, which is early no more, now rests on what it does.
    pub(super) fn pass_on_dependencies(&mut self, place: usize, rests_on: &Bits) {
        self.each_dependency(&mut |set| {
            if set.contains(place) {
                set.set(place, false);
                set.join(rests_on);
            }
        });
    }
}
