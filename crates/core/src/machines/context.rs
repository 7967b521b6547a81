//! What every built-in machine is set up with.

use alloc::rc::Rc;

use crate::flow::Flow;
use crate::machine::limits::Limits;
use crate::program::Program;

/// A program, what is known of it, and whether a person or a search is running it.
#[derive(Clone, Debug)]
pub(crate) struct Context {
    pub program: Rc<Program>,
    pub flow: Flow,
    /// The bounds of the search; none for a person, who may spin and fill buffers at will. A state
    /// that a person reached is also a state of the searching machine, and the steps mean the same.
    pub search: Option<Limits>,
}

impl Context {
    pub fn new(program: Rc<Program>, search: Option<Limits>) -> Context {
        Context { flow: Flow::of(&program), program, search }
    }
}
