//! The built-in machines, a folder for each family, and the parts that they share.

mod agents;
pub mod caches;
mod compile;
pub mod components;
mod context;
mod cursor;
pub mod family;
mod in_order;
pub mod language;
mod locks;
mod processor;
pub mod promising;
mod reservations;
pub mod rules;
pub(crate) mod support;
pub mod womm;

pub(crate) use compile::compile;
pub(crate) use context::Context;
pub(crate) use cursor::{Cursor, prospect_of};
