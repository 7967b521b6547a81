//! Lays out a run's execution graph and its pomsets, and writes them as SVG, DOT, TikZ or text.
//!
//! [`graph`] and [`pomsets`] each give a [`Figure`]: boxes and arrows with their coordinates, for the
//! page to draw. [`Figure::write`] makes a file of one.
//!
//! The crate serves Fencepost's own page and command line, and may change in any release.

#![warn(missing_docs)]

mod figure;
mod geometry;
mod graph;
mod layout;
mod pomsets;
mod style;
mod write;

pub use figure::{Edge, Figure, Heading, Node};
pub use geometry::{Arrow, FONT_SIZE, LABEL_FONT_SIZE, Point, Rect};
pub use graph::{GraphOptions, graph};
pub use pomsets::{happens_before, pomset, pomsets};
pub use style::{Pen, meaning};
pub use write::Format;

/// The title of a figure of a program: "SB: execution graph".
fn title(program: &fencepost_core::Program, subject: &str) -> String {
    if program.name.is_empty() { subject.to_string() } else { format!("{}: {subject}", program.name) }
}
