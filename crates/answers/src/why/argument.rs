//! The reasoning behind an explanation: why an outcome is incoherent, or which edges rule it out.

use fencepost_core::analysis::why_not::{Axiom, Chain, Demand, Incoherence, Link};
use fencepost_core::analysis::{Access, Site};
use serde::{Deserialize, Serialize};

use super::Asked;
use super::phrases::{owned, quoted};

/// A chain of edges, if there is one, and what follows from it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Argument {
    pub chain: Vec<ChainStep>,
    pub conclusion: String,
}

/// A statement in a chain, and the edge that leads to it. The first has no edge.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ChainStep {
    /// The edge's short name, such as `sw`.
    pub relation: String,
    /// The edge in words, such as "synchronises with".
    pub predicate: String,
    pub site: Site,
    /// The statement, with its thread if the step before was another's.
    pub subject: String,
}

impl From<String> for Argument {
    fn from(conclusion: String) -> Argument {
        Argument { chain: Vec::new(), conclusion }
    }
}

impl Argument {
    /// The chain as one sentence, and then the conclusion.
    pub fn prose(&self) -> String {
        let Some((start, rest)) = self.chain.split_first() else { return self.conclusion.clone() };
        let clauses: Vec<_> =
            rest.iter().map(|step| format!("{} ({}) {}", step.predicate, step.relation, step.subject)).collect();
        format!("{} {}. {}", start.subject, clauses.join(", which "), self.conclusion)
    }
}

impl Asked {
    pub(super) fn incoherence(&self, incoherence: &Incoherence) -> Argument {
        let program = &self.program;
        let location = program.location_name(incoherence.location);
        let holding = |value| program.assignment_text(incoherence.location, value);
        let does = |access: &Access| {
            let verb = if access.written.is_some() { "writes" } else { "reads" };
            format!(
                "{verb} {} (line {})",
                holding(access.written.or(access.read).unwrap_or_default()),
                access.site.line
            )
        };
        let name = |access: &Access| &program.thread(access.site.thread).name;
        let clause = |demand: &Demand| match demand {
            // One demand is a circle by itself only if a load reads a later store of its own thread.
            Demand::InTurn(load, store) if incoherence.demands.len() == 1 => {
                format!(
                    "{} {} from a store that it makes only later (line {})",
                    name(load),
                    does(load),
                    store.site.line
                )
            }
            Demand::InTurn(earlier, later) => format!("{} {} and then {}", name(earlier), does(earlier), does(later)),
            Demand::First(value) => format!("{location} starts as {}", program.value_text(*value)),
            Demand::Last(value, store) => {
                format!("{location} ends as {} although {} {}", program.value_text(*value), name(store), does(store))
            }
        };
        let mut demands: Vec<&Demand> = incoherence.demands.iter().collect();
        demands.sort_by_key(|demand| match demand {
            Demand::First(_) => 0,
            Demand::InTurn(..) => 1,
            Demand::Last(..) => 2,
        });
        let order = if self.model.model.descriptor().is_language { "modification order" } else { "order" };
        let clauses: Vec<_> = demands.into_iter().map(clause).collect();
        Argument::from(format!(
            "The stores to {location} have one {order}, which every thread's accesses follow, and none fits this: {}.",
            clauses.join("; ")
        ))
    }

    pub(super) fn chain(&self, chain: &Chain) -> Argument {
        let step = |(relation, predicate): (&str, String), access: &Access, is_same_thread: bool| ChainStep {
            relation: relation.to_owned(),
            predicate,
            site: access.site.clone(),
            subject: if is_same_thread { quoted(&access.site) } else { owned(&self.program, &access.site) },
        };
        let mut steps = vec![step(("", String::new()), &chain.start, false)];
        let mut last = &chain.start;
        for (link, next) in &chain.links {
            steps.push(step(self.link(*link, last), next, last.site.thread == next.site.thread));
            last = next;
        }
        let conclusion = match chain.axiom {
            Axiom::HappensBefore => {
                format!("So the first happens before the last, {}.", self.clash(&chain.start, last))
            }
            Axiom::RaceFreedom => "So the first happens before the last, and they do not race.".to_owned(),
            Axiom::SeqCst => {
                "That would be a cycle in the seq_cst order, which all seq_cst accesses and fences share.".to_owned()
            }
            Axiom::NoThinAir => {
                "That cycle could make a value out of thin air, so the no-thin-air rule forbids it.".to_owned()
            }
        };
        Argument { chain: steps, conclusion }
    }

    fn link(&self, link: Link, from: &Access) -> (&'static str, String) {
        match link {
            Link::SequencedBefore => ("sb", "is sequenced before".into()),
            Link::SynchronisesWith { is_through_sequence: false } => ("sw", "synchronises with".into()),
            Link::SynchronisesWith { is_through_sequence: true } => {
                ("sw", "through a release sequence synchronises with".into())
            }
            Link::ReadsFrom => ("rf", "would be read by".into()),
            Link::ModificationOrder => ("mo", "would be earlier in the modification order than".into()),
            Link::ReadsBefore => ("rb", format!("would read {}, and so come before", self.seen_by(from))),
        }
    }

    /// What a load reads, as "x = 0".
    fn seen_by(&self, load: &Access) -> String {
        load.location
            .zip(load.read)
            .map(|(location, value)| self.program.assignment_text(location, value))
            .unwrap_or_default()
    }

    /// What two accesses to one location cannot do, given that the first happens before the last.
    fn clash(&self, first: &Access, last: &Access) -> String {
        if first.written.is_none() && last.written.is_some() {
            format!(
                "and cannot read {} from that store or from one after it in the modification order",
                self.seen_by(first)
            )
        } else if last.read.is_some() {
            format!("which therefore cannot read the older {}", self.seen_by(last))
        } else {
            "and comes before it in the modification order too".to_owned()
        }
    }
}
