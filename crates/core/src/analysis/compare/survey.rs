//! Tries every program, smallest first, on any number of models at once.

use alloc::collections::VecDeque;
use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;

use super::sketch::Sketch;
use crate::analysis::inquiry::Meter;
use crate::analysis::target::ends_as;
use crate::explore::Bound;
use crate::model::Model;
use crate::program::{Observed, Program, Value};

/// The final states of one program on one model, sorted.
type States = Rc<[Vec<Value>]>;

/// A program whose condition one model can meet and another cannot.
pub(super) struct Finding {
    pub allows: usize,
    pub forbids: usize,
    pub accesses: usize,
    pub program: Program,
}

pub(super) struct Survey {
    models: Vec<Model>,
    /// The pairs of models for which no program is known that the first allows and the second forbids.
    open: Vec<(usize, usize)>,
    pub findings: Vec<Finding>,
    /// Every program of up to so many accesses is accounted for.
    pub accesses: usize,
    pub tried: usize,
}

impl Survey {
    pub fn new(models: Vec<Model>) -> Survey {
        let pairs = (0..models.len()).flat_map(|allows| (0..models.len()).map(move |forbids| (allows, forbids)));
        let open = pairs.filter(|(allows, forbids)| allows != forbids).collect();
        Survey { models, open, findings: Vec::new(), accesses: 0, tried: 0 }
    }

    /// Tries the programs with one more access: those with no link, then those with one, and so on.
    pub async fn grow(&mut self, meter: &Meter) -> Result<(), Bound> {
        meter.record(|effort| effort.accesses = self.accesses + 1);
        let mut weak = VecDeque::new();
        for sketch in Sketch::bare(self.accesses + 1) {
            meter.spend(1).await?;
            if self.is_promising(&sketch)
                && sketch.is_connected()
                && sketch.is_canonical()
                && self.try_out(meter, &sketch).await?
            {
                weak.push_back(sketch);
            }
        }
        // A link only takes states away, and never one of sc's, so only a weak sketch is worth linking.
        while let Some(parent) = weak.pop_front() {
            let minds = |model: usize| self.models[model].descriptor().minds_dependencies;
            let dependencies = self.open.iter().any(|&(one, other)| minds(one) || minds(other));
            for sketch in parent.linked(dependencies) {
                meter.spend(1).await?;
                if self.is_promising(&sketch) && self.try_out(meter, &sketch).await? {
                    weak.push_back(sketch);
                }
            }
        }
        self.accesses += 1;
        Ok(())
    }

    fn is_promising(&self, sketch: &Sketch) -> bool {
        self.suspects(sketch).next().is_some()
    }

    /// The models that still lack a program against some other, and might find it in this one.
    fn suspects(&self, sketch: &Sketch) -> impl Iterator<Item = usize> {
        self.open
            .chunk_by(|one, other| one.0 == other.0)
            .map(|pairs| pairs[0].0)
            .filter(|&allows| sketch.may_be_weak_on(self.models[allows]))
    }

    /// Returns whether one of those models has a final state that `sc` has not.
    async fn try_out(&mut self, meter: &Meter, sketch: &Sketch) -> Result<bool, Bound> {
        self.tried += 1;
        meter.record(|effort| effort.programs = self.tried);
        let program = Rc::new(sketch.program());
        let on_sc = states(meter, &program, Model::SC, &mut None).await?;
        let mut known = vec![None; self.models.len()];
        let mut is_weak = false;
        for allows in self.suspects(sketch).collect::<Vec<_>>() {
            let allowed = states(meter, &program, self.models[allows], &mut known[allows]).await?;
            if allowed == on_sc {
                continue;
            }
            is_weak = true;
            for forbids in self.open.iter().filter(|pair| pair.0 == allows).map(|pair| pair.1).collect::<Vec<_>>() {
                let others = states(meter, &program, self.models[forbids], &mut known[forbids]).await?;
                if let Some(state) = allowed.iter().find(|state| others.binary_search(state).is_err()) {
                    self.open.retain(|&pair| pair != (allows, forbids));
                    self.findings.push(Finding {
                        allows,
                        forbids,
                        accesses: sketch.0.len(),
                        program: asking(&program, state, &others),
                    });
                }
            }
        }
        Ok(is_weak)
    }
}

/// A program's final states on a model, searched for unless they are `known`.
async fn states(
    meter: &Meter,
    program: &Rc<Program>,
    model: Model,
    known: &mut Option<States>,
) -> Result<States, Bound> {
    if let Some(states) = known {
        return Ok(Rc::clone(states));
    }
    let report = meter.complete(meter.begin(program, model)).await.report();
    let states = report.outcomes.into_iter().map(|outcome| outcome.values).collect();
    report.bound.map_or(Ok(Rc::clone(known.insert(states))), Err)
}

/// The program, asking for as little of a state as still sets it apart from all the others.
fn asking(program: &Program, state: &[Value], others: &States) -> Program {
    let mut items: Vec<usize> = (0..state.len()).collect();
    for spare in (0..state.len()).rev() {
        if !others.iter().any(|other| items.iter().all(|&item| item == spare || other[item] == state[item])) {
            items.retain(|&item| item != spare);
        }
    }
    let observed: Vec<Observed> = items.iter().map(|&item| program.observed[item]).collect();
    let values: Vec<Value> = items.iter().map(|&item| state[item]).collect();
    Program { observed, condition: Some(ends_as(&values)), ..program.clone() }
}
