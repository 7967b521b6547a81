use std::collections::BTreeSet;

use fencepost_answers::repair::{self, Fix};
use fencepost_answers::subject::Subject;
use fencepost_core::analysis::Inquiry;
use fencepost_core::analysis::fix::{ChangeKind, Flaw, Goal, Verdict};
use fencepost_core::program::Kinds::{self, Both, Reads, Writes};
use fencepost_core::{Bound, Model, Options};

use crate::support::{explore, model, parse, states};
use crate::{example, is_witness, replayed};

fn begin(source: &str, on: &str, goal: Goal) -> Inquiry<Fix> {
    repair::fix(source, &Subject::new(&parse(source), model(on)).unwrap(), goal, Options::default())
}

/// The answer, with each repair searched afresh.
pub fn fixed(source: &str, on: &str, goal: Goal) -> Fix {
    let fix = begin(source, on, goal).finish();
    assert_eq!(fix.bound, None, "{on} on\n{source}");
    for repair in &fix.repairs {
        let report = explore(&repair.source, model(on));
        let program = parse(&repair.source);
        assert!(
            report.faults.is_empty()
                && report.deadlocks.is_empty()
                && report.hangs.is_empty()
                && !report.outcomes.is_empty(),
            "{}",
            repair.source
        );
        match &program.condition {
            Some(condition) if fix.goal == Goal::Stated => {
                assert!(!report.outcomes.iter().any(|outcome| condition.is_witnessed_by(&outcome.values)))
            }
            None if fix.goal == Goal::Stated => {}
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
    let fix = fixed(source, "pso", Goal::Stated);
    let take = source.find("// Take").unwrap();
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
    let begin = || begin(source, "tso", Goal::Stated);
    let mut slow = begin();
    let mut cut = begin();
    assert!(std::iter::repeat_with(|| slow.advance(50)).take_while(|is_done| !is_done).count() > 10);
    assert!(slow.effort().searches > 2);
    assert_eq!(slow.finish(), begin().finish());
    cut.advance(50);
    let fix = cut.stop();
    assert_eq!((fix.verdict, fix.bound, fix.repairs.len()), (Verdict::Unknown, Some(Bound::Stopped), 0));
}

fn kinds(fix: &Fix) -> Vec<Vec<ChangeKind>> {
    fix.repairs.iter().map(|repair| repair.changes.iter().map(|change| change.kind).collect()).collect()
}

#[test]
fn a_fence_names_the_accesses_that_it_is_there_to_order() {
    let fences = |source: &str, on| kinds(&fixed(source, on, Goal::Stated));
    let two_loads = "thread { a = 1; fence; b = 1 }\nthread { r1 = b; r2 = a }\nexists r1 == 1 && r2 == 0";
    assert_eq!(fences(two_loads, "armv8"), [[ChangeKind::Fence(Reads, Reads)]]);
    assert_eq!(fences(example("SB"), "armv8"), [[WR, WR]]);
    assert_eq!(fences(example("LB"), "armv8"), [[ChangeKind::Fence(Reads, Writes); 2]]);
    // Either place will do, and at the second the nearest earlier access is a load that plays no part.
    let bystander =
        "init c = 0\nthread { a = 1; r0 = c; r1 = b }\nthread { b = 1; fence; r2 = a }\nexists r1 == 0 && r2 == 0";
    for on in ["armv8", "parts-tso", "pslo"] {
        assert_eq!(fences(bystander, on), [[WR], [WR]], "{on}");
    }
    // On a machine that makes a full fence of every fence, SFENCE would do, and would mislead.
    let fix = fixed(example("x86-SB"), "parts-tso", Goal::Stated);
    assert_eq!(kinds(&fix), [[ChangeKind::Fence(Both, Both); 2]]);
}

#[test]
fn no_two_choices_read_alike() {
    let twice = "thread A { r1 = c; c = r1 + 1 }\nthread B { r1 = c; c = r1 + 1; r1 = c; c = r1 + 1 }\nexists c == 1";
    let stores = "thread { a = 1; c = 1; c = 1; c = 1; b = 1 }\nthread { r1 = b; r2 = a }\nexists r1 == 1 && r2 == 0";
    for (source, on) in [(twice, "sc"), (stores, "pso")] {
        let fix = fixed(source, on, Goal::Stated);
        let choices = BTreeSet::from_iter(fix.repairs.iter().map(|repair| &repair.sentences));
        assert!(choices.len() > 2 && choices.len() == fix.repairs.len(), "{choices:#?}");
    }
    let sentences = fixed(twice, "sc", Goal::Stated).repairs.remove(0).sentences;
    assert_eq!(sentences[0], "In A, hold the lock `mutex` round `r1 = c; c = r1 + 1` (line 1).");
}

const MISSED_SIGNAL: &str = "thread { asleep = 1; if posted == 0 { while signal == 0 { } } }
thread { posted = 1; if asleep == 1 { signal = 1 } }\n";

#[test]
fn a_hang_is_repaired() {
    for claim in ["", "forall posted == 1"] {
        let source = format!("{MISSED_SIGNAL}{claim}");
        let fix = fixed(&source, "tso", Goal::Stated);
        assert_eq!((fix.flaw, &kinds(&fix)[0][..]), (Some(Flaw::Hang), &[WR, WR][..]));
        assert_eq!(fix.sentence, "Adding 2 fences rules out the hang.");
        assert_eq!(fixed(&source, "sc", Goal::Stated).verdict, Verdict::NotNeeded);
    }
}

#[test]
fn a_hang_that_sc_has_gets_a_lock_or_is_said_to_have_no_repair() {
    let fix = fixed("thread { c++ }\nthread { c++ }\nthread { while c != 2 { } }", "tso", Goal::Stated);
    assert!(fix.fails_on_sc && kinds(&fix) == [[ChangeKind::Lock(0); 2]], "{fix:?}");
    let never = "init go = 0\nthread { while go == 0 { } }";
    let fix = fixed(never, "tso", Goal::Stated);
    assert_eq!((fix.verdict, fix.flaw), (Verdict::Impossible, Some(Flaw::Hang)));
    assert_eq!(fixed(never, "tso", Goal::OnlySc).verdict, Verdict::NotNeeded);
}

#[test]
fn a_deadlock_that_only_the_weak_model_has_is_repaired() {
    let source = "thread { a = 1; if b == 0 { acquire l } }\nthread { b = 1; if a == 0 { acquire l } }\nforall a == 1";
    let fix = fixed(source, "tso", Goal::Stated);
    assert_eq!((fix.flaw, &kinds(&fix)[0][..]), (Some(Flaw::Deadlock), &[WR, WR][..]));
}

#[test]
fn what_cannot_be_repaired_is_named_beside_what_can() {
    let source = "thread { a = 1; r1 = b; with l { with m { } } }\nthread { b = 1; r2 = a; with m { with l { } } }
        exists r1 == 0 && r2 == 0";
    let fix = begin(source, "tso", Goal::Stated).finish();
    assert!(kinds(&fix)[0] == [WR, WR] && fix.sentence.ends_with("can still deadlock, as it can on sc."), "{fix:?}");
    let fix = begin(source, "sc", Goal::Stated).finish();
    assert!(fix.verdict == Verdict::NotNeeded && fix.sentence.ends_with("deadlock, as it can on sc."), "{fix:?}");
}

#[test]
fn no_repair_brings_a_hang() {
    // The threads try again until both are past their tests at once. Fences rule that out, and with it the end.
    let thread = |own: char, other: char| {
        let inside = format!("in_{own} = 1; if in_{other} == 1 {{ met = 1 }}; in_{own} = 0");
        format!("thread {{ while met == 0 {{ {own} = 1; if {other} == 0 {{ {inside} }}; {own} = 0; fence }} }}\n")
    };
    let source = format!("{}{}exists met == 1", thread('a', 'b'), thread('b', 'a'));
    assert!(explore(&source, model("tso")).hangs.is_empty() && !explore(&source, Model::SC).hangs.is_empty());
    assert_eq!(fixed(&source, "tso", Goal::Stated).verdict, Verdict::Impossible);
}

/// A ring of threads over two or three locations, with `@` in each gap between two accesses.
fn template(rng: &mut fastrand::Rng) -> String {
    let threads = rng.usize(2..=3);
    let mut count = 0;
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
    let mut rng = fastrand::Rng::with_seed(51);
    let mut repaired = 0;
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
