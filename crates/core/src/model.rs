//! Models: a family of machines, and the settings that pick one of it.

use alloc::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::explore::Limits;
use crate::machine::Machine;
use crate::machines::{Context, caches, components, promising, rules, womm};
use crate::program::Program;

/// A memory model. The built-in ones have names, which `fencepost-syntax` knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Model {
    /// The machine that a table of ordering rules generates.
    Rules(Rules),
    /// WOMM, or Location Consistency.
    Womm(Womm),
    /// A store with a cache for each processor.
    Caches(Caches),
    /// A chain of components.
    Components(Chain),
    /// Today's hardware.
    Hardware(Architecture),
}

/// A table of ordering rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rules {
    /// When a load stays before a later load.
    pub load_load: Order,
    /// When a load stays before a later store.
    pub load_store: Order,
    /// When a store stays before a later load. Only under `Never` can a load bypass memory, and
    /// take its value from its own processor's buffer.
    pub store_load: Order,
    /// When a store stays before a later store.
    pub store_store: Order,
    /// How a store becomes visible.
    pub stores: Stores,
    /// Whether a load stays before a later load whose address depends on it.
    pub dependencies: bool,
    /// Whether a full fence also waits until all can see every store that its processor can see.
    pub cumulative: bool,
}

/// When two accesses of one thread keep their order. Stronger is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    /// They need not.
    Never,
    /// When they go to one location.
    SameLocation,
    /// Always.
    Always,
}

/// How a store becomes visible. Stronger is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stores {
    /// To one processor at a time, and each may see a location's stores in an order of its own.
    Independent,
    /// To one processor at a time, but all see a location's stores in one order.
    Coherent,
    /// To all processors at once.
    Atomic,
}

/// The four classes of the rules paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Atomic stores, and no bypassing.
    Strong,
    /// Atomic stores, with bypassing.
    Weak,
    /// Stores that are not atomic.
    Weakest,
    /// Stores that are not atomic and plain loads that keep no order, so that a program gets its
    /// order from the strong accesses, acquire and release.
    Hybrid,
}

impl Class {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Class::Strong => "strong",
            Class::Weak => "weak",
            Class::Weakest => "weakest",
            Class::Hybrid => "hybrid",
        }
    }
}

impl Rules {
    /// Sequential consistency.
    pub const SC: Rules = Rules {
        load_load: Order::Always,
        load_store: Order::Always,
        store_load: Order::Always,
        store_store: Order::Always,
        stores: Stores::Atomic,
        dependencies: true,
        cumulative: false,
    };

    /// Whether a load may take its value from its own processor's buffer.
    pub fn bypasses(&self) -> bool {
        self.store_load == Order::Never
    }

    /// The class that the table falls in.
    pub fn class(&self) -> Class {
        match self.stores {
            Stores::Atomic if self.bypasses() => Class::Weak,
            Stores::Atomic => Class::Strong,
            _ if self.load_load == Order::Never => Class::Hybrid,
            _ => Class::Weakest,
        }
    }
}

/// The two machines of the WOMM paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Womm {
    /// `womm`: issue and commit are separate steps.
    OutOfOrder,
    /// `lc`: each issue is followed at once by its commit.
    InOrder,
}

/// The settings of a machine with caches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Caches {
    /// How a write reaches the other caches.
    pub protocol: Protocol,
    /// Whether the caches start empty, not with every location clean.
    pub cold: bool,
}

/// How a write reaches the other caches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Protocol {
    /// Their copies are updated.
    #[default]
    Update,
    /// The same, and a `release` waits only for its own cache's dirty lines.
    UpdateLocal,
    /// Their copies are invalidated.
    Invalidate,
}

/// The components between each processor and memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chain {
    /// Whether FutureRead is plugged in.
    pub future_read: bool,
    /// Whether WriteBuf is, and how.
    pub write_buffer: WriteBuffer,
    /// Whether SetRead is.
    pub set_read: bool,
    /// Whether a store that rests on an unpaid guess is kept from memory.
    pub dependencies: bool,
}

impl Chain {
    /// A processor wired straight to memory.
    pub const DIRECT: Chain =
        Chain { future_read: false, write_buffer: WriteBuffer::None, set_read: false, dependencies: true };
}

/// How many write buffers a processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum WriteBuffer {
    /// None.
    None,
    /// One.
    One,
    /// One for each location.
    PerLocation,
}

/// A multicopy-atomic architecture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Architecture {
    /// ARMv8-A.
    ArmV8,
    /// RISC-V's RVWMO.
    RiscV,
}

/// Something to do with a machine, whatever its type.
pub(crate) trait WithMachine {
    type Output;

    /// `build` sets the machine up for a search with these limits or, given none, for a person.
    fn with<M: Machine + 'static>(self, build: impl Fn(Option<Limits>) -> M + 'static) -> Self::Output;
}

impl Model {
    /// Sequential consistency.
    pub const SC: Model = Model::Rules(Rules::SC);

    /// Why this model cannot give an exact answer for a program, if it cannot: the source line, and the cause.
    pub fn refusal(&self, program: &Program) -> Option<(u32, alloc::string::String)> {
        match self {
            Model::Hardware(architecture) => promising::refusal(program, *architecture),
            _ => None,
        }
    }

    pub(crate) fn dispatch<W: WithMachine>(self, program: &Rc<Program>, work: W) -> W::Output {
        let program = Rc::clone(program);
        let context = move |limits| Context::new(Rc::clone(&program), limits);
        match self {
            Model::Rules(table) => work.with(move |limits| rules::machine(context(limits), table)),
            Model::Womm(variant) => work.with(move |limits| womm::machine(context(limits), variant)),
            Model::Caches(settings) => work.with(move |limits| caches::machine(context(limits), settings)),
            Model::Components(chain) => work.with(move |limits| components::machine(context(limits), chain)),
            Model::Hardware(architecture) => work.with(move |limits| promising::machine(context(limits), architecture)),
        }
    }
}
