use fencepost_answers::questions;
use fencepost_core::analysis::fix::{ChangeKind, Fix, Goal, Verdict};
use fencepost_core::program::Kinds::{self, Both, Reads, Writes};
use fencepost_core::{Bound, Model, Options};

use crate::support::{explore, model, parse, states};
use crate::{example, is_witness, replayed};

/// The answer, with each repair searched afresh.
fn fixed(source: &str, on: &str, goal: Goal) -> Fix {
    let fix = questions::fix(source, &parse(source), model(on), goal, Options::default()).finish();
    assert_eq!(fix.bound, None, "{on} on\n{source}");
    for repair in &fix.repairs {
        let (report, program) = (explore(&repair.source, model(on)), parse(&repair.source));
        assert!(
            report.faults.is_empty() && report.deadlocks.is_empty() && !report.outcomes.is_empty(),
            "{}",
            repair.source
        );
        match &program.condition {
            Some(condition) if fix.goal == Goal::Stated => {
                assert!(!report.outcomes.iter().any(|outcome| condition.is_witnessed_by(&outcome.values)))
            }
            _ => assert!(states(&repair.source, model(on)).is_subset(&states(source, Model::SC))),
        }
    }
    fix
}

fn changes(name: &str, on: &str) -> Vec<(u8, ChangeKind)> {
    fixed(example(name), on, Goal::Stated).repairs[0]
        .changes
        .iter()
        .map(|change| (change.thread, change.kind))
        .collect()
}

const WR: ChangeKind = ChangeKind::Fence(Writes, Reads);
const WW: ChangeKind = ChangeKind::Fence(Writes, Writes);

#[test]
fn the_standard_shapes_get_their_known_fences() {
    assert_eq!(changes("SB", "tso"), [(0, WR), (1, WR)]);
    assert_eq!(changes("MP", "pso"), [(0, WW)]);
    assert_eq!(changes("MP", "rmo"), [(0, WW), (1, ChangeKind::Fence(Reads, Reads))]);
    assert_eq!(fixed(example("MP"), "tso", Goal::Stated).verdict, Verdict::NotNeeded);
    assert_eq!(changes("IRIW", "powerpc"), [2, 3].map(|thread| (thread, ChangeKind::Fence(Both, Both))));
}

#[test]
fn real_algorithms_get_their_known_fences() {
    assert_eq!(changes("peterson", "tso"), [(0, WR), (1, WR)]);
    assert_eq!(changes("peterson", "pso"), [(0, WW), (0, WR), (0, WW), (1, WW), (1, WR), (1, WW)]);
    assert_eq!(changes("chase-lev", "tso"), [(0, WR)]);
    let source = example("chase-lev");
    let (fix, take) = (fixed(source, "pso", Goal::Stated), source.find("// Take").unwrap());
    let placed: Vec<_> =
        fix.repairs[0].changes.iter().map(|change| (change.thread, change.kind, change.offset < take)).collect();
    assert_eq!(placed, [(0, WW, true), (0, WR, false)]);
}

#[test]
fn womm_gets_acquire_and_release() {
    assert_eq!(changes("MP", "womm"), [(0, ChangeKind::Release), (1, ChangeKind::Acquire)]);
    assert_eq!(changes("LB", "womm"), [0, 1].map(|thread| (thread, ChangeKind::Fence(Reads, Writes))));
}

#[test]
fn what_sc_allows_gets_a_lock() {
    let fix = fixed(example("counter"), "tso", Goal::Stated);
    assert!(fix.fails_on_sc && fix.sentence.contains("no fence helps"));
    assert!(is_witness(&replayed(&parse(example("counter")), model("tso"), &fix.run.unwrap())));
    assert_eq!(changes("counter", "tso"), [(0, ChangeKind::Lock(0)), (1, ChangeKind::Lock(0))]);
}

#[test]
fn a_lock_is_never_held_across_a_wait() {
    let source = "thread { r1 = c; while go == 0 { }; c = r1 + 1 }\nthread { c = c + 1; go = 1 }\nexists c == 1";
    assert_eq!(fixed(source, "sc", Goal::Stated).verdict, Verdict::Impossible);
}

#[test]
fn what_one_thread_after_the_other_does_has_no_repair() {
    assert_eq!(
        fixed("thread { x = 1 }\nthread { r1 = x }\nexists r1 == 1", "tso", Goal::Stated).verdict,
        Verdict::Impossible
    );
}

#[test]
fn every_kind_of_goal_is_met() {
    let threads = "thread { x = 1; r1 = y }\nthread { y = 1; r2 = x }\n";
    for (question, goal) in [
        ("forbidden r1 + r2 == 0", Goal::Stated),
        ("forall r1 + r2 > 0", Goal::Stated),
        ("", Goal::Stated),
        ("exists r1 + r2 == 2", Goal::OnlySc),
    ] {
        assert_eq!(fixed(&format!("{threads}{question}"), "tso", goal).repairs[0].changes.len(), 2, "{question}");
    }
}

