//! Lays out a run's execution graph and its pomsets, and writes them as SVG, DOT, TikZ or text.
//!
//! [`graph`] and [`pomsets`] each give a [`Figure`]: boxes and arrows with their coordinates, for the
//! page to draw. [`Figure::write`] makes a file of one.
//!
//! # From a run to a file
//!
//! A figure shows the steps that a [`Run`](fencepost_core::Run) has taken. This one finds the run of store buffering
//! in which both threads read 0, and writes its graph.
//!
//! ```
//! use std::rc::Rc;
//!
//! use fencepost_core::{Options, Run, Search, Value};
//! use fencepost_figures::{Format, GraphOptions, graph};
//!
//! let source = "thread { x = 1; r1 = y }\nthread { y = 1; r2 = x }\nexists r1 == 0 && r2 == 0";
//! let program = Rc::new(fencepost_syntax::parse(source).unwrap().program);
//! let tso = fencepost_syntax::models::named("tso").unwrap().model;
//!
//! let search = Search::new(&program, tso, Options::default()).finish();
//! let witness = search.witness_of(&[Value::ZERO, Value::ZERO]).unwrap();
//! let mut run = Run::new(&program, tso);
//! run.replay(&search.steps_to(witness).unwrap()).unwrap();
//!
//! let figure = graph(&run, &GraphOptions::default());
//! assert!(figure.write(Format::Svg).starts_with("<svg"));
//! assert!(figure.write(Format::Text).contains("These edges make a cycle, which SC forbids"));
//! ```
//!
//! # Drawing it yourself
//!
//! Everything in a figure has its place in whole pixels, and each arrow gives its SVG paths. A graph grows with its
//! run, and no node moves as it does.
//!
//! ```
//! # use std::rc::Rc;
//! # use fencepost_core::{Model, Run};
//! # use fencepost_figures::{GraphOptions, Pen, graph};
//! let program = Rc::new(fencepost_syntax::parse("thread { x = 1; r1 = x }").unwrap().program);
//! let mut run = Run::new(&program, Model::SC);
//! while let Some(&step) = run.enabled().first() {
//!     run.take(step).unwrap();
//! }
//!
//! let figure = graph(&run, &GraphOptions::default());
//! let [store, load] = &figure.nodes[..] else { panic!("one node for each access") };
//! assert_eq!([&store.label, &load.label], ["W x = 1", "R x = 1"]);
//! assert!(store.area.max().y < load.area.min().y);
//!
//! for edge in &figure.edges {
//!     let colour = Pen::of(edge.relation).colour;
//!     println!(r##"<path d="{}" stroke="#{colour:06x}" fill="none"/>"##, edge.arrow.line_path());
//! }
//! ```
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
