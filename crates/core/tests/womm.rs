//! WOMM and Location Consistency on chosen programs: the paper's figures, and each departure from it.

mod support;

use fencepost_core::machine::Action;
use fencepost_core::machines::womm::{Hidden, Picture};
use fencepost_core::program::Trap;
use fencepost_core::{Bound, Options, Run, Search, Status, Step, Value};
use support::*;

const FIGURE_8: &str = "thread A { r1 = x; y = 1 }\nthread B { r2 = y; x = 1 }\nexists r1 == 1 && r2 == 1";

fn issue(thread: u8, pc: u32) -> Step {
    Step::new(thread, Action::new("issue"), pc)
}

fn commit(thread: u8, pc: u32) -> Step {
    Step::new(thread, Action::new("commit"), pc)
}

fn run_of(source: &str, steps: &[Step]) -> Run {
    let mut run = Run::new(&parse(source), model("womm"));
    run.replay(steps).unwrap();
    run
}

/// Whether `womm` allows the condition, and whether `lc` does.
fn verdicts(source: &str) -> [bool; 2] {
    ["womm", "lc"].map(|name| allows(source, model(name)))
}

fn numbers(source: &str) -> Vec<i64> {
    let number = |state: Vec<Value>| if let [Value::Int(number)] = state[..] { number } else { panic!("{state:?}") };
    states(source, model("womm")).into_iter().map(number).collect()
}

#[test]
fn section_4s_trace_for_figure_8_replays() {
    let mut run = run_of(FIGURE_8, &[issue(0, 0), issue(1, 0), issue(0, 1), issue(1, 1), commit(0, 1), commit(1, 1)]);

    // The pomset of x has WI⟨0, ⊤⟩ before each of DI⟨1⟩ and WI⟨1, 2⟩, and nothing more.
    let pomsets = run.picture::<Picture>().unwrap().pomsets;
    let items: Vec<_> = pomsets.of(0).collect();
    let [initial, read, write] = items[..] else { panic!("{items:?}") };
    assert_eq!(pomsets.covers(&items), [(initial, read), (initial, write)]);
    assert_eq!(pomsets.consistent_read(read), [(initial, None), (write, None)]);

    run.replay(&[commit(0, 0).choosing(1), commit(1, 0).choosing(1)]).unwrap();
    assert_eq!(run.outcome(), Some(vec![Value::Int(1); 2]));
    let rules: Vec<_> = run.narration().iter().map(|line| line.rule).collect();
    assert_eq!(rules, ["Issue-Rd", "Issue-Wr", "Commit-Wr", "Commit-Rd"].map(|rule| [rule; 2]).concat());
    assert!(run.graph().has_cycle());
}

#[test]
fn figure_8_tells_womm_from_lc() {
    assert_eq!(verdicts(FIGURE_8), [true, false]);
}

#[test]
fn two_readers_may_see_one_processors_writes_in_opposite_orders() {
    let source = "thread A { x = 1; x = 2 }\nthread B { r1 = x; x = 3; r2 = x }\nthread C { r3 = x; x = 4; r4 = x }
        exists r1 == 1 && r4 == 1 && r2 == 2 && r3 == 2";
    assert_eq!(verdicts(source), [true, true]);
}

#[test]
fn a_fence_orders_commits_and_does_not_stop_a_stale_read() {
    let buffering = |fence| FIGURE_8.replace("; ", &format!("; {fence}; "));
    assert_eq!(verdicts(&buffering("fence")), [false, false]);
    assert_eq!(verdicts(&buffering("fence(r, w)")), [false, false]);
    assert_eq!(verdicts(&buffering("fence(w, rw)")), [true, false]);
    let passing = "thread A { d = 1; fence; f = 1 }\nthread B { r1 = f; fence; r2 = d }\nexists r1 == 1 && r2 == 0";
    assert_eq!(verdicts(passing), [true, true]);
    let atomic = passing.replace("f = 1", "store_release(f, 1)").replace("= f;", "= load_acquire(f);");
    assert_eq!(verdicts(&atomic), [false, false]);
}

