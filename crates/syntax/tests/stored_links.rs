//! Links that people already have. Each must open and replay to the same final state in every
//! release, so a line of the fixture is never changed or removed.

use std::rc::Rc;

use fencepost_core::Run;
use fencepost_syntax::link::{Link, Opened};

#[test]
fn a_stored_run_of_each_family_replays_to_its_final_state() {
    for line in include_str!("fixtures/runs-1.txt").lines() {
        let (fragment, state) = line.split_once(' ').unwrap();
        let Opened { link, problems } = Link::open(fragment);
        assert_eq!(problems, [], "{line}");
        let program = Rc::new(fencepost_syntax::parse(link.program().unwrap()).unwrap().program);
        let mut run = Run::new(&program, link.model.as_ref().unwrap().model);
        run.replay(&link.steps).unwrap_or_else(|error| panic!("{error}: {line}"));
        let values = run.outcome().unwrap_or_else(|| panic!("no final state: {line}"));
        let part = |(&observed, value)| format!("{}={}", program.observed_name(observed), program.value_text(value));
        assert_eq!(program.observed.iter().zip(values).map(part).collect::<Vec<_>>().join(" "), state, "{line}");
    }
}
