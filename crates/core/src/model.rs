//! Models: a family of machines, and the settings that pick one of it.
//!
//! This is the one list of the families. All else that is known of one, it says itself.

use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use crate::machine::Machine;
use crate::machine::limits::Limits;
pub use crate::machines::caches::settings::{Caches, Protocol};
pub use crate::machines::components::settings::{Chain, WriteBuffer};
use crate::machines::family::{Descriptor, Family, Guarantees, Mapping, Pair, Preset, Rule, Table, Weakener};
pub use crate::machines::language::settings::Language;
pub use crate::machines::promising::settings::Architecture;
pub use crate::machines::rules::settings::{Class, Order, Rules, Stores};
pub use crate::machines::womm::settings::Womm;
use crate::machines::{Context, compile, support};
use crate::program::{Kinds, Program};

/// Makes [`Model`], and all that goes through the families one by one, from the list below.
macro_rules! families {
    ($($(#[$comment:meta])* $variant:ident($settings:ty),)+) => {
        /// A memory model. The built-in ones have names, which `fencepost-syntax` looks up.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Model {
            $($(#[$comment])* $variant($settings),)+
        }

        /// Evaluates an expression with a model's settings, whichever [`Family`] they are.
        macro_rules! with_family {
            ($model:expr, $family:ident => $expression:expr) => {
                match $model {
                    $(Model::$variant($family) => $expression,)+
                }
            };
        }

        impl Model {
            /// The built-in models, family by family.
            #[doc(hidden)]
            pub fn presets() -> Vec<Preset<Model>> {
                let mut all = Vec::new();
                $(all.extend(<$settings>::PRESETS.iter().map(|preset| preset.map(Model::$variant)));)+
                all
            }

            /// The models that a model file's table starts from, when the file names no base.
            #[doc(hidden)]
            pub fn blanks() -> impl Iterator<Item = Model> {
                [$(<$settings>::BLANK.map(Model::$variant)),+].into_iter().flatten()
            }

            /// Hands its settings to a visitor. Unlike a `match` in another crate, this does not compile if a
            /// family is left out.
            #[doc(hidden)]
            pub fn accept<V, T>(self, visitor: V) -> T
            where
                $(V: Visitor<$settings, T>,)+
            {
                match self {
                    $(Model::$variant(settings) => <V as Visitor<$settings, T>>::visit(visitor, settings),)+
                }
            }
        }
    };
}

families! {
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
    /// C, C++ and Rust.
    Language(Language),
}

/// Makes a `T` of the settings `F` of one family, for [`Model::accept`].
#[doc(hidden)]
pub trait Visitor<F, T> {
    fn visit(self, settings: F) -> T;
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
    pub fn refusal(&self, program: &Program) -> Option<(u32, String)> {
        support::refusal(program).or_else(|| with_family!(*self, family => family.refusal(program)))
    }

    /// The program as this model runs it. On a processor, each of C's orderings becomes what a compiler
    /// would make of it. The statements stay as they are, but the instructions that a search or a run
    /// names are those of this program. Preparing it again changes nothing.
    pub fn prepare(self, program: &Rc<Program>) -> Rc<Program> {
        let map = |access, order| {
            let mapping = with_family!(self, family => family.mapping(access, order))?;
            let widen = |(before, after)| self.fence(before, after);
            Some(Mapping { before: mapping.before.map(widen), after: mapping.after.map(widen), ..mapping })
        };
        compile(program, &map).map_or_else(|| Rc::clone(program), Rc::new)
    }

    /// The plain facts about it.
    #[doc(hidden)]
    pub fn descriptor(self) -> Descriptor {
        with_family!(self, family => family.descriptor())
    }

    /// When a program has only its sequentially consistent final states on it.
    #[doc(hidden)]
    pub fn guarantees(self) -> Guarantees {
        with_family!(self, family => family.guarantees())
    }

    /// The settings that a model file can give, if it has any.
    #[doc(hidden)]
    pub fn table(&mut self) -> Option<Table<'_>> {
        with_family!(self, family => family.table())
    }

    /// Turns a switch of its table on or off. None if it has no such setting.
    #[doc(hidden)]
    pub fn switched(mut self, key: &str, is_on: bool) -> Option<Model> {
        let (_, setting) = self.table()?.settings.into_iter().find(|(known, _)| *known == key)?;
        setting.choose(usize::from(!is_on));
        Some(self)
    }

    /// The kinds that `fence(before, after)` orders on it.
    pub(crate) fn fence(self, before: Kinds, after: Kinds) -> (Kinds, Kinds) {
        with_family!(self, family => family.fence(before, after))
    }

    /// Whether it is known to keep a pair of plain accesses in order.
    pub(crate) fn keeps_order(self, pair: Pair) -> bool {
        with_family!(self, family => family.keeps_order(pair))
    }

    /// Every rule that a model of its family may have, the mildest to drop first.
    pub(crate) fn rules(self) -> Vec<Rule> {
        with_family!(self, family => weakeners(&family).iter().map(|weakener| weakener.rule).collect())
    }

    /// The model without the rule at this place in [`Model::rules`]. It is unchanged if it never had the rule.
    pub(crate) fn without_rule(mut self, index: usize) -> Model {
        with_family!(&mut self, family => (weakeners(family)[index].drop)(family));
        self
    }

    pub(crate) fn dispatch<W: WithMachine>(self, program: &Rc<Program>, work: W) -> W::Output {
        let program = self.prepare(program);
        with_family!(self, family => build(family, program, work))
    }

    /// The name of its family's folder, which is also that of the part of the page that holds its machine.
    #[doc(hidden)]
    pub fn family_folder(self) -> &'static str {
        let path = with_family!(self, family => core::any::type_name_of_val(&family));
        path.split("::").nth(2).unwrap_or(path)
    }
}

/// The one way in to a family's machine. The page is cut here, so it must stay a function of its own.
#[inline(never)]
fn build<F: Family, W: WithMachine>(family: F, program: Rc<Program>, work: W) -> W::Output {
    work.with(move |limits| family.machine(Context::new(Rc::clone(&program), limits)))
}

/// The machine of [`Model::SC`], for an analysis that watches its runs. Each instruction is one step of it.
pub(crate) fn sc_machine(program: &Rc<Program>, limits: Option<Limits>) -> impl Machine + use<> {
    Rules::SC.machine(Context::new(Rc::clone(program), limits))
}

fn weakeners<F: Family>(_: &F) -> &'static [Weakener<F>] {
    F::WEAKENERS
}
