//! The bundled programs.

pub use fencepost_gallery::{Example, all, named};
