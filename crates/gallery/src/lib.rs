//! The example programs that Fencepost bundles: litmus tests, locks and lock-free algorithms, each with
//! the memory models on which it goes wrong.
//!
//! Find one by its name, and hand its source to `fencepost-answers` or `fencepost-syntax`:
//!
//! ```
//! let example = fencepost_gallery::named("SB").expect("store buffering is bundled");
//! assert!(example.source.contains("exists"));
//! assert_eq!(example.model, "tso");
//! ```
//!
//! Or pick those that tell two models apart, to test a tool of your own:
//!
//! ```
//! use fencepost_gallery::Example;
//!
//! let allows = |example: &Example, model| example.allowed_on().any(|allowing| allowing == model);
//! let needs_pso = fencepost_gallery::all().iter().filter(|example| allows(example, "pso") && !allows(example, "tso"));
//! assert!(needs_pso.map(|example| example.name).any(|name| name == "MP"));
//! ```

#![warn(missing_docs)]

mod catalogue;

/// A bundled program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// What links and the gallery call it.
    pub name: &'static str,
    /// The heading that it stands under.
    pub group: &'static str,
    /// One sentence on what it shows.
    pub about: &'static str,
    /// Its text.
    pub source: &'static str,
    /// The built-in model that shows it best.
    pub model: &'static str,
    allowed: &'static str,
}

impl Example {
    /// The built-in models on which its `exists` can be met, its `forbidden` or `forall` broken, or
    /// a run of it fault or hang.
    pub fn allowed_on(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.allowed.split_whitespace()
    }
}

/// Every example, with the members of a group together.
pub fn all() -> &'static [Example] {
    catalogue::ALL
}

/// The example with this name.
pub fn named(name: &str) -> Option<&'static Example> {
    all().iter().find(|example| example.name == name)
}
