//! Runs that can never end, on every model.

mod support;

use fastrand::Rng;
use fencepost_core::{Model, Options, Run, Search, Value};
use support::{Features, explore, model, parse, search, sources, spins_of};

fn every_model() -> impl Iterator<Item = (&'static str, Model)> {
    Model::presets().into_iter().map(|preset| (preset.name, preset.model))
}

fn spins(source: &str, model: Model) -> Vec<Vec<(u8, u32)>> {
    support::assert_witnesses_replay(source, model);
    spins_of(&explore(source, model), &model.prepare(&parse(source)))
}

fn assert_everywhere(source: &str, expected: &[&[(u8, u32)]]) {
    for (name, model) in every_model() {
        assert_eq!(spins(source, model), expected, "{name} on\n{source}");
    }
}

const MISSED_SIGNAL: &str = "thread Waiter {
  waiting = 1
  if work == 0 {
    while bell == 0 { }
  }
}
thread Ringer {
  work = 1
  if waiting { bell = 1 }
}";

#[test]
fn a_wake_up_is_lost_where_a_load_can_pass_a_store() {
    for name in ["sc", "parts-sc"] {
        assert!(spins(MISSED_SIGNAL, model(name)).is_empty(), "{name}");
    }
    for name in ["tso", "rmo", "pc", "womm", "lc", "cache-update", "cache-invalidate", "parts-rmo", "armv8", "rvwmo"] {
        assert_eq!(spins(MISSED_SIGNAL, model(name)), [[(0, 4)]], "{name}");
    }
    let fenced = MISSED_SIGNAL.replace("= 1\n", "= 1; fence\n");
    for name in ["tso", "rmo", "pc", "cache-update", "parts-rmo", "armv8"] {
        assert!(spins(&fenced, model(name)).is_empty(), "{name}");
    }
}

#[test]
fn a_hang_says_what_its_loop_reads_and_its_run_goes_round() {
    let source = "init a = 7\nthread P { while a == 7 && b == 0 { } }\nthread Q { b = 0 }";
    for (name, model) in every_model() {
        let program = parse(source);
        let search = search(source, model, false);
        let [hang] = &search.hangs()[..] else { panic!("{name}: {:?}", search.hangs()) };
        let read = |&(location, value): &(u16, Value)| program.assignment_text(location, value);
        assert_eq!(hang.spins[0].reads.iter().map(read).collect::<Vec<_>>(), ["a = 7", "b = 0"], "{name}");
        let mut run = Run::new(&program, model);
        run.replay(&search.steps_to(hang.witness).unwrap()).unwrap();
        assert!(run.execution().events().any(|event| event.id.thread == 0 && event.read.is_some()), "{name}");
    }
}

#[test]
fn waiting_for_a_store_that_will_come_is_no_hang() {
    assert_everywhere("thread P { while flag == 0 { } }\nthread Q { x = 1; y = 1; flag = 1 }", &[]);
}

#[test]
fn a_contended_lock_is_no_hang() {
    let thread = |name| format!("thread {name} {{ while swap(l, 1) {{ }}; c = 1; r1 = swap(l, 0) }}\n");
    assert_everywhere(&(thread("P") + &thread("Q")), &[]);
    let polling = "thread P { while r1 == 0 { with m { r1 = done } } }\nthread Q { with m { done = 1 } }";
    assert_everywhere(polling, &[]);
}

#[test]
fn a_spin_lock_that_is_never_given_back_hangs_whoever_comes_second() {
    let source = "thread P { while swap(l, 1) { } }\nthread Q { while cas(l, 0, 1) { } }";
    assert_everywhere(source, &[&[(0, 1)], &[(1, 2)]]);
}

#[test]
fn threads_that_wait_for_each_other_are_one_hang() {
    assert_everywhere(
        "thread P { while y == 0 { }; x = 1 }\nthread Q { while x == 0 { }; y = 1 }",
        &[&[(0, 1), (1, 2)]],
    );
}

#[test]
fn a_thread_may_wait_for_a_lock_that_a_spinner_holds() {
    assert_everywhere("thread P { with m { while go == 0 { } } }\nthread Q { with m { go = 1 } }", &[&[(0, 1)]]);
}

#[test]
fn a_loop_with_no_way_out_hangs() {
    assert_everywhere("thread P {\n again: goto again\n}\nthread Q { x = 1 }", &[&[(0, 2)]]);
}

#[test]
fn a_run_that_is_discarded_or_faults_does_not_hang() {
    assert_everywhere("init x = 0\nthread P { while x == 0 { } }\nthread Q { y = 1; y = 2; assume y == 0 }", &[]);
    assert_everywhere("init x = 0\nthread P { while x == 0 { } }\nthread Q { y = 1; y = 2; assert y == 0 }", &[]);
}

