//! Why an outcome cannot happen, and why a surprising or failing one can.

mod causes;
mod expectations;
mod language;

use std::rc::Rc;

use fencepost_answers::why::{self, WhyNot};
use fencepost_answers::{examples, models};
use fencepost_core::{Model, Options, Program, Run, Step};

fn example(name: &str) -> &'static str {
    examples::named(name).unwrap_or_else(|| panic!("no example {name}")).source
}

fn parse(source: &str) -> Rc<Program> {
    Rc::new(fencepost_syntax::parse(source).unwrap_or_else(|error| panic!("{error} in\n{source}")).program)
}

fn model(name: &str) -> Model {
    models::named(name).unwrap().model
}

fn replayed(program: &Rc<Program>, model: Model, steps: &[Step]) -> Run {
    let mut run = Run::new(program, model);
    run.replay(steps).unwrap();
    run
}

/// The answer, once each run in it is seen to quote only the source, and to reach the outcome if it can be replayed.
fn asked(source: &str, on: &str) -> WhyNot {
    let answer = why::why_not(source, &parse(source), models::named(on).unwrap(), None, Options::default()).finish();
    assert_eq!(answer.bound, None, "{on}\n{source}");
    for explanation in &answer.explanations {
        for sentence in explanation.run.iter().filter_map(|line| line.sentence.as_ref()) {
            let mut quotations = sentence.split(['“', '”']).skip(1).step_by(2);
            assert!(quotations.all(|quotation| source.contains(quotation)), "{sentence} on {on}\n{source}");
            assert!(!sentence.contains("checked") || source.contains("ass"), "{sentence} on {on}\n{source}");
        }
        if explanation.is_replayable {
            let text = explanation.source.as_deref().unwrap_or(source);
            assert_eq!(text.lines().count(), source.lines().count());
            let program = parse(text);
            let steps: Vec<Step> = explanation.run.iter().map(|line| line.step).collect();
            let run = replayed(&program, explanation.model, &steps);
            let is_reached = match &program.condition {
                Some(condition) => run.outcome().is_some_and(|state| condition.is_witnessed_by(&state)),
                None => !run.execution().faults.is_empty(),
            };
            assert!(is_reached, "{explanation:?}");
        }
    }
    answer
}

/// What each explanation says is in the way.
fn causes(source: &str, on: &str) -> Vec<String> {
    let cause = |reason: String| reason.split(" stop").next().unwrap().to_owned();
    asked(source, on).explanations.into_iter().map(|explanation| cause(explanation.reason)).collect()
}
