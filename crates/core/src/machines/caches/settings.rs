//! The settings that pick a machine with caches.

use serde::{Deserialize, Serialize};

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
