//! Single programs on the rule machine: loops, bounds, faults, and what the stepper says.

mod support;

use fencepost_core::execution::Relation;
use fencepost_core::machine::Fact;
use fencepost_core::program::Trap;
use fencepost_core::{Bound, Options, Run, Search, Status, Value};
use support::*;

const STORE_BUFFERING: &str = "thread P0 { x = 1; r1 = y }\nthread P1 { y = 1; r2 = x }\nexists r1 == 0 && r2 == 0";
const FLAG: &str =
    "thread W { data = 5; fence; ready = 1 }\nthread R {\n while ready == 0 { }\n r1 = data\n}\nexists r1 == 0";

fn start(source: &str, name: &str) -> Run {
    Run::new(&parse(source), model(name))
}

/// Presses the first enabled button of a thread that has this label.
fn press(run: &mut Run, thread: u8, label: &str) {
    let offers = run.offers();
    let found = offers
        .iter()
        .find(|offer| offer.step.thread == thread && offer.blocked.is_none() && offer.caption.label == label);
    run.take(found.unwrap_or_else(|| panic!("no {label} among {offers:#?}")).step).unwrap();
}

fn play(source: &str, name: &str, presses: &[(u8, &str)]) -> Run {
    let mut run = start(source, name);
    presses.iter().for_each(|&(thread, label)| press(&mut run, thread, label));
    run
}

fn reasons(run: &Run) -> Vec<String> {
    run.offers().into_iter().filter_map(|offer| offer.blocked).collect()
}

fn bounded(source: &str, name: &str, set: impl FnOnce(&mut Options)) -> fencepost_core::Report {
    let mut options = Options::default();
    set(&mut options);
    Search::new(&parse(source), model(name), options).finish().report()
}

#[test]
fn the_ten_models_fall_in_the_papers_classes() {
    let class = |name| match model(name) {
        fencepost_core::Model::Rules(rules) => rules.class().name(),
        other => panic!("{other:?} is no rule table"),
    };
    assert_eq!(["sc", "ibm370"].map(class), ["strong"; 2]);
    assert_eq!(["tso", "pso", "rmo", "alpha"].map(class), ["weak"; 4]);
    assert_eq!(["pc", "powerpc", "pram"].map(class), ["weakest"; 3]);
    assert_eq!(class("itanium"), "hybrid");
}

#[test]
fn store_buffering_is_narrated_and_its_graph_has_the_cycle() {
    let mut run = play(
        STORE_BUFFERING,
        "tso",
        &[(0, "issue"), (1, "issue"), (1, "read 0"), (0, "read 0"), (0, "flush"), (1, "flush")],
    );
    assert_eq!(run.outcome(), Some(vec![Value::ZERO; 2]));
    assert_eq!(run.narration()[2].sentence, "P1 read x = 0 from memory: P0's x = 1 is still in its buffer.");
    let cycle =
        |run: &Run| run.graph().edges.iter().filter(|edge| edge.in_cycle).map(|edge| edge.relation).collect::<Vec<_>>();
    assert_eq!(cycle(&run), [Relation::Po, Relation::Po, Relation::Fr, Relation::Fr]);
    run.seek(3);
    assert_eq!(cycle(&run), []);
}

#[test]
fn a_blocked_step_names_its_rule() {
    let run = play("thread A { x = 1; y = 1; fence }", "tso", &[(0, "issue"), (0, "issue")]);
    assert_eq!(
        reasons(&run),
        ["waits for the earlier store to x (st→st)", "waits for the earlier store to x (a fence)"]
    );
}

#[test]
fn a_new_step_after_undo_drops_the_old_future_and_the_same_step_keeps_it() {
    let mut run = play(STORE_BUFFERING, "tso", &[(0, "issue"), (0, "flush"), (1, "issue")]);
    run.seek(1);
    press(&mut run, 0, "flush");
    assert_eq!((run.position(), run.steps().len()), (2, 3));
    press(&mut run, 0, "read 0");
    assert_eq!((run.position(), run.steps().len()), (3, 3));
    assert!(run.take(run.steps()[0]).is_err());
}

#[test]
fn a_load_runs_past_a_spin_loop_only_where_loads_reorder() {
    assert!(allows(FLAG, model("rmo")));
    assert!(!allows(FLAG, model("pso")));
}

#[test]
fn a_wrong_guess_is_rolled_back_with_what_followed_it() {
    let run = play(FLAG, "rmo", &[(1, "issue"), (1, "guess false"), (1, "issue")]);
    assert!(run.progress(1).guess.is_some());
    assert_eq!(run.graph().nodes.len(), 2);
    let mut run = run;
    press(&mut run, 1, "read 0");
    assert!(run.facts(3).iter().any(|fact| matches!(fact, Fact::RolledBack { .. })));
    assert_eq!((run.progress(1).guess, run.graph().nodes.len()), (None, 1));
}

