//! What holds of every program, checked on seeded random ones.

use fastrand::Rng;
use fencepost_core::{Model, Run, Status};

use crate::generator::{Features, sources};
use crate::support::{self, assert_within, model, parse, states};

const MODELS: [&str; 2] = ["rc11", "cpp20"];

#[test]
fn sc_is_within_rc11_and_that_within_cpp20() {
    let mut differences = [0, 0];
    for source in sources(1, 150, 6, Features::ATOMIC) {
        assert_within(&source, "sc", "rc11");
        assert_within(&source, "rc11", "cpp20");
        let counts = ["sc", "rc11", "cpp20"].map(|name| states(&source, model(name)).len());
        differences
            .iter_mut()
            .zip(counts.windows(2))
            .for_each(|(count, pair)| *count += usize::from(pair[0] < pair[1]));
    }
    assert!(differences.iter().all(|&count| count >= 3), "too few programs tell the models apart: {differences:?}");
}

#[test]
fn strengthening_an_ordering_adds_no_state() {
    let mut rng = Rng::with_seed(2);
    for source in sources(2, 100, 6, Features::ATOMIC) {
        let weak =
            ["relaxed", "acquire", "release", "acq_rel"].into_iter().flat_map(|order| source.match_indices(order));
        let Some((at, order)) = rng.choice(weak.collect::<Vec<_>>()) else { continue };
        let call = source[..at].rsplit_once('(').map_or("", |(before, _)| before);
        let stronger = match order {
            "relaxed" if call.ends_with("store") => "release",
            "relaxed" => "acquire",
            _ => "seq_cst",
        };
        let strengthened = format!("{}{stronger}{}", &source[..at], &source[at + order.len()..]);
        for name in MODELS {
            let before = states(&source, model(name));
            assert!(states(&strengthened, model(name)).is_subset(&before), "{name} on\n{source}\nand\n{strengthened}");
        }
    }
}

#[test]
fn with_only_seq_cst_and_mutexes_it_is_sc() {
    for source in sources(3, 100, 7, Features { loops: true, ..Features::ATOMIC }) {
        let orders = ["relaxed", "acquire", "release", "acq_rel"];
        let source = orders.iter().fold(source, |source, order| source.replace(order, "seq_cst"));
        for name in MODELS {
            assert_eq!(states(&source, model(name)), states(&source, Model::SC), "{name} on\n{source}");
        }
    }
}

#[test]
fn the_reduced_search_matches_the_plain_one() {
    for source in sources(4, 100, 6, Features::ATOMIC).chain(sources(5, 150, 5, Features::ALL)) {
        MODELS.iter().for_each(|name| support::assert_reduced_matches_plain(&source, model(name)));
    }
}

#[test]
fn every_witness_replays() {
    for source in sources(6, 80, 5, Features::ALL) {
        MODELS.iter().for_each(|name| support::assert_witnesses_replay(&source, model(name)));
    }
}

#[test]
fn a_person_meets_no_dead_end() {
    let mut rng = Rng::with_seed(7);
    let mut early_steps = 0;
    for source in sources(7, 120, 6, Features { plain: true, ..Features::ATOMIC }) {
        let mut run = Run::new(&parse(&source), model("cpp20"));
        loop {
            let offers = run.offers();
            assert!(offers.iter().all(|offer| offer.blocked.as_ref().is_none_or(|reason| !reason.is_empty())));
            let enabled = run.enabled();
            // Early stores are what could go wrong, so they are taken more often than not.
            let early = enabled.iter().find(|step| step.action.name().starts_with("early")).filter(|_| rng.bool());
            early_steps += usize::from(early.is_some());
            let Some(&step) = early.or_else(|| rng.choice(&enabled)) else { break };
            run.take(step).unwrap();
        }
        assert_eq!(run.status(), Status::Final, "after {:?} on\n{source}", run.steps());
        assert!(states(&source, model("cpp20")).contains(&run.outcome().unwrap()), "on\n{source}");
    }
    assert!(early_steps > 30, "only {early_steps} stores went ahead");
}
