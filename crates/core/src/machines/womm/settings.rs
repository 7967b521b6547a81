//! The choice between WOMM and Location Consistency.

use serde::{Deserialize, Serialize};

/// The two machines of the WOMM paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Womm {
    /// `womm`: issue and commit are separate steps.
    OutOfOrder,
    /// `lc`: each issue is followed at once by its commit.
    InOrder,
}
