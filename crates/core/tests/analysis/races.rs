use fencepost_core::analysis::races::{Races, races};
use fencepost_core::execution::{Event, HappensBefore};
use fencepost_core::program::Ordering;
use fencepost_core::{Bound, Model, Options, Run};
use fencepost_syntax::models;

use crate::support::{Features, model, parse, sources, states};
use crate::{example, replayed};

const SYNCHRONISED: Features = Features { dependencies: true, atomics: true, locks: true, ..Features::PLAIN };

fn checked(source: &str) -> Races {
    races(&parse(source), Options::default()).finish()
}

/// Definition 2 as it is written, on one run.
fn has_unordered_conflict(run: &Run) -> bool {
    let (program, execution) = (run.program(), run.execution());
    let order = HappensBefore::of(program, &execution);
    let is_plain =
        |event: &Event| program.thread(event.id.thread).op(event.pc.unwrap()).unwrap().ordering() == Ordering::PLAIN;
    let accesses = || execution.events().filter(|event| event.location.is_some());
    accesses().flat_map(|one| accesses().map(move |other| (one, other))).any(|(one, other)| {
        let conflict = one.id != other.id && one.location == other.location && one.written.is_some();
        conflict
            && (is_plain(one) || is_plain(other))
            && !order.orders(one.id, other.id)
            && !order.orders(other.id, one.id)
    })
}

/// Whether some whole run from here passes a test, with no state matched and no step skipped.
fn any_run(run: &Run, test: &impl Fn(&Run) -> bool) -> bool {
    let steps = run.enabled();
    let after = |&step| {
        let mut next = run.clone();
        next.take(step).unwrap();
        any_run(&next, test)
    };
    if steps.is_empty() { test(run) } else { steps.iter().any(after) }
}

/// Definitions 8 and 9 as they are written, on one run of loads, stores and fences.
fn has_multiple_race(run: &Run) -> bool {
    let execution = run.execution();
    let mut events: Vec<&Event> = execution.events().collect();
    events.sort_by_key(|event| event.performed);
    events.split(|event| event.location.is_none()).any(|stretch| {
        let conflict = |one: &Event, other: &Event| {
            one.id.thread != other.id.thread
                && one.location == other.location
                && one.written.or(other.written).is_some()
        };
        let racing: Vec<_> = stretch
            .iter()
            .filter(|one| stretch.iter().any(|other| conflict(one, other)))
            .map(|event| event.id.thread)
            .collect();
        (0..racing.len()).any(|index| racing[..index].contains(&racing[index]))
    })
}

/// Random programs in which about every other statement is followed by a fence.
fn fenced_sources(seed: u64, count: usize, size: usize, features: Features) -> impl Iterator<Item = String> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut fenced =
        move |line: &str| format!("{line}{}\n", if line.starts_with("  ") && rng.u8(..3) > 0 { "; fence" } else { "" });
    sources(seed, count, size, features).map(move |source| source.lines().map(&mut fenced).collect())
}

#[test]
fn locks_atomics_and_release_acquire_pairs_synchronise() {
    for name in [
        "counter+lock",
        "counter+fetch_add",
        "MP+lock",
        "SB+rel+acq",
        "spinlock+release",
        "ticket-lock+rel+acq",
        "ring-buffer+rel+acq",
        "double-checked+rel+acq",
        "deadlock",
    ] {
        assert!(checked(example(name)).race.holds(), "{name}");
    }
    for name in
        ["counter", "counter+two-locks", "SB+fences", "MP+rel+acq", "spinlock", "double-checked", "peterson+fences"]
    {
        assert!(checked(example(name)).race.violation.is_some(), "{name}");
    }
}

#[test]
fn only_accesses_that_happen_can_race() {
    assert!(checked(example("LB+ctrls")).race.holds());
    assert!(checked("thread { r1 = cas(x, 1, 2) }\nthread { r1 = x }").race.holds());
    assert!(!checked("thread { r1 = cas(x, 0, 2) }\nthread { r1 = x }").race.holds());
}

#[test]
fn a_thread_that_never_ends_hides_no_race() {
    let answer = checked("thread { while true { z = 1 } }\nthread { x = 1 }\nthread { r1 = x }");
    assert!(answer.race.violation.is_some() && answer.barrier.holds());
}

