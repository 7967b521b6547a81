//! The table of ordering rules that picks a rule machine.

use serde::{Deserialize, Serialize};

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
