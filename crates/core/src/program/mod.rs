//! The one form that every program takes, whatever text it came from.

mod evaluate;
mod expr;
mod instruction;
mod ordering;
mod value;

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use serde::{Deserialize, Serialize};

pub(crate) use evaluate::Request;
pub use expr::{BinaryOp, Expr, UnaryOp};
pub use instruction::{Instruction, Op, Update};
pub use ordering::{Kinds, MemoryOrder, Ordering};
#[doc(hidden)]
pub use value::TrapClass;
pub use value::{Trap, Value};

/// A thread's place in [`Program::threads`].
pub type ThreadId = u8;
/// A register's place in [`Thread::registers`].
pub type Reg = u16;
/// One cell of memory: its place in [`Program::memory`].
pub type Loc = u16;
/// A lock's place in [`Program::locks`].
pub type LockId = u16;
/// An instruction's place in [`Thread::code`]. One past the last is the thread's end.
pub type Pc = u16;

/// The most threads in a program: a set of threads is one machine word.
pub const MAX_THREADS: usize = 64;

/// Threads, the memory that they share, and the question asked of them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Program {
    /// What the test is called.
    pub name: String,
    /// The instruction set that it was written in.
    pub dialect: Dialect,
    /// The named pieces of memory, in the order of their cells.
    pub objects: Vec<Object>,
    /// Every cell's first value.
    pub memory: Vec<Value>,
    /// The locks' names. A lock is not a cell, though it may share a name with one.
    pub locks: Vec<String>,
    /// At most [`MAX_THREADS`] threads.
    pub threads: Vec<Thread>,
    /// What a final state shows, in the order shown.
    pub observed: Vec<Observed>,
    /// What only the filter reads.
    pub unshown: Vec<Observed>,
    /// Keeps the final states that meet it. Register `i` is item `i` of `observed`, then `unshown`.
    pub filter: Option<Expr>,
    /// The question asked of the final states.
    pub condition: Option<Condition>,
    /// The objects declared `plain`, by their place in `objects`. An access to one is not atomic unless it has an ordering.
    pub plain_objects: Vec<u16>,
}

/// The instruction set that a program was written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Dialect {
    /// Fencepost's own language.
    #[default]
    Native,
    /// 32-bit x86, in Intel's syntax.
    X86,
    /// 64-bit x86, in AT&T's syntax.
    X86_64,
    /// 64-bit Arm.
    AArch64,
    /// RISC-V.
    RiscV,
    /// herd's `C` litmus tests, in which a control dependency ends with its `if`.
    C,
}

/// A variable or an array. An address never leaves the object that it was taken from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Object {
    /// Its name in the source.
    pub name: String,
    /// Its cells.
    pub cells: Range<Loc>,
    /// Whether its cells are named by index.
    pub is_array: bool,
    /// How far apart its cells' addresses are: 1, or a size in bytes for machine code.
    pub stride: u8,
}

/// One processor's code.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Thread {
    /// Its name in the source.
    pub name: String,
    /// Its registers, named and temporary.
    pub registers: Vec<Register>,
    /// What it runs.
    pub code: Vec<Instruction>,
    /// What the person wrote, in source order.
    pub statements: Vec<Statement>,
    /// Whether it waits for an [`Op::Spawn`]. The others start with the program.
    pub is_spawned: bool,
    /// For each statement, what [`Model::prepare`](crate::Model::prepare) made of its orderings, if anything.
    #[doc(hidden)]
    pub compiled: Vec<String>,
}

/// A thread's private variable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Register {
    /// Its name in the source; none for a temporary.
    pub name: Option<String>,
    /// Its first value.
    pub initial: Value,
}

/// One line of a thread's listing: a simple statement, or the head, `else` or end of a block.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statement {
    /// The line as it is shown.
    pub text: String,
    /// Its bytes in the source.
    pub span: Range<usize>,
    /// Its line in the source, from 1.
    pub line: u32,
    /// How many blocks it stands in.
    pub depth: u16,
}

/// A part of a final state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Observed {
    /// A thread's register.
    Register(ThreadId, Reg),
    /// A cell of memory.
    Location(Loc),
}

/// A claim about the final states.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Condition {
    /// Of how many states it is claimed.
    pub quantifier: Quantifier,
    /// The test of one state. Register `i` is item `i` of [`Program::observed`].
    pub test: Expr,
}

/// Of how many final states a condition is claimed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Quantifier {
    /// At least one.
    Exists,
    /// None.
    Forbidden,
    /// All.
    Forall,
}

impl Condition {
    /// Whether a final state passes the test. One that the test cannot be worked out on does not.
    pub fn is_met_by(&self, state: &[Value]) -> bool {
        self.test.holds_of(state)
    }

