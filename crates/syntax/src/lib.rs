//! Text to programs and back: the native language, herd's files, model files and links.
//!
//! # Read a program
//!
//! [`parse`] takes the native language or one of herd's `.litmus` files, and tells them apart by the
//! first word. `fencepost-core` runs what it gives.
//!
//! ```
//! use fencepost_core::{Options, Search};
//! use fencepost_syntax::{models, parse};
//!
//! let source = "
//!     Initially x = y = 0
//!     P1        P2
//!     x = 1     y = 1
//!     r1 = y    r2 = x
//! ";
//! let program = parse(source)?.program.into();
//! let count = |name| {
//!     let model = models::named(name).unwrap().model;
//!     Search::new(&program, model, Options::default()).finish().report().outcomes.len()
//! };
//! assert_eq!((count("sc"), count("tso")), (3, 4));
//! # Ok::<(), fencepost_syntax::Diagnostic>(())
//! ```
//!
//! A file's bytes go through [`decode`] first, which takes UTF-16, a byte-order mark and any line ending.
//!
//! ```
//! let text = fencepost_syntax::decode(b"\xef\xbb\xbfX86 store\r\n{ }\r\n P0 ;\r\n MOV [x],$1 ;\r\nexists (x=1)")?;
//! assert_eq!(fencepost_syntax::parse(&text)?.program.name, "store");
//! # Ok::<(), fencepost_syntax::Diagnostic>(())
//! ```
//!
//! # Show what is wrong
//!
//! An error is a [`Diagnostic`], with a place, a cause and often a suggestion. So is each warning, about
//! text that reads but is probably a slip. Show the warnings beside any result.
//!
//! ```
//! use fencepost_syntax::parse;
//!
//! let error = parse("thread { fense }").unwrap_err();
//! assert_eq!(error.to_string(), "1:10: `fense` is not a statement; did you mean `fence`?");
//!
//! let source = "thread { flag = 1 }\nthread { r1 = flga }";
//! let warning = &parse(source)?.warnings[0];
//! assert_eq!((warning.line, &source[warning.span.clone()]), (2, "flga"));
//! # Ok::<(), fencepost_syntax::Diagnostic>(())
//! ```
//!
//! # Write a program
//!
//! [`print()`] writes a program's instructions, one to a line.
//!
//! ```
//! let program = fencepost_syntax::parse("thread Up { count++ }")?.program;
//! assert!(fencepost_syntax::print(&program).contains("r1 = count\n  count = r1 + 1"));
//! # Ok::<(), fencepost_syntax::Diagnostic>(())
//! ```
//!
//! # Models and links
//!
//! [`models`] has the built-in models by name, and reads model files. A [`link::Link`] holds a program, a
//! model and a run in the fragment of an address.
//!
//! ```
//! use fencepost_syntax::link::Link;
//! use fencepost_syntax::models;
//!
//! let edited = models::parse("base = 'tso'\n[rules]\nstore-store = 'same-location'")?;
//! assert_eq!(models::name_of(edited.model), Some("pso"));
//!
//! let mut link = Link::to_source("thread { x = 1 }");
//! link.model = Some(edited);
//! let opened = Link::open(&link.fragment());
//! assert!(opened.problems.is_empty() && opened.link == link);
//! # Ok::<(), fencepost_syntax::Diagnostic>(())
//! ```

mod diagnostic;
#[doc(hidden)]
pub mod herd;
mod highlight;
mod limits;
pub mod link;
pub mod models;
mod native;
mod text;
mod warnings;

use fencepost_core::program::Program;

pub use diagnostic::Diagnostic;
#[doc(hidden)]
pub use diagnostic::{QuickFix, Related};
#[doc(hidden)]
pub use highlight::{Token, TokenKind, highlight};
pub use limits::MAX_BYTES;
pub use native::print;
#[doc(hidden)]
pub use native::{FUNCTIONS, Layout, logged_condition};
pub use text::decode;
#[doc(hidden)]
pub use text::decode_any_size;

/// A program, and what in its text is probably a slip.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parsed {
    /// The program. Its name is empty if the text gives none.
    pub program: Program,
    /// The warnings, in source order.
    pub warnings: Vec<Diagnostic>,
}

/// Reads a program in the native language or one of herd's, told apart by the first word.
///
/// # Errors
/// The first thing that is not understood, or is past a limit.
pub fn parse(source: &str) -> Result<Parsed, Diagnostic> {
    limits::SIZE.check(source.len(), "", &(0..0))?;
    if herd::recognises(source) { herd::parse(source) } else { native::parse(source) }
}