#[test]
fn each_hidden_write_has_its_reason() {
    let source = "thread A { x = 1; r1 = x; x = 2 }\nthread B { x = 3 }";
    let run = run_of(source, &[issue(0, 0), issue(0, 1), issue(0, 2), issue(1, 0), commit(0, 0), commit(0, 2)]);
    let reasons = run.picture::<Picture>().unwrap().pomsets.consistent_read(2);
    assert_eq!(
        reasons,
        [(0, Some(Hidden::Behind(1))), (1, None), (3, Some(Hidden::Later)), (4, Some(Hidden::Incomplete))]
    );
}

#[test]
fn each_blocked_step_names_what_it_waits_for() {
    let reasons = |source, steps: &[Step]| -> Vec<String> {
        let offers = run_of(source, steps).offers();
        offers.into_iter().filter_map(|offer| Some(offer.blocked?.split(" (").next()?.to_string())).collect()
    };
    let two = [issue(0, 0), issue(0, 1)];
    assert_eq!(reasons("thread A { x = 1; r1 = x }", &two), ["waits for the earlier write to x to commit"]);
    assert_eq!(reasons("thread A { r1 = x; y = r1 }", &two), ["waits for the earlier read of x to commit"]);
    assert_eq!(reasons("thread A { fence; y = 1 }", &two), ["waits for the earlier fence to commit"]);
    assert_eq!(reasons("thread A { acquire l; y = 1 }", &two), ["waits for the earlier acquire of l to commit"]);
    assert_eq!(
        reasons("init p = &x\nthread A { r1 = p; *r1 = 1 }", &two[..1]),
        ["waits for the earlier read of p to commit"]
    );
    let contended =
        reasons("thread A { acquire l }\nthread B { acquire l }", &[issue(0, 0), issue(1, 0), commit(0, 0)]);
    assert_eq!(contended, ["waits for the lock l, which A holds"]);
}

#[test]
fn a_location_ends_with_any_maximal_write() {
    let source = "thread A { x = 1; x = 2 }\nthread B { x = 3 }\nobserve x";
    assert_eq!(numbers(source), [2, 3]);
    let mut run = run_of(source, &[issue(0, 0), issue(0, 1), issue(1, 0), commit(0, 1), commit(0, 0), commit(1, 0)]);
    let labels: Vec<_> = run.offers().into_iter().map(|offer| offer.caption.label).collect();
    assert_eq!((run.status(), labels), (Status::Running, vec!["end with x = 2".into(), "end with x = 3".into()]));
    run.take(run.enabled()[0]).unwrap();
    assert_eq!(run.outcome(), Some(vec![Value::Int(2)]));
    assert!(!run.graph().has_cycle(), "writes that commit out of order keep their order in the graph");
}

#[test]
fn spinlocks_get_complete_answers() {
    let lock = |take: &str, give: &str| {
        let thread = |name| format!("thread {name} {{ while {take} {{ }}; c = c + 1; {give} }}\n");
        numbers(&(["A", "B", "C"].map(thread).concat() + "observe c"))
    };
    assert_eq!(lock("swap(l, 1) == 1", "store_release(l, 0)"), [3]);
    assert_eq!(lock("cas(l, 0, 1) != 0", "store_release(l, 0)"), [3]);
    assert_eq!(lock("swap(l, 1) == 1", "l = 0"), [1, 2, 3]);
}

#[test]
fn a_long_loop_is_complete_while_its_pomset_stays_small() {
    for source in [
        "thread A { while r1 < 300 { r1 = r1 + 1; x = r1 } }\nobserve x",
        "thread A { while r1 < 300 { r1 = r1 + 1; x = 300 } }\nthread B { y = x }\nobserve x",
    ] {
        assert_eq!(numbers(source), [300]);
        assert_witnesses_replay(source, model("womm"));
    }
}

