//! "Why did I never see this on x86?": what a language allows, and that processor hides.

use fencepost_core::program::{Dialect, Op};
use fencepost_core::{Model, Program, Value};
use serde::{Deserialize, Serialize};

use crate::models::{self, NamedModel};
use crate::verdict::Verdict;
use crate::words::{final_state, listed};

/// Something that a search can find.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Behaviour {
    FinalState(Vec<Value>),
    Failure(Verdict),
}

/// A behaviour that the language allows, and that x86 is proved never to show.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct HiddenOnX86 {
    pub behaviour: Behaviour,
    /// Whether each of [`other_processors`] shows it; none if that is not known.
    shown: [Option<bool>; 2],
}

/// The model of C++ and Rust.
pub fn language() -> &'static NamedModel {
    models::default_for(Dialect::C)
}

pub fn x86() -> &'static NamedModel {
    models::default_for(Dialect::X86_64)
}

fn other_processors() -> [&'static NamedModel; 2] {
    [Dialect::AArch64, Dialect::RiscV].map(models::default_for)
}

/// Whether a program was written for a language's model, so that a compiler stands between it and a processor.
pub fn has_orderings(program: &Program) -> bool {
    let mut ops = program.threads.iter().flat_map(|thread| &thread.code).map(|instruction| &instruction.op);
    !program.plain_objects.is_empty() || ops.any(Op::has_memory_order)
}

impl HiddenOnX86 {
    /// The first of the candidates that is hidden. `shows` says whether a model has a behaviour, if that is known.
    pub fn find(
        mut candidates: impl Iterator<Item = Behaviour>,
        shows: impl Fn(Model, &Behaviour) -> Option<bool>,
    ) -> Option<HiddenOnX86> {
        let behaviour = candidates.find(|behaviour| {
            shows(language().model, behaviour) == Some(true) && shows(x86().model, behaviour) == Some(false)
        })?;
        let shown = other_processors().map(|processor| shows(processor.model, &behaviour));
        Some(HiddenOnX86 { behaviour, shown })
    }

    /// Whether it is a matter of ordering, so that `why-not` on x86 has more to say.
    pub fn is_reordering(&self) -> bool {
        self.behaviour != Behaviour::Failure(Verdict::Race)
    }

    /// The answer, in a few sentences.
    pub fn explanation(&self, program: &Program) -> String {
        let what = match &self.behaviour {
            Behaviour::FinalState(values) => final_state(program, values),
            Behaviour::Failure(Verdict::Race) => {
                return "A data race is the language's notion: a processor just runs the loads and stores that it is \
                        given. But a compiler may assume that there is no race, so it can break this program on x86 too."
                    .to_owned();
            }
            Behaviour::Failure(Verdict::Assertion | Verdict::Memory | Verdict::Bounded | Verdict::Ok) => {
                "a run that fails".to_owned()
            }
            Behaviour::Failure(verdict @ (Verdict::Deadlock | Verdict::Hang)) => format!("a {}", verdict.name()),
        };
        format!(
            "{} allows {what}. It cannot happen on x86 ({}), where every load is an acquire, every store a release \
             and every read-modify-write a full fence, and a store reaches all other threads together. {}",
            models::title(language()),
            models::title(x86()),
            self.elsewhere()
        )
    }

    fn elsewhere(&self) -> String {
        let titles = |answer: bool| -> Vec<String> {
            let processors = other_processors().into_iter().zip(self.shown);
            processors.filter(|(_, shown)| *shown == Some(answer)).map(|(model, _)| models::title(model)).collect()
        };
        match (&titles(true)[..], &titles(false)[..]) {
            ([], []) => "A compiler or another processor may still bring it about.".to_owned(),
            ([], hiding) => format!(
                "It is hidden on {} too, but a compiler or another processor may still bring it about.",
                listed(hiding)
            ),
            (showing, _) => {
                format!("It can happen on {}, and a compiler may bring it about anywhere.", listed(showing))
            }
        }
    }
}
