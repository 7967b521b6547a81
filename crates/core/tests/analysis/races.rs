use fencepost_answers::subject::Subject;
use fencepost_core::analysis::races::{Guarantee, Races, Verdict, races};
use fencepost_core::execution::{Event, HappensBefore};
use fencepost_core::program::{BinaryOp, Expr, Ordering};
use fencepost_core::{Bound, Model, Options, Program, Run};
use fencepost_syntax::models;

use crate::support::{Features, model, parse, sources, states};
use crate::{example, replayed};

const SYNCHRONISED: Features = Features { dependencies: true, atomics: true, locks: true, ..Features::PLAIN };

fn checked(source: &str) -> Races {
    races(&parse(source), None, Options::default()).finish()
}

/// Definition 2 as it is written, on one run.
fn has_unordered_conflict(run: &Run) -> bool {
    let program = run.program();
    let execution = run.execution();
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
        assert!(checked(example(name)).race.violation().is_some(), "{name}");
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
    assert!(answer.race.violation().is_some() && answer.barrier.holds());
}

#[test]
fn races_match_the_definition_on_every_run() {
    let mut verdicts = [0; 2];
    let atomic = |source: String| {
        source.replace("r1 = x\n", "r1 = load_acquire(x)\n").replace("  x = 2\n", "  store_release(x, 2)\n")
    };
    for source in sources(41, 250, 4, SYNCHRONISED).map(atomic) {
        let program = parse(&source);
        let race = checked(&source).race.violation().cloned();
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
        assert_eq!(verdicts(checked(&source)), verdicts(races(&parse(&source), None, plain).finish()), "{source}");
    }
}

/// The built-in models that a race-free program's guarantee covers, each checked against `sc`.
fn covered(source: &str) -> Option<Vec<&'static str>> {
    let Verdict::Holds(guarantee) = checked(source).race else { return None };
    let is_covered = |name: &&str| guarantee.covers(model(name)) && model(name).refusal(&parse(source)).is_none();
    let names = Vec::from_iter(models::names().filter(is_covered));
    for name in &names {
        assert_eq!(states(source, model(name)), states(source, Model::SC), "{name} on\n{source}");
    }
    Some(names)
}

#[test]
fn race_freedom_guarantees_what_it_says() {
    let retaking = |source: String| source.replace("with m { with l", "with l { with l");
    let mut kinds = [0; 2];
    for source in sources(43, 700, 4, Features::ALL).map(retaking) {
        if let Some(names) = covered(&source) {
            kinds[usize::from(names.len() == models::names().count())] += 1;
        }
    }
    assert!(kinds.iter().all(|&count| count > 10), "{kinds:?}");
}

fn guarantee(source: &str) -> String {
    fencepost_answers::races::races(&Subject::new(&parse(source), Model::SC).unwrap(), Options::default())
        .finish()
        .race
        .guarantee
}

#[test]
fn a_lock_that_is_taken_again_is_no_guarantee_where_that_goes_on() {
    let source = "thread { acquire l; x = 1; acquire l; release l }";
    assert!(!covered(source).unwrap().contains(&"womm"));
    assert_ne!(states(source, model("womm")), states(source, Model::SC));
    let said = guarantee(source);
    assert!(said.contains(" tso, ") && !said.contains("every") && !said.contains("womm"), "{said}");
    let in_turn = "thread { with l { x = 1 }; with l { x = 2 } }";
    assert!(guarantee(in_turn).starts_with("So on every built-in model the program"));
}

#[test]
fn a_fault_is_no_guarantee_where_a_store_can_pass_it() {
    let source = "thread { r1 = x; assert r1 == 1; y = 1 }\nthread { r1 = y; assert r1 == 1; x = 1 }";
    let names = covered(source).unwrap();
    assert!(names.contains(&"tso") && !names.contains(&"rmo"));
    assert_ne!(states(source, model("rmo")), states(source, Model::SC));
}

#[test]
fn a_race_counts_only_in_a_run_that_the_filter_keeps() {
    let filtered = |flag: u8| {
        checked(&format!(
            "AArch64 T\n{{ 0:X1=a; 0:X2=b; 1:X1=a; 1:X2=b; }}\n P0 | P1 ;\n MOV W3,#7 | LDAR W3,[X2] ;
             STR W3,[X1] | LDR W4,[X1] ;\n STLR W3,[X2] | ;\nfilter (1:X3={flag})\nexists (1:X4=0)"
        ))
    };
    assert_eq!(filtered(7).race, Verdict::Holds(Guarantee::LostToFilter));
    assert!(filtered(0).race.violation().is_some());
}

#[test]
fn filtered_verdicts_match_their_definitions_on_every_run() {
    let mut verdicts = [0; 2];
    // Every access to y synchronises, so whether x has a race depends on the run.
    let atomic = |source: String| {
        let stores = |source: String, value| {
            source.replace(&format!("  y = {value}\n"), &format!("  store_release(y, {value})\n"))
        };
        (1..=3).fold(source.replace("= y\n", "= load_acquire(y)\n"), stores)
    };
    let synchronised = sources(46, 200, 5, SYNCHRONISED).map(atomic).map(|source| (source, false));
    for (source, is_plain) in
        synchronised.chain(fenced_sources(47, 40, 4, Features::PLAIN).map(|source| (source, true)))
    {
        for kept in states(&source, Model::SC).into_iter().step_by(2) {
            let mut program = Program::clone(&parse(&source));
            let equal = |(item, &value)| Expr::binary(BinaryOp::Equal, Expr::Register(item), Expr::Constant(value));
            program.filter = (0..).zip(&kept).map(equal).reduce(|left, right| Expr::binary(BinaryOp::And, left, right));
            let answer = races(&program, None, Options::default()).finish();
            let start = Run::new(&parse(&source), Model::SC);
            let is_kept = |run: &Run| run.outcome().as_ref() == Some(&kept);
            let has_race = any_run(&start, &|run| is_kept(run) && has_unordered_conflict(run));
            assert_eq!(answer.race.holds(), !has_race, "{kept:?} of\n{source}");
            if is_plain {
                let has_stretch = any_run(&start, &|run| is_kept(run) && has_multiple_race(run));
                assert_eq!(answer.barrier.holds(), !has_stretch, "{kept:?} of\n{source}");
            }
            verdicts[usize::from(answer.race == Verdict::Holds(Guarantee::LostToFilter))] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 2), "{verdicts:?}");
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
    let stretch = checked(source).barrier.violation().cloned().unwrap();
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
    let verdict = races(&parse("thread { while true { n = n + 1 } }"), None, options).finish().race;
    assert_eq!((verdict.holds(), verdict.bound()), (false, Some(Bound::States(500))));
}
