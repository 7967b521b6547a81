//! Cuts the page's WebAssembly module into a first module, and parts that load on demand.
//!
//! The linker's relocations say exactly which functions and constants each function or constant
//! refers to, through vtables too. Whatever can be reached only through the parts' entries goes to
//! each part that reaches it, so no part needs another. Code outside a part can then come to run it
//! only by calling an entry, and there the first module keeps a stub.
//!
//! A part imports the first module's memory, tables and globals. Instantiating it writes its
//! constants to their addresses and its functions to their slots. `web/js/parts.js` does that.

mod cuts;
mod graph;
mod module;
mod plan;
mod write;

use anyhow::{Context, Result};

/// The first module and the parts, each with its name.
///
/// `cuts` is the text of `web/parts.txt`, `linked` is the linker's output with its relocations, and
/// `bound` is what wasm-bindgen has made of that, with the functions' names left mangled.
pub fn split(cuts: &str, linked: &[u8], bound: &[u8]) -> Result<Vec<(String, Vec<u8>)>> {
    let linked = module::Module::parse(linked).context("reading the linker's module")?;
    let bound = module::Module::parse(bound).context("reading wasm-bindgen's module")?;
    let plan = plan::Plan::new(&graph::Graph::new(&linked)?, &cuts::parse(cuts)?)?;
    write::modules(&bound, &plan)
}
