//! The example programs that Fencepost bundles. A link can name one, so they lie below the reader of links.
//!
//! ```
//! let example = fencepost_gallery::named("SB").expect("store buffering is bundled");
//! assert!(example.source.contains("exists"));
//! assert!(example.allowed_on().any(|model| model == "tso"));
//! ```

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
