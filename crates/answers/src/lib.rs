//! Checks and repairs small concurrent programs on weak memory models, as Fencepost's page and
//! command line do.
//!
//! # List what can happen
//!
//! A [`Checker`] takes a test's text, in Fencepost's language or one of herd's, and a model's name.
//! Here each thread stores and then loads. On x86's model, `tso`, both loads can miss the stores.
//!
//! ```
//! use fencepost_answers::Checker;
//!
//! let store_buffering = "
//!     thread P0 { x = 1; r1 = y }
//!     thread P1 { y = 1; r2 = x }
//!     exists r1 == 0 && r2 == 0";
//!
//! let on_sc = Checker::new(store_buffering, "sc")?.check();
//! assert_eq!(on_sc.final_states, ["r1=0 r2=1", "r1=1 r2=0", "r1=1 r2=1"]);
//! assert_eq!(on_sc.condition_holds, Some(false));
//!
//! let on_tso = Checker::new(store_buffering, "tso")?.check();
//! assert_eq!(on_tso.condition_holds, Some(true));
//! # Ok::<(), fencepost_answers::Error>(())
//! ```
//!
//! # Find a fault, and repair it
//!
//! The [`Verdict`] is the worst that any run does. A failure comes with its line, and with a run that shows it.
//! [`Checker::repair`] gives the same text with the cheapest change that makes it right.
//!
//! ```
//! use fencepost_answers::{Checker, Repair, Verdict};
//!
//! let message_passing = "\
//!     thread Writer { data = 42; flag = 1 }
//!     thread Reader { while flag == 0 { }; assert data == 42 }";
//!
//! let checker = Checker::new(message_passing, "pso")?;
//! let check = checker.check();
//! assert_eq!(check.verdict, Verdict::Assertion);
//! assert_eq!(check.line, Some(2));
//! assert!(check.steps.iter().any(|step| step.starts_with("Reader read data = 0")));
//!
//! let Repair::Found { source, .. } = checker.repair() else { panic!("a fence repairs it") };
//! assert!(source.contains("data = 42; fence(w, w); flag = 1"));
//! assert_eq!(Checker::new(&source, "pso")?.check().verdict, Verdict::Ok);
//! # Ok::<(), fencepost_answers::Error>(())
//! ```
//!
//! # Bounds and errors
//!
//! A search is complete, or says that it is not. What is not understood is refused, by line and cause.
//!
//! ```
//! use fencepost_answers::{Checker, Verdict};
//!
//! let counts_for_ever = Checker::new("thread { while true { n = n + 1 } }", "sc")?;
//! assert_eq!(counts_for_ever.max_states(1000).check().verdict, Verdict::Bounded);
//!
//! let error = Checker::new("thread { fense }", "sc").unwrap_err();
//! assert_eq!(error.to_string(), "1:10: `fense` is not a statement; did you mean `fence`?");
//! # Ok::<(), fencepost_answers::Error>(())
//! ```
//!
//! To step a machine by hand, or to search a little at a time, use `fencepost-core`. Items hidden from
//! these pages serve Fencepost's own page and command line, and may change in any release.

#![warn(missing_docs)]

mod checker;
#[doc(hidden)]
pub mod compare;
#[doc(hidden)]
pub mod examples;
#[doc(hidden)]
pub mod models;
#[doc(hidden)]
pub mod portability;
#[doc(hidden)]
pub mod races;
#[doc(hidden)]
pub mod repair;
#[doc(hidden)]
pub mod subject;
#[doc(hidden)]
pub mod trace;
#[doc(hidden)]
pub mod verdict;
#[doc(hidden)]
pub mod why;
#[doc(hidden)]
pub mod words;

pub use checker::{Check, Checker, Error, Repair};
#[doc(inline)]
pub use verdict::Verdict;
