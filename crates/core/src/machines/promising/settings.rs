//! The choice of architecture.

use serde::{Deserialize, Serialize};

/// A multicopy-atomic architecture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Architecture {
    /// ARMv8-A.
    ArmV8,
    /// RISC-V's RVWMO.
    RiscV,
}
