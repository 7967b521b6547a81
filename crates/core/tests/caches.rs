//! The cache machines: the paper's rules and theorems, and the reduced search against the plain one.

mod support;

use fastrand::Rng;
use fencepost_core::machines::caches::{LineStep, Mark, Picture};
use fencepost_core::{Model, Run, Status};
use support::*;

const MODELS: [&str; 3] = ["cache-update", "cache-update-local", "cache-invalidate"];

fn cold(name: &str) -> Model {
    let Model::Caches(mut settings) = model(name) else { panic!("{name} has no caches") };
    settings.cold = true;
    Model::Caches(settings)
}

fn warm_and_cold() -> impl Iterator<Item = Model> {
    MODELS.into_iter().flat_map(|name| [model(name), cold(name)])
}

/// Takes the step of a thread whose button says `label`.
fn press(run: &mut Run, thread: u8, label: &str) {
    let offer = run.offers().into_iter().find(|offer| offer.step.thread == thread && offer.caption.label == label);
    run.take(offer.unwrap_or_else(|| panic!("no {label} in {:?}", run.offers())).step).unwrap();
}

fn picture(run: &Run) -> Picture {
    run.picture().unwrap()
}

#[test]
fn the_reduced_search_finds_what_the_plain_one_does() {
    // The plain search tries every set of evictions, so it can afford only a few lines.
    let trimmed = sources(1, 80, 5, Features::ALL).map(|source| source.replace(", p = &x, a[2]", ""));
    for source in trimmed.filter(|source| !source.contains("*p") && !source.contains("p =") && !source.contains("a[")) {
        warm_and_cold().for_each(|model| assert_reduced_matches_plain(&source, model));
    }
}

#[test]
fn so_it_does_where_every_access_is_to_one_location() {
    for source in sources(3, 40, 6, Features { atomics: true, locks: true, ..Features::PLAIN }) {
        let source = source.replace(", y = 0", "").replace('y', "x");
        warm_and_cold().for_each(|model| assert_reduced_matches_plain(&source, model));
    }
}

#[test]
fn every_witness_replays() {
    for source in sources(4, 60, 6, Features::ALL) {
        warm_and_cold().for_each(|model| assert_witnesses_replay(&source, model));
    }
}

#[test]
fn sc_lies_within_a_cold_start_and_that_within_a_warm_one() {
    for source in sources(5, 200, 6, Features::ALL) {
        for name in MODELS {
            let from_cold = states(&source, cold(name));
            assert!(states(&source, Model::SC).is_subset(&from_cold), "{name} on\n{source}");
            assert!(from_cold.is_subset(&states(&source, model(name))), "{name} on\n{source}");
        }
    }
}

#[test]
fn theorem_2_a_race_free_program_has_only_sc_states() {
    for source in sources(6, 150, 6, Features::RACE_FREE) {
        let on_sc = states(&source, Model::SC);
        warm_and_cold().for_each(|model| assert_eq!(states(&source, model), on_sc, "{model:?} on\n{source}"));
    }
}

#[test]
fn theorem_4_a_bar_between_all_accesses_leaves_only_sc_states() {
    for source in sources(7, 150, 6, Features::PLAIN) {
        let source = source.replace("\n  ", "\n  bar\n  ");
        let on_sc = states(&source, Model::SC);
        warm_and_cold().for_each(|model| assert_eq!(states(&source, model), on_sc, "{model:?} on\n{source}"));
    }
}

#[test]
fn a_cold_start_hides_readers_that_disagree() {
    let source = "thread A { a = 1 } thread B { b = 1 } thread C { r1 = a; r2 = b } thread D { r3 = b; r4 = a }
        exists r1 > r2 && r3 > r4";
    for name in MODELS {
        assert!(allows(source, model(name)) && !allows(source, cold(name)), "{name}");
    }
}

#[test]
fn only_the_update_protocol_lets_a_reader_go_back_in_time() {
    let source = "thread A { a = 7 } thread B { r1 = a; r2 = a } exists r1 > r2";
    assert_eq!(MODELS.map(|name| allows(source, model(name))), [true, true, false]);
}

