//! The questions that follow "what can happen?". Each is asked through [`Search`](crate::Search) and
//! [`Run`](crate::Run), so it works on every model, and each is an [`Inquiry`]: it runs on a budget,
//! and its answer is exact or names its bound.
//!
//! Ask [`Model::refusal`](crate::Model::refusal) first, as for a search.

mod cheapest;
pub mod compare;
pub mod expect;
pub mod fix;
mod inquiry;
pub mod races;
mod reorderings;
mod site;
mod target;
pub mod why_not;

use alloc::string::String;

pub use inquiry::{Effort, Inquiry};
pub use reorderings::{Reordering, reorderings};
pub use site::{Access, Site, has_plain_data, state_text};

use crate::model::Model;
use crate::program::Program;

/// A model, and what a sentence calls it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Named {
    pub name: String,
    pub model: Model,
}

/// A program together with the text that it was read from.
#[derive(Clone, Debug)]
pub struct Written {
    pub source: String,
    pub program: Program,
}

/// Writes a program out and reads it back, so that a run can be given for text that a person can
/// open. None if the language cannot say it.
pub type Reprint = fn(&Program) -> Option<Written>;
