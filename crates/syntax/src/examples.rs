//! The bundled programs. Their files are in `static/examples`, which this crate reaches through its
//! `gallery` link so that a packaged crate holds a copy.

mod catalogue;
mod map;

pub use map::{map, map_text};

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
    /// one of its assertions fail.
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