#[test]
fn locks_and_atomics_synchronise_in_the_graph() {
    let source = "thread A { x = 1; store_release(f, 1) }\nthread B { r1 = load_acquire(f); r2 = x }";
    let graph = play(source, "sc", &[(0, "write"), (0, "write"), (1, "read 1"), (1, "read 1")]).graph();
    let edges = |relation| {
        graph.edges.iter().filter(|edge| edge.relation == relation).map(|edge| (edge.from, edge.to)).collect::<Vec<_>>()
    };
    assert_eq!((edges(Relation::Sw), edges(Relation::Hb)), (vec![(1, 2)], vec![(0, 3)]));
}

#[test]
fn opposite_lock_orders_deadlock() {
    let source = "thread A { with l { with m { x = 1 } } }\nthread B { with m { with l { x = 2 } } }";
    let report = explore(source, model("tso"));
    assert_eq!((report.outcomes.len(), report.deadlocks.len()), (2, 1));
    assert_eq!(play(source, "tso", &[(0, "acquire"), (1, "acquire")]).status(), Status::Deadlock);
}

#[test]
fn a_fault_on_a_wrong_guess_is_no_fault() {
    let source = "init a[1]\nthread A { r1 = i; if r1 == 0 { r2 = a[r1]; r3 = 4 / (1 - r1); assert r1 == 0 } }\nthread B { i = 1 }";
    assert_eq!(explore(source, model("alpha")).faults, []);
}

#[test]
fn each_kind_of_fault_is_found_beside_a_thread_that_never_ends() {
    let faults = [
        ("assert x == 1", Trap::Assertion),
        ("r1 = 1 / x", Trap::DivisionByZero),
        ("r1 = *x", Trap::BadAddress(Value::ZERO)),
        ("release l", Trap::LockNotHeld),
    ];
    for (statement, trap) in faults {
        for forever in ["while 1 { }", "while swap(z, 1) < 2 { }", "while 1 { r1 = 1 - r1 }"] {
            let report = explore(
                &format!("init x = 0\nthread A {{ {forever} }}\nthread B {{ y = 1; fence; {statement} }}"),
                model("rmo"),
            );
            assert_eq!(report.faults.iter().map(|(fault, _)| fault.trap).collect::<Vec<_>>(), [trap], "{forever}");
        }
    }
}

#[test]
fn a_false_assumption_lets_no_later_store_out() {
    let source = "init x = 0\nthread A { assume x == 1; y = 1 }\nthread B { assert y == 0 }";
    let report = explore(source, model("rmo"));
    assert_eq!((report.outcomes.len(), report.faults.len()), (0, 0));
}

#[test]
fn a_loop_that_ends_is_complete_though_wrong_guesses_would_not_end_it() {
    let source = "thread A { while c < 2 { c = c + 1 } }\nthread B { r1 = c }";
    assert_eq!(states(source, model("rmo")).len(), 3);
}

#[test]
fn a_long_private_loop_behind_a_slow_load_is_complete() {
    let source = "thread A { r1 = x; let i = 0; while i < 200 { i = i + 1 } }\nthread B { x = 1 }";
    assert_eq!(states(source, model("rmo")).len(), 2);
}

#[test]
fn each_bound_is_named() {
    let counting = "thread A { while 1 { c = c + 1; fence } }\nthread B { r1 = c }";
    assert_eq!(bounded(counting, "tso", |options| options.limits.states = 500).bound, Some(Bound::States(500)));
    // A thread that counts alone stores almost no states.
    let racing = "thread A { while 1 { c = c + 1; fence } }\nthread B { while 1 { c = c + 1; fence } }";
    assert_eq!(bounded(racing, "tso", |options| options.limits.megabytes = 1).bound, Some(Bound::Memory(1)));
    let filling = "thread A { while f == 0 { x = 1 } }\nthread B { r1 = x; f = 1 }";
    let report = bounded(filling, "tso", |options| options.limits.buffer = 4);
    assert_eq!((report.bound, report.outcomes.len()), (Some(Bound::Buffer(4)), 3));
    assert_eq!(bounded(filling, "rmo", |_| {}).bound, Some(Bound::RunAhead(3)));
}

#[test]
fn a_search_that_a_loop_has_cut_stops_long_before_the_limit_on_states() {
    let report = bounded("thread { while true { n++ } }", "rmo", |options| options.limits.buffer = 3);
    assert_eq!(report.bound, Some(Bound::Buffer(3)));
    assert!(report.states < Options::default().limits.states / 10, "{}", report.states);
}

#[test]
fn an_unfinished_search_is_never_complete_and_resumes() {
    let mut search = Search::new(&parse(STORE_BUFFERING), model("tso"), Options::default());
    assert!(!search.advance(1));
    assert_eq!(search.report().bound, Some(Bound::Stopped));
    while !search.advance(1) {}
    let report = search.report();
    assert_eq!(report, explore(STORE_BUFFERING, model("tso")));
    assert_eq!(search.witness_of(&report.outcomes[1].values), Some(report.outcomes[1].witness));
    assert_eq!(search.witness_of(&[Value::Int(2), Value::ZERO]), None);
}
