//! Weak memory models as machines to step, explore and question.
//!
//! Data flows one way. A [`Program`] and a [`Model`] make a [`Machine`]. A [`Run`] steps the machine
//! by hand, and a [`Search`] finds all that it can do. What a run did is an
//! [`Execution`](execution::Execution), which has a graph and a sentence for each step.
//!
//! The crate needs only `alloc`, and knows no text format: `fencepost-syntax` reads programs and
//! names the built-in models. Items hidden from these pages serve Fencepost's own page and command
//! line, and may change in any release.

#![no_std]
#![warn(missing_docs)]

extern crate alloc;

#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod execution;
pub mod explore;
mod flow;
pub mod machine;
#[doc(hidden)]
pub mod machines;
pub mod model;
pub mod program;
mod run;

#[doc(hidden)]
pub use alloc::vec::Vec as __Vec;

pub use explore::{Bound, Limits, Options, Report, Search};
pub use machine::{Machine, Status, Step};
pub use model::Model;
pub use program::{Program, Value};
pub use run::{NotEnabled, Offer, Run};
