//! Text to programs and back: the native language, herd's files, model files and links.

mod diagnostic;
#[doc(hidden)]
pub mod examples;
#[doc(hidden)]
pub mod herd;
#[doc(hidden)]
pub mod repair;

pub use diagnostic::Diagnostic;
