//! Weak memory models as machines to step, explore and question.
//!
//! A [`Program`] and a [`Model`] make a [`Machine`]. A [`Search`] finds all that the machine can do, and a
//! [`Run`] steps it by hand.
//!
//! # Find every final state
//!
//! In store buffering each thread stores and then loads. Sequential consistency has three final
//! states. TSO has a fourth, in which both loads miss the stores.
//!
//! ```
//! use std::rc::Rc;
//! use fencepost_core::{Model, Options, Search};
//!
//! let text = "thread { x = 1; r1 = y }  thread { y = 1; r2 = x }";
//! let program = Rc::new(fencepost_syntax::parse(text).unwrap().program);
//! let tso = fencepost_syntax::models::named("tso").unwrap().model;
//!
//! let count = |model: Model| {
//!     assert_eq!(model.refusal(&program), None);
//!     let report = Search::new(&program, model, Options::default()).finish().report();
//!     assert_eq!(report.bound, None, "the search was complete");
//!     report.outcomes.len()
//! };
//! assert_eq!(count(Model::SC), 3);
//! assert_eq!(count(tso), 4);
//! ```
//!
//! # Step a run
//!
//! Whatever a search finds comes with a witness, whose steps a [`Run`] can take, undo and take again.
//!
//! ```
//! # use std::rc::Rc;
//! use fencepost_core::{Options, Run, Search, Value};
//!
//! let text = "thread { x = 1; r1 = y }  thread { y = 1; r2 = x }  exists r1 == 0 && r2 == 0";
//! let program = Rc::new(fencepost_syntax::parse(text).unwrap().program);
//! let tso = fencepost_syntax::models::named("tso").unwrap().model;
//!
//! let search = Search::new(&program, tso, Options::default()).finish();
//! let both_zero = vec![Value::Int(0), Value::Int(0)];
//! let steps = search.steps_to(search.witness_of(&both_zero).unwrap()).unwrap();
//!
//! let mut run = Run::new(&program, tso);
//! run.replay(&steps)?;
//! assert_eq!(run.outcome(), Some(both_zero));
//!
//! // Back at the start, each thread offers one step: its store.
//! run.seek(0);
//! assert_eq!(run.enabled().len(), 2);
//! # Ok::<(), fencepost_core::NotEnabled>(())
//! ```
//!
//! # Find a run that never ends
//!
//! A [`Report`] also holds faults, deadlocks and hangs. This reader can miss the flag's one pulse.
//!
//! ```
//! # use std::rc::Rc;
//! use fencepost_core::{Model, Options, Search};
//!
//! let text = "thread Writer { flag = 1; flag = 0 }  thread Reader { while flag == 0 { } }";
//! let program = Rc::new(fencepost_syntax::parse(text).unwrap().program);
//!
//! let report = Search::new(&program, Model::SC, Options::default()).finish().report();
//! let spin = &report.hangs[0].spins[0];
//! assert_eq!(program.thread(spin.thread).name, "Reader");
//! let (location, value) = spin.reads[0];
//! assert_eq!(program.assignment_text(location, value), "flag = 0");
//! ```
//!
//! # Search a little at a time
//!
//! A search can be put down and taken up, and one that is not complete names its [`Bound`].
//!
//! ```
//! # use std::rc::Rc;
//! use fencepost_core::{Bound, Model, Options, Search};
//!
//! let program = Rc::new(fencepost_syntax::parse("thread { while true { n = n + 1 } }").unwrap().program);
//! let mut options = Options::default();
//! options.limits.states = 5000;
//!
//! let mut search = Search::new(&program, Model::SC, options);
//! while !search.advance(100) {
//!     println!("{} states so far", search.states());
//! }
//! assert_eq!(search.bound(), Some(Bound::States(5000)));
//! ```
//!
//! # Go further
//!
//! To add a machine of your own, implement [`Machine`] and hand it to [`Search::on`] or [`Run::on`], as
//! `examples/one_slot.rs` does. To check and repair a test in a few lines, use `fencepost-answers`.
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
