//! The rules and components of a model that can stop an outcome, and the model without them.

use alloc::string::String;
use alloc::vec::Vec;

use crate::machines::family::Rule;
use crate::model::Model;

/// One setting of a model, made weaker.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Weakening {
    /// Its place among the rules of the model's family.
    index: usize,
    rule: Rule,
}

/// Every way to weaken one setting, the milder first.
pub(super) fn weakenings(model: Model) -> Vec<Weakening> {
    let all = model.rules().into_iter().enumerate().map(|(index, rule)| Weakening { index, rule });
    all.filter(|weakening| weakening.applied(model) != model).collect()
}

impl Weakening {
    /// `model` is of the family that the weakening came from.
    pub fn applied(self, model: Model) -> Model {
        model.without_rule(self.index)
    }

    /// For an order, whether its earlier and its later access are loads.
    pub fn pair(self) -> Option<[bool; 2]> {
        self.rule.pair
    }

    /// What the model does that the weaker one does not, to follow its name. `whose` is as "P0's".
    pub fn predicate(self, whose: &str) -> String {
        self.rule.predicate(whose)
    }
}