#[test]
fn a_pulse_can_be_missed_unless_old_values_stay_readable() {
    let source = "thread P { while x == 0 { } }\nthread Q { x = 1; x = 0 }";
    for name in ["sc", "tso", "armv8", "rvwmo", "cache-invalidate"] {
        assert_eq!(spins(source, model(name)), [[(0, 1)]], "{name}");
    }
    for name in ["womm", "lc", "pslo"] {
        assert!(spins(source, model(name)).is_empty(), "{name}");
    }
}

#[test]
fn a_stale_line_is_a_way_out_only_until_it_is_updated() {
    assert_everywhere(
        "thread P { r1 = load_acquire(y); while load_acquire(y) { } }\nthread Q { r1 = swap(y, 1) }",
        &[&[(0, 1)]],
    );
    for name in ["cache-update", "cache-update-local", "cache-invalidate"] {
        assert_eq!(spins("thread P { while y { } }\nthread Q { y = 1 }", model(name)), [[(0, 1)]], "{name}");
    }
}

#[test]
fn copies_that_differ_for_good_can_hang_a_reader() {
    let source = "thread P { x = 1; while x != 1 { } }\nthread Q { x = 2; while x != 2 { } }";
    assert_eq!(spins(source, model("sc")), [[(0, 1)], [(1, 2)]]);
    assert_eq!(spins(source, model("pram")), [vec![(0, 1)], vec![(0, 1), (1, 2)], vec![(1, 2)]]);
}

#[test]
fn a_long_thread_is_not_ignored_while_another_spins() {
    let stores = "y = 1; r1 = y; ".repeat(20);
    assert_everywhere(&format!("thread P {{ while x == 0 {{ }} }}\nthread Q {{ {stores} x = 1 }}"), &[]);
    assert_everywhere(&format!("init x = 0\nthread P {{ while x == 0 {{ }} }}\nthread Q {{ {stores} }}"), &[&[(0, 2)]]);
}

/// Programs whose flags go up and down again, so that a loop's way out can be lost.
fn pulses(seed: u64, count: usize) -> impl Iterator<Item = String> {
    const STATEMENTS: [&str; 12] = [
        "@ = 1",
        "@ = 1",
        "@ = 0",
        "@ = 1; @ = 0",
        "while @ == 0 { }",
        "while @ == 1 { }",
        "while x != y { }",
        "fence",
        "r1 = @",
        "store_release(@, 0)",
        "while load_acquire(@) == 0 { }",
        "while swap(@, 1) { }",
    ];
    let mut rng = Rng::with_seed(seed);
    (0..count).map(move |_| {
        let mut source = String::from("init x = 0, y = 0\n");
        let threads = rng.usize(2..=3);
        for thread in 0..threads {
            source += &format!("thread P{thread} {{\n");
            for _ in 0..rng.usize(1..=5 - threads) {
                source += &STATEMENTS[rng.usize(..STATEMENTS.len())].replace('@', ["x", "x", "y"][rng.usize(..3)]);
                source += "\n";
            }
            source += "}\n";
        }
        source
    })
}

/// Whether the plain search is small enough to be quick. On the caches that takes few cells.
fn is_small(source: &str, model: Model) -> bool {
    let mut options = Options::default();
    options.plain = true;
    options.limits.states = 8000;
    Search::new(&parse(source), model, options).finish().bound().is_none()
}

#[test]
fn the_reduced_search_finds_the_plain_ones_hangs() {
    for (seed, (name, model)) in (0..).zip(every_model()) {
        let mut hanging = 0;
        let programs = sources(seed, 20, 4, Features::LOOPING).chain(pulses(seed, 20));
        for source in programs.filter(|source| is_small(source, model)) {
            support::assert_reduced_matches_plain(&source, model);
            support::assert_witnesses_replay(&source, model);
            hanging += usize::from(!explore(&source, model).hangs.is_empty());
        }
        assert!(hanging > 0, "no program hung on {name}");
    }
}

/// The stepper skips no iteration, so this checks the search's way of cutting loops short.
#[test]
fn a_run_stepped_at_random_either_can_end_or_has_a_hang_that_the_search_knows() {
    let features = Features { faults: false, ..Features::LOOPING };
    for (seed, (name, model)) in (100..).zip(every_model()) {
        let mut rng = Rng::with_seed(seed);
        for source in sources(seed, 10, 4, features).chain(pulses(seed, 20)) {
            let program = parse(&source);
            let known = spins_of(&explore(&source, model), &program);
            let mut run = Run::new(&program, model);
            for _ in 0..rng.usize(..30) {
                rng.choice(run.enabled()).into_iter().for_each(|step| run.take(step).unwrap());
            }
            let ahead = run.search_from_here(Options::default()).finish().report();
            let hangs = spins_of(&ahead, &program);
            let context = format!("{name} after {:?} on\n{source}", run.steps());
            assert!(hangs.iter().all(|hang| known.contains(hang)), "{hangs:?} is not in {known:?}: {context}");
            let is_guessing = program.thread_ids().any(|thread| run.progress(thread).guess.is_some());
            assert!(is_guessing || ahead.outcomes.len() + ahead.deadlocks.len() + hangs.len() > 0, "{context}");
        }
    }
}
