//! A thread's registers, some of which depend on a load that has not happened.

use alloc::vec::Vec;

use crate::impl_pack;
use crate::program::{Expr, Loc, Op, Program, Reg, Value};

/// Each register's value, where it is known. Whatever would fault is not known either.
#[derive(Clone, Debug, Default)]
pub(super) struct Known {
    pub registers: Vec<Option<Value>>,
}
impl_pack!(Known { registers });

/// What a read-modify-write does, as far as is known.
pub(super) enum Written {
    Nothing,
    Value(Option<Value>),
    Perhaps,
}

impl Known {
    pub fn all(registers: &[Value]) -> Known {
        Known { registers: registers.iter().copied().map(Some).collect() }
    }

    pub fn set(&mut self, register: Reg, value: Option<Value>) {
        self.registers[usize::from(register)] = value;
    }

    fn knows(&self, expr: &Expr) -> bool {
        let mut is_known = true;
        expr.each_register(&mut |register| is_known &= self.registers[usize::from(register)].is_some());
        is_known
    }

    fn register(&self) -> impl Fn(Reg) -> Value {
        |register| self.registers[usize::from(register)].unwrap_or_default()
    }

    pub fn location(&self, program: &Program, op: &Op) -> Option<Loc> {
        op.address().filter(|address| self.knows(address))?;
        op.location(program, &self.register()).ok()?
    }

    pub fn value(&self, op: &Op) -> Option<Value> {
        op.operand().filter(|operand| self.knows(operand))?;
        op.value(&self.register()).ok()?
    }

    /// What an instruction writes over `old`, which its own register already holds.
    pub fn written(&self, op: &Op, old: Value) -> Written {
        let Op::Atomic { update, .. } = op else { return Written::Nothing };
        if !update.only_if.iter().all(|test| self.knows(test)) {
            return Written::Perhaps;
        }
        match op.updated(old, &self.register()) {
            Ok(None) => Written::Nothing,
            result => Written::Value(result.ok().flatten().filter(|_| self.knows(&update.value))),
        }
    }
}