#[test]
fn an_early_iteration_of_a_spin_loop_can_fill_a_line_that_the_last_one_hits() {
    let source = |reads| {
        format!(
            "thread A {{ x = 1; x = 2 }} thread B {{ if x == 2 {{ y = 1 }} }} thread C {{ {reads} }}
            exists r1 == 1 && r2 == 1"
        )
    };
    let invalidate = model("cache-invalidate");
    assert!(!allows(&source("r1 = y; r2 = x"), invalidate));
    assert!(allows(&source("again: r1 = y; r2 = x; if r1 == 0 goto again"), invalidate));
}

#[test]
fn a_thread_that_never_ends_hides_no_other_thread_s_failure() {
    let source = "thread A { while 1 { x = 1 } } thread B { while z == 0 { } } thread C { y = 1; assert x == 0 }";
    warm_and_cold().for_each(|model| assert_eq!(explore(source, model).faults.len(), 1, "{model:?}"));
}

#[test]
fn a_store_exclusive_fails_after_another_thread_s_write() {
    let source = "AArch64 increments\n{ 0:X1=c; 1:X1=c; }\n P0 | P1 ;\n LDXR W0,[X1] | LDXR W0,[X1] ;
        ADD W0,W0,#1 | ADD W0,W0,#1 ;\n STXR W2,W0,[X1] | STXR W2,W0,[X1] ;\nexists (0:X2=0 /\\ 1:X2=0 /\\ c=1)";
    for model in warm_and_cold() {
        assert_eq!(states(source, model), states(source, Model::SC));
        assert_reduced_matches_plain(source, model);
        assert_witnesses_replay(source, model);
    }
}

#[test]
fn the_picture_follows_definitions_10_and_11() {
    let mut run =
        Run::new(&parse("thread A { x = 1; bar } thread B { x = 2 } thread C { r1 = x }"), model("cache-update"));
    let marks = |run: &Run| {
        let x = picture(run).locations.remove(0);
        (x.lines.iter().map(|line| line.unwrap().mark).collect::<Vec<_>>(), x.coherent, x.consistent)
    };
    assert_eq!(marks(&run), (vec![Mark::Clean; 3], true, true));
    press(&mut run, 0, "write");
    assert_eq!(marks(&run), (vec![Mark::Dirty, Mark::Stale, Mark::Stale], true, false));
    press(&mut run, 1, "write");
    assert_eq!(marks(&run), (vec![Mark::Dirty, Mark::Dirty, Mark::Stale], false, false));
    run.take(LineStep::CacheUpdate(0).on(1, 0)).unwrap();
    assert_eq!(marks(&run), (vec![Mark::Clean, Mark::Dirty, Mark::Stale], true, false));
    let reasons: Vec<_> = run.offers().into_iter().filter_map(|offer| offer.blocked).collect();
    assert_eq!(
        reasons,
        [
            "waits for a consistent configuration: B's dirty x and C's stale x must settle",
            "waits until every other cached copy agrees: update C's stale x"
        ]
    );
}

#[test]
fn in_a_random_walk_settling_ends_each_wait_and_the_search_has_every_end() {
    let mut rng = Rng::with_seed(8);
    let mut settled = 0;
    for source in sources(8, 300, 6, Features::ALL) {
        let model = rng.choice(warm_and_cold().collect::<Vec<_>>()).unwrap();
        let mut run = Run::new(&parse(&source), model);
        while run.status() == Status::Running && run.position() < 80 {
            for waiting in picture(&run).waiting {
                let mut ahead = run.clone();
                ahead.replay(&waiting.settle).unwrap();
                assert!(picture(&ahead).waiting.iter().all(|still| still.thread != waiting.thread), "{source}");
                settled += 1;
            }
            run.take(rng.choice(run.enabled()).unwrap_or_else(|| panic!("a dead end, {model:?} on\n{source}")))
                .unwrap();
        }
        let Some(outcome) = run.outcome() else { continue };
        assert!(states(&source, model).contains(&outcome), "{model:?} on\n{source}");
        run.seek(rng.usize(..run.position()));
        let ahead = run.search_from_here(Default::default()).finish().report();
        assert!(ahead.outcome(&outcome).is_some(), "lost from step {}, {model:?} on\n{source}", run.position());
    }
    assert!(settled > 100);
}
