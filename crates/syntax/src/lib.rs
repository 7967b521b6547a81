//! Text to programs and back: the native language, herd's files, model files and links.
//!
//! ```
//! let parsed = fencepost_syntax::parse("thread P0 { x = 1 }\nthread P1 { r1 = x }\nexists r1 == 1")?;
//! assert_eq!(parsed.program.threads.len(), 2);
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
