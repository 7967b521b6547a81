//! What Fencepost's page and command line both do and say: the models, the gallery, verdicts,
//! repairs and their sentences.

#[doc(hidden)]
pub mod examples;
#[doc(hidden)]
pub mod models;
#[doc(hidden)]
pub mod questions;
#[doc(hidden)]
pub mod subject;
#[doc(hidden)]
pub mod trace;
#[doc(hidden)]
pub mod verdict;
#[doc(hidden)]
pub mod words;
