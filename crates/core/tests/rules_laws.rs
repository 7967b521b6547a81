//! The laws that relate the rule models to each other, and the search to the stepper.

mod support;

use fastrand::Rng;
use fencepost_core::model::{Order, Rules, Stores};
use fencepost_core::{Model, Run, Status};
use support::*;

const MODELS: [&str; 10] = ["sc", "ibm370", "tso", "pso", "rmo", "alpha", "pc", "powerpc", "pram", "itanium"];

fn random_table(rng: &mut Rng) -> Model {
    let mut order = || [Order::Never, Order::SameLocation, Order::Always][rng.usize(..3)];
    let mut rules = Rules::SC;
    rules.load_load = order();
    rules.load_store = order();
    rules.store_load = order();
    rules.store_store = order();
    rules.stores = [Stores::Atomic, Stores::Coherent, Stores::Independent][rng.usize(..3)];
    rules.dependencies = rng.bool();
    rules.cumulative = rng.bool();
    Model::Rules(rules)
}

#[test]
fn stronger_models_lie_within_weaker_ones() {
    for source in sources(1, 150, 6, Features::ALL) {
        MODELS.iter().for_each(|weaker| assert_within(&source, "sc", weaker));
        for chain in [&["ibm370", "tso", "pso", "rmo"][..], &["tso", "pc", "itanium"]] {
            chain.windows(2).for_each(|pair| assert_within(&source, pair[0], pair[1]));
        }
    }
}

#[test]
fn a_race_free_program_has_only_sc_states() {
    for source in sources(2, 60, 5, Features::RACE_FREE) {
        MODELS.iter().for_each(|name| assert_within(&source, name, "sc"));
    }
}

#[test]
fn the_reduced_search_finds_what_the_plain_one_does() {
    for source in sources(3, 120, 5, Features::ALL) {
        MODELS.iter().for_each(|name| assert_reduced_matches_plain(&source, model(name)));
    }
}

#[test]
fn so_it_does_on_any_table() {
    let mut rng = Rng::with_seed(4);
    for source in sources(4, 500, 6, Features::ALL) {
        let table = random_table(&mut rng);
        assert_reduced_matches_plain(&source, table);
        assert_witnesses_replay(&source, table);
    }
}

#[test]
fn every_witness_replays() {
    for source in sources(5, 80, 6, Features::ALL) {
        MODELS.iter().for_each(|name| assert_witnesses_replay(&source, model(name)));
    }
}

#[test]
fn the_reduced_search_keeps_a_shortest_run() {
    for source in sources(6, 60, 5, Features { loops: true, ..Features::STRAIGHT }) {
        for name in MODELS {
            let lengths = |plain| {
                let search = search(&source, model(name), plain);
                search
                    .report()
                    .outcomes
                    .iter()
                    .map(|outcome| search.steps_to(outcome.witness).unwrap().len())
                    .collect::<Vec<_>>()
            };
            assert_eq!(lengths(false), lengths(true), "{name} on\n{source}");
        }
    }
}

/// A person may guess wrongly and spin, which the search never does.
#[test]
fn a_random_walk_meets_no_dead_end_and_no_state_that_the_search_missed() {
    let mut rng = Rng::with_seed(7);
    for source in sources(7, 300, 6, Features::ALL) {
        let table = random_table(&mut rng);
        let mut run = Run::new(&parse(&source), table);
        while run.status() == Status::Running && run.position() < 80 {
            let offers = run.offers();
            let enabled = offers.iter().filter(|offer| offer.blocked.is_none()).collect::<Vec<_>>();
            let step = rng.choice(enabled).unwrap_or_else(|| panic!("a dead end, {table:?} on\n{source}")).step;
            run.take(step).unwrap();
        }
        let Some(outcome) = run.outcome() else { continue };
        assert!(states(&source, table).contains(&outcome), "{table:?} on\n{source}");
        run.seek(rng.usize(..run.position()));
        let ahead = run.search_from_here(Default::default()).finish().report();
        assert!(ahead.outcome(&outcome).is_some(), "lost from step {}, {table:?} on\n{source}", run.position());
    }
}

#[test]
fn a_run_to_a_state_that_sc_forbids_has_a_cycle_and_a_run_on_sc_has_none() {
    for source in sources(8, 150, 6, Features::STRAIGHT) {
        let program = parse(&source);
        let on_sc = states(&source, Model::SC);
        for name in MODELS {
            let search = search(&source, model(name), false);
            for outcome in
                search.report().outcomes.iter().filter(|outcome| name == "sc" || !on_sc.contains(&outcome.values))
            {
                let mut run = Run::new(&program, model(name));
                run.replay(&search.steps_to(outcome.witness).unwrap()).unwrap();
                assert_eq!(run.graph().has_cycle(), name != "sc", "{:?}, {name} on\n{source}", outcome.values);
            }
        }
    }
}
