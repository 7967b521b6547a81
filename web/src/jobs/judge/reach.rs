//! "Reach this outcome by hand": a run that misses is told at which step it went astray.

use std::rc::Rc;

use fencepost_core::explore::Witness;
use fencepost_core::{Model, Options, Program, Run, Search, Status, Step, Value};

use super::{Evidence, Judgement, Mark, complete, ending, replayed};
use crate::words;

enum Target {
    /// Any one of these.
    States(Vec<Vec<Value>>),
    Failure,
    Deadlock,
}

pub(super) async fn mark(program: &Rc<Program>, model: Model, steps: &[Step]) -> Result<Judgement, String> {
    let target = Target::of(program, model).await?;
    let mut judgement = Judgement { task: target.task(program), ..Judgement::default() };
    let mut run = replayed(program, model, steps);
    if steps.is_empty() {
        return Ok(judgement);
    }
    judgement.reason = format!("Your run ends in {}.", ending(&run));
    if target.is_met_by(&run) {
        return Ok(Judgement { mark: Mark::Right, ..judgement });
    }
    let (kept, rest) = last_chance(&mut run, &target).await?;
    if let Some(astray) = run.narration().get(kept) {
        judgement.reason += &format!(" Step {} put the goal out of reach: {}", kept + 1, astray.sentence);
    }
    let label = if kept == 0 { "Show a run that gets there" } else { "Show how your run could have gone on" };
    judgement.evidence = vec![(label.to_owned(), Evidence::Run([&steps[..kept], &rest].concat()))];
    Ok(Judgement { mark: Mark::Wrong, ..judgement })
}

/// The most of a run's steps that leave the target in reach, and the steps from there to it.
async fn last_chance(run: &mut Run, target: &Target) -> Result<(usize, Vec<Step>), String> {
    let mut best = (0, Vec::new());
    let mut untried = 0..run.position();
    // A target that is out of reach stays so, which allows a bisection.
    while !untried.is_empty() {
        let middle = untried.start.midpoint(untried.end);
        run.seek(middle);
        let search = complete(run.search_from_here(Options::default())).await?;
        match target.witness(&search).and_then(|witness| search.steps_to(witness)) {
            Some(rest) => {
                best = (middle, rest);
                untried.start = middle + 1;
            }
            None => untried.end = middle,
        }
    }
    Ok(best)
}

impl Target {
    /// What the condition asks about. With no condition, the most surprising end that there is.
    async fn of(program: &Rc<Program>, model: Model) -> Result<Target, String> {
        let search = complete(Search::new(program, model, Options::default())).await?;
        let mut states: Vec<_> = search.report().outcomes.into_iter().map(|outcome| outcome.values).collect();
        if let Some(condition) = &program.condition {
            states.retain(|values| condition.is_witnessed_by(values));
            if !states.is_empty() {
                return Ok(Target::States(states));
            }
        }
        if let Some(target) = [Target::Failure, Target::Deadlock].into_iter().find(|end| end.witness(&search).is_some())
        {
            return Ok(target);
        }
        // Its memory is wanted for the next search.
        drop(search);
        let last =
            states.last().ok_or("No run on this model ends as the program asks, so there is nothing to reach.")?;
        let on_sc = complete(Search::new(program, Model::SC, Options::default())).await?.report();
        Ok(Target::States(vec![states.iter().find(|values| on_sc.outcome(values).is_none()).unwrap_or(last).clone()]))
    }

    fn task(&self, program: &Program) -> String {
        let end = match self {
            Target::States(states) if states.len() == 1 => format!("`{}`", words::final_state(program, &states[0])),
            Target::States(states) => {
                format!("a state that the condition picks out, such as `{}`", words::final_state(program, &states[0]))
            }
            Target::Failure => "a failure, such as a false `assert`".to_owned(),
            Target::Deadlock => "deadlock".to_owned(),
        };
        format!("Take steps on the machine, so that the run ends in {end}.")
    }

    fn is_met_by(&self, run: &Run) -> bool {
        match self {
            Target::States(states) => run.outcome().is_some_and(|values| states.contains(&values)),
            Target::Failure => !run.execution().faults.is_empty(),
            Target::Deadlock => run.status() == Status::Deadlock,
        }
    }

    fn witness(&self, search: &Search) -> Option<Witness> {
        match self {
            Target::States(states) => {
                let is_wanted = |values| states.binary_search(values).is_ok();
                search.report().outcomes.iter().find(|outcome| is_wanted(&outcome.values)).map(|found| found.witness)
            }
            Target::Failure => search.faults().first().map(|fault| fault.1),
            Target::Deadlock => search.deadlocks().first().copied(),
        }
    }
}