    /// Whether a final state is the kind that a run is worth showing for: an example of `exists`,
    /// or a counterexample to `forbidden` or `forall`.
    pub fn is_witnessed_by(&self, state: &[Value]) -> bool {
        self.is_met_by(state) != (self.quantifier == Quantifier::Forall)
    }

    /// Whether the claim is true, given how many final states pass and fail the test.
    pub fn holds(&self, passing: usize, failing: usize) -> bool {
        match self.quantifier {
            Quantifier::Exists => passing > 0,
            Quantifier::Forbidden => passing == 0,
            Quantifier::Forall => failing == 0,
        }
    }
}

impl Thread {
    /// The line of the listing that an instruction came from.
    pub fn statement(&self, pc: Pc) -> &Statement {
        &self.statements[usize::from(self.code[usize::from(pc)].statement)]
    }

    /// The instruction at `pc`, or none at the thread's end.
    pub fn op(&self, pc: Pc) -> Option<&Op> {
        self.code.get(usize::from(pc)).map(|instruction| &instruction.op)
    }
}

impl Program {
    /// One thread.
    pub fn thread(&self, thread: ThreadId) -> &Thread {
        &self.threads[usize::from(thread)]
    }

    /// Every thread's number.
    pub fn thread_ids(&self) -> Range<ThreadId> {
        0..self.threads.len() as ThreadId
    }

    /// Every cell's number.
    pub fn locations(&self) -> Range<Loc> {
        0..self.memory.len() as Loc
    }

    /// The cell that an address names.
    pub fn locate(&self, address: Value) -> Result<Loc, Trap> {
        let Value::Address { object, offset } = address else {
            return Err(Trap::BadAddress(address));
        };
        let object = &self.objects[usize::from(object)];
        if offset == 0 {
            return Ok(object.cells.start);
        }
        let stride = i64::from(object.stride);
        let inside = offset % stride == 0 && (0..object.cells.len() as i64).contains(&(offset / stride));
        if inside { Ok(object.cells.start + (offset / stride) as Loc) } else { Err(Trap::BadAddress(address)) }
    }

    /// The place in [`Program::objects`] of the object that holds a cell.
    fn object_of(&self, location: Loc) -> usize {
        self.objects.partition_point(|object| object.cells.end <= location)
    }

    /// Whether it is written in C's terms: with an ordering, or with a location that is not atomic.
    #[doc(hidden)]
    pub fn has_memory_orders(&self) -> bool {
        let mut ops = self.threads.iter().flat_map(|thread| &thread.code).map(|instruction| &instruction.op);
        self.dialect == Dialect::C || !self.plain_objects.is_empty() || ops.any(Op::has_memory_order)
    }

    /// What a language's model takes an access to a cell for.
    pub fn memory_order(&self, ordering: Ordering, location: Loc) -> MemoryOrder {
        ordering.memory_order().unwrap_or_else(|| {
            let is_plain = self.plain_objects.contains(&(self.object_of(location) as u16));
            if is_plain { MemoryOrder::NonAtomic } else { MemoryOrder::Relaxed }
        })
    }

    /// A cell's name: `x`, or `a[2]`.
    pub fn location_name(&self, location: Loc) -> String {
        let object = &self.objects[self.object_of(location)];
        if object.is_array {
            format!("{}[{}]", object.name, location - object.cells.start)
        } else {
            object.name.clone()
        }
    }

    /// A value as a final state prints it: a number, or the name of the location that it points to.
    pub fn value_name(&self, value: Value) -> String {
        match (value, self.locate(value)) {
            (Value::Int(number), _) => number.to_string(),
            (_, Ok(location)) => self.location_name(location),
            (Value::Address { object, offset }, Err(_)) => {
                format!("{}{offset:+}", self.objects[usize::from(object)].name)
            }
        }
    }

    /// A value as a sentence or a drawing shows it: `3`, or `&x`.
    pub fn value_text(&self, value: Value) -> String {
        let sign = if matches!(value, Value::Int(_)) { "" } else { "&" };
        format!("{sign}{}", self.value_name(value))
    }

    /// A cell with a value, as `x = 1`.
    pub fn assignment_text(&self, location: Loc, value: Value) -> String {
        format!("{} = {}", self.location_name(location), self.value_text(value))
    }

    /// A part of a final state, as `0:r1` or `x`.
    pub fn observed_name(&self, observed: Observed) -> String {
        match observed {
            Observed::Register(thread, register) => {
                let name = self.thread(thread).registers[usize::from(register)].name.as_deref();
                format!("{thread}:{}", name.unwrap_or("?"))
            }
            Observed::Location(location) => self.location_name(location),
        }
    }

    /// Everything that is read from a final state: what is shown, then what only the filter reads.
    pub fn inspected(&self) -> impl Iterator<Item = Observed> + '_ {
        self.observed.iter().chain(&self.unshown).copied()
    }
}
