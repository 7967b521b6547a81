//! Models: a family of machines, and the settings that pick one of it.

use alloc::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::machine::Machine;
use crate::machine::limits::Limits;
use crate::machines::{Context, caches, components, promising, rules, womm};
use crate::program::Program;

pub use crate::machines::caches::settings::{Caches, Protocol};
pub use crate::machines::components::settings::{Chain, WriteBuffer};
pub use crate::machines::promising::settings::Architecture;
pub use crate::machines::rules::settings::{Class, Order, Rules, Stores};
pub use crate::machines::womm::settings::Womm;

/// A memory model. The built-in ones have names, which `fencepost-syntax` knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Model {
    /// The machine that a table of ordering rules generates.
    Rules(Rules),
    /// WOMM, or Location Consistency.
    Womm(Womm),
    /// A store with a cache for each processor.
    Caches(Caches),
    /// A chain of components.
    Components(Chain),
    /// Today's hardware.
    Hardware(Architecture),
}

/// Something to do with a machine, whatever its type.
pub(crate) trait WithMachine {
    type Output;

    /// `build` sets the machine up for a search with these limits or, given none, for a person.
    fn with<M: Machine + 'static>(self, build: impl Fn(Option<Limits>) -> M + 'static) -> Self::Output;
}

impl Model {
    /// Sequential consistency.
    pub const SC: Model = Model::Rules(Rules::SC);

    /// Why this model cannot give an exact answer for a program, if it cannot: the source line, and the cause.
    pub fn refusal(&self, program: &Program) -> Option<(u32, alloc::string::String)> {
        match self {
            Model::Hardware(architecture) => promising::refusal(program, *architecture),
            _ => None,
        }
    }

    pub(crate) fn dispatch<W: WithMachine>(self, program: &Rc<Program>, work: W) -> W::Output {
        let program = Rc::clone(program);
        let context = move |limits| Context::new(Rc::clone(&program), limits);
        match self {
            Model::Rules(table) => work.with(move |limits| rules::machine(context(limits), table)),
            Model::Womm(variant) => work.with(move |limits| womm::machine(context(limits), variant)),
            Model::Caches(settings) => work.with(move |limits| caches::machine(context(limits), settings)),
            Model::Components(chain) => work.with(move |limits| components::machine(context(limits), chain)),
            Model::Hardware(architecture) => work.with(move |limits| promising::machine(context(limits), architecture)),
        }
    }
}
