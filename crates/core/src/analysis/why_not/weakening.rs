//! The rules and components of a model that can stop an outcome, and the model without them.

use alloc::vec::Vec;

use crate::machines::family::Rule;
use crate::model::Model;

/// One setting of a model, made weaker.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Weakening {
    /// Its place among the rules of the model's family.
    index: usize,
    pub rule: Rule,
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
}
