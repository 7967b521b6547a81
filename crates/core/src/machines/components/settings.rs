//! The settings that pick a chain of components.

use serde::{Deserialize, Serialize};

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