#[test]
fn a_loop_does_not_pile_up_reads_that_could_commit() {
    let source = "thread A { while stop == 0 { x = 1 - x } }\nthread B { stop = 1 }\nobserve x";
    assert_eq!(numbers(source), [0, 1]);
}

#[test]
fn counted_loops_lose_nothing_to_the_reductions() {
    for other in ["r2 = x", "x = y", "y = 5"] {
        let source = format!("thread A {{ while r1 < 2 {{ r1 = r1 + 1; x = x + y }} }}\nthread B {{ y = 1; {other} }}");
        assert_reduced_matches_plain(&source, model("womm"));
        assert_witnesses_replay(&source, model("womm"));
    }
}

#[test]
fn a_loop_that_fills_a_pomset_or_a_queue_meets_the_bound() {
    for source in [
        "thread A { while 1 { r1 = r1 + 1; x = r1 } }\nthread B { r2 = x }",
        "thread A { again: r1 = x; y = r1; goto again }\nthread B { r3 = y; x = r3 }",
    ] {
        let mut options = Options::default();
        options.limits.buffer = 5;
        let search = Search::new(&parse(source), model("womm"), options).finish();
        assert_eq!(search.bound(), Some(Bound::Buffer(5)), "{source}");
    }
}

#[test]
fn locks_taken_in_opposite_orders_deadlock() {
    let source = "thread A { with l { with m { x = 1 } } }\nthread B { with m { with l { x = 2 } } }";
    let report = explore(source, model("womm"));
    assert_eq!((report.deadlocks.len(), report.outcomes.len()), (1, 2));
}

/// Commit-Acq allows it, so this race-free program has a final state that SC has not.
#[test]
fn a_processor_may_acquire_a_lock_that_it_holds() {
    let source = "thread A { acquire l; acquire l; x = 1; release l }";
    assert_eq!(numbers(source), [1]);
    assert_eq!(states(source, model("sc")).len(), 0);
}

#[test]
fn only_a_threads_first_fault_is_raised() {
    let traps = |source| explore(source, model("womm")).faults.iter().map(|(fault, _)| fault.trap).collect::<Vec<_>>();
    assert_eq!(traps("thread A { r1 = p; assert r1 != 0; r2 = *r1; r3 = 1 / r1 }"), [Trap::Assertion]);
    assert_eq!(traps("thread A { release l }"), [Trap::LockNotHeld]);
    assert_eq!(traps("thread A { while 1 { c = c + 1; assert c < 3 } }"), [Trap::Assertion]);
}

#[test]
fn exclusives_do_not_lose_an_update() {
    let source = "AArch64 counter\n{ 0:X1=c; 1:X1=c; }\n P0 | P1 ;
        LDXR W0,[X1] | LDXR W0,[X1] ;\n ADD W0,W0,#1 | ADD W0,W0,#1 ;\n STXR W2,W0,[X1] | STXR W2,W0,[X1] ;
        exists (0:X2=0 /\\ 1:X2=0 /\\ c=1)";
    assert_eq!(verdicts(source), [false, false]);
    assert_eq!(verdicts(&source.replace("c=1)", "c=2)")), [true, true]);
    assert_reduced_matches_plain(source, model("womm"));
    assert_witnesses_replay(source, model("womm"));
}

#[test]
fn a_fault_that_only_iterations_after_another_fault_can_cause_is_found() {
    let source = "thread P { while r1 < 2 { assert r1 != 0; r1 = r1 + 1; x = r1 } }
        thread Q { assert x != 2 }";
    let report = support::explore(source, support::model("womm"));
    assert_eq!(report.faults.iter().map(|(fault, _)| fault.thread).collect::<Vec<_>>(), [0, 1]);
    support::assert_reduced_matches_plain(source, support::model("womm"));
}