#[test]
fn equally_cheap_repairs_are_listed() {
    let source = "thread { x = 1; z = 1; y = 1 }\nthread { r1 = y; r2 = x }\nexists r1 == 1 && r2 == 0";
    assert_eq!(
        Vec::from_iter(fixed(source, "pso", Goal::Stated).repairs.iter().map(|repair| repair.changes[0].statement)),
        [2, 1]
    );
}

#[test]
fn a_repair_can_be_paused_and_stopped() {
    let source = example("peterson");
    let begin = || questions::fix(source, &parse(source), model("tso"), Goal::Stated, Options::default());
    let (mut slow, mut cut) = (begin(), begin());
    assert!(std::iter::repeat_with(|| slow.advance(50)).take_while(|is_done| !is_done).count() > 10);
    assert!(slow.effort().searches > 2);
    assert_eq!(slow.finish(), begin().finish());
    cut.advance(50);
    let fix = cut.stop();
    assert_eq!((fix.verdict, fix.bound, fix.repairs.len()), (Verdict::Unknown, Some(Bound::Stopped), 0));
}

/// A ring of threads over two or three locations, with `@` in each gap between two accesses.
fn template(rng: &mut fastrand::Rng) -> String {
    let (threads, mut count) = (rng.usize(2..=3), 0);
    let mut access = |rng: &mut fastrand::Rng, location: usize| {
        count += 1;
        let location = ["x", "y", "z"][location % threads];
        if rng.bool() { format!("r{count} = {location}") } else { format!("{location} = {count}") }
    };
    let thread = |index: usize| {
        let extra = (index == 0 && threads == 2).then(|| rng.usize(..2));
        let accesses: Vec<String> =
            [Some(index), extra, Some(index + 1)].into_iter().flatten().map(|location| access(rng, location)).collect();
        format!("thread {{ {} }}\n", accesses.join("; @"))
    };
    "init x = 0, y = 0, z = 0\n".to_owned() + &(0..threads).map(thread).collect::<String>()
}

/// How many insertions there are, and how many pairs of kinds they order.
fn cost(fences: impl Iterator<Item = (Kinds, Kinds)>) -> (usize, usize) {
    let width = |kinds| if kinds == Both { 2 } else { 1 };
    fences.fold((0, 0), |(count, weight), (before, after)| (count + 1, weight + width(before) * width(after)))
}

/// The least cost of all ways to fill a template's three gaps that leave only the states of `sc`.
fn brute_force(template: &str, on: &str) -> Option<(usize, usize)> {
    let kinds = [Reads, Writes, Both];
    let fence = |digit: usize| (digit < 9).then(|| (kinds[digit / 3], kinds[digit % 3]));
    let mut fillings: Vec<_> =
        (0..1000).map(|number| [number / 100, number / 10 % 10, number % 10].map(fence)).collect();
    fillings.sort_by_key(|filling| cost(filling.iter().flatten().copied()));
    let text = |fence: Option<(Kinds, Kinds)>| {
        fence.map(|(before, after)| format!("fence({}, {}); ", before.name(), after.name()))
    };
    let filled = |filling: &[_; 3]| {
        filling
            .iter()
            .fold(template.to_owned(), |source, &fence| source.replacen('@', &text(fence).unwrap_or_default(), 1))
    };
    let on_sc = states(&template.replace('@', ""), Model::SC);
    fillings
        .into_iter()
        .find(|filling| states(&filled(filling), model(on)) == on_sc)
        .map(|filling| cost(filling.into_iter().flatten()))
}

#[test]
fn no_cheaper_fences_exist() {
    let (mut rng, mut repaired) = (fastrand::Rng::with_seed(51), 0);
    for template in std::iter::repeat_with(|| template(&mut rng)).take(24) {
        for on in ["tso", "pso", "rmo", "powerpc", "rvwmo", "cache-invalidate", "pslo"] {
            let fix = fixed(&template.replace('@', ""), on, Goal::OnlySc);
            let fence = |kind| if let ChangeKind::Fence(before, after) = kind { Some((before, after)) } else { None };
            let fences: Option<Vec<_>> = fix
                .repairs
                .first()
                .map_or(&[][..], |repair| &repair.changes)
                .iter()
                .map(|change| fence(change.kind))
                .collect();
            assert_eq!(
                fences.map(|fences| cost(fences.into_iter())),
                brute_force(&template, on),
                "{on} on\n{template}"
            );
            repaired += fix.repairs.len().min(1);
        }
    }
    assert!(repaired > 40, "{repaired}");
}