#[test]
fn races_match_the_definition_on_every_run() {
    let mut verdicts = [0; 2];
    let atomic = |source: String| {
        source.replace("r1 = x\n", "r1 = load_acquire(x)\n").replace("  x = 2\n", "  store_release(x, 2)\n")
    };
    for source in sources(41, 250, 4, SYNCHRONISED).map(atomic) {
        let (program, race) = (parse(&source), checked(&source).race.violation);
        assert_eq!(race.is_some(), any_run(&Run::new(&program, Model::SC), &has_unordered_conflict), "{source}");
        verdicts[usize::from(race.is_some())] += 1;
        if let Some(race) = race {
            let execution = replayed(&program, Model::SC, &race.run).execution();
            let [one, other] = race.accesses.map(|access| execution.event(access.event).unwrap());
            assert!(
                one.location == other.location && !HappensBefore::of(&program, &execution).orders(one.id, other.id)
            );
        }
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn the_reduced_search_finds_what_the_plain_one_does() {
    let mut plain = Options::default();
    plain.plain = true;
    for source in fenced_sources(42, 200, 5, Features::ALL) {
        let verdicts = |answer: Races| (answer.race.holds(), answer.barrier.holds());
        assert_eq!(verdicts(checked(&source)), verdicts(races(&parse(&source), plain).finish()), "{source}");
    }
}

#[test]
fn race_freedom_guarantees_what_it_says() {
    let mut kinds = [0; 2];
    for source in sources(43, 600, 4, SYNCHRONISED) {
        let verdict = checked(&source).race;
        if verdict.holds() {
            let is_for_all = verdict.guarantee.contains("every built-in model");
            kinds[usize::from(is_for_all)] += 1;
            for name in models::names().filter(|name| is_for_all || ["womm", "lc", "armv8", "rvwmo"].contains(name)) {
                assert_eq!(states(&source, model(name)), states(&source, Model::SC), "{name} on\n{source}");
            }
        }
    }
    assert!(kinds.iter().all(|&count| count > 10), "{kinds:?}");
}

#[test]
fn the_barrier_condition_matches_its_definition_on_every_run() {
    let mut verdicts = [0; 2];
    for source in fenced_sources(44, 100, 4, Features::PLAIN) {
        let holds = checked(&source).barrier.holds();
        assert_eq!(holds, !any_run(&Run::new(&parse(&source), Model::SC), &has_multiple_race), "{source}");
        verdicts[usize::from(holds)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 10), "{verdicts:?}");
}

/// Theorem 4 of the caches paper.
#[test]
fn the_barrier_condition_leaves_only_the_states_of_sc() {
    let mut racy = 0;
    for source in fenced_sources(45, 400, 6, Features { loops: true, ..Features::STRAIGHT }) {
        let answer = checked(&source);
        if answer.barrier.holds() {
            racy += usize::from(!answer.race.holds());
            for name in ["cache-update", "cache-update-local", "cache-invalidate"] {
                assert_eq!(states(&source, model(name)), states(&source, Model::SC), "{name} on\n{source}");
            }
        }
    }
    assert!(racy > 30, "{racy}");
}

#[test]
fn a_failure_of_the_barrier_condition_has_its_stretch() {
    assert!(checked(example("SB+fences")).barrier.holds());
    // Two iterations of a spin loop are two races.
    let source = "thread { z = 1; fence; while x == 0 { } }\nthread { x = 1 }";
    let stretch = checked(source).barrier.violation.unwrap();
    let execution = replayed(&parse(source), Model::SC, &stretch.run).execution();
    assert_eq!(stretch.start, 2);
    for [own, other] in stretch.races {
        assert_eq!((own.site.thread, own.writes, other.writes), (0, false, true));
        assert_eq!(execution.event(own.event).unwrap().location, Some(own.location));
    }
}

#[test]
fn a_cut_search_proves_nothing() {
    let mut options = Options::default();
    options.limits.states = 500;
    let verdict = races(&parse("thread { while true { n = n + 1 } }"), options).finish().race;
    assert_eq!((verdict.holds(), verdict.bound), (false, Some(Bound::States(500))));
}
