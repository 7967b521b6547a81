//! Known programs, with their answers from the paper and the standard.

use fencepost_core::program::Trap;
use fencepost_core::{Bound, Options, Program, Search, Value};

use crate::program;
use crate::support::{allows, explore, model, parse, search, states_of};

/// Whether `rc11` and `cpp20` allow the condition.
fn verdicts(threads: &[&str], condition: &str) -> [bool; 2] {
    let source = program("", threads, &format!("exists {condition}"));
    ["rc11", "cpp20"].map(|name| allows(&source, model(name)))
}

/// The faults on `rc11` and on `cpp20`.
fn traps(source: &str) -> [Vec<Trap>; 2] {
    ["rc11", "cpp20"].map(|name| explore(source, model(name)).faults.iter().map(|(fault, _)| fault.trap).collect())
}

fn races(threads: &[&str]) -> [bool; 2] {
    let is_race = |trap: &Trap| matches!(trap, Trap::DataRace { .. });
    traps(&program("plain d = 0", threads, "")).map(|traps| traps.iter().any(is_race))
}

const ALLOWED: [bool; 2] = [true, true];
const FORBIDDEN: [bool; 2] = [false, false];
const ONLY_CPP20: [bool; 2] = [false, true];

#[test]
fn message_passing_needs_a_release_and_an_acquire() {
    let stale = |writer: &str, reader: &str| {
        verdicts(&[&format!("x = 1; {writer}"), &format!("{reader}; r2 = x")], "r1 == 1 && r2 == 0")
    };
    assert_eq!(stale("y = 1", "r1 = y"), ALLOWED);
    assert_eq!(stale("store(y, 1, release)", "r1 = y"), ALLOWED);
    assert_eq!(stale("y = 1", "r1 = load(y, acquire)"), ALLOWED);
    assert_eq!(stale("store(y, 1, release)", "r1 = load(y, acquire)"), FORBIDDEN);
    assert_eq!(stale("store_release(y, 1)", "r1 = load_acquire(y)"), FORBIDDEN);
    assert_eq!(stale("fence(release); y = 1", "r1 = y; fence(acquire)"), FORBIDDEN);
    assert_eq!(stale("fence(w, w); y = 1", "r1 = y; fence(r, r)"), FORBIDDEN);
    assert_eq!(stale("fence(acquire); y = 1", "r1 = y; fence(release)"), ALLOWED);
}

#[test]
fn store_buffering_needs_seq_cst() {
    let both_miss = |store: &str, between: &str, load: &str| {
        let thread =
            |own, other, register| format!("store({own}, 1, {store}); {between}; {register} = load({other}, {load})");
        verdicts(&[&thread("x", "y", "r1"), &thread("y", "x", "r2")], "r1 == 0 && r2 == 0")
    };
    assert_eq!(both_miss("release", "", "acquire"), ALLOWED);
    assert_eq!(both_miss("seq_cst", "", "acquire"), ALLOWED);
    assert_eq!(both_miss("seq_cst", "", "seq_cst"), FORBIDDEN);
    assert_eq!(both_miss("relaxed", "fence(acq_rel)", "relaxed"), ALLOWED);
    assert_eq!(both_miss("relaxed", "fence(seq_cst)", "relaxed"), FORBIDDEN);
    assert_eq!(both_miss("relaxed", "fence(w, r)", "relaxed"), FORBIDDEN);
}

#[test]
fn the_papers_seq_cst_examples_have_its_answers() {
    let iriw = |reader: &dyn Fn(&str, &str, u8) -> String| {
        let threads = ["store(x, 1, seq_cst)", "store(y, 1, seq_cst)", &reader("x", "y", 1), &reader("y", "x", 3)];
        verdicts(&threads, "r1 == 1 && r2 == 0 && r3 == 1 && r4 == 0")
    };
    let loads = |first: &'static str, between: &'static str, second: &'static str| {
        move |a: &str, b: &str, r: u8| format!("r{r} = load({a}, {first}); {between}; r{} = load({b}, {second})", r + 1)
    };
    assert_eq!(iriw(&loads("seq_cst", "", "seq_cst")), FORBIDDEN);
    assert_eq!(iriw(&loads("acquire", "", "seq_cst")), ALLOWED);
    assert_eq!(iriw(&loads("relaxed", "fence(seq_cst)", "relaxed")), FORBIDDEN);
    let z6u = [
        "store(x, 1, seq_cst); store(y, 1, release)",
        "r1 = fetch_add(y, 1, seq_cst); r2 = y",
        "store(y, 3, seq_cst); r3 = load(x, seq_cst)",
    ];
    assert_eq!(verdicts(&z6u, "r1 == 1 && r2 == 3 && r3 == 0"), ALLOWED);
}

#[test]
fn only_cpp20_lets_a_store_go_ahead_of_a_load() {
    let both = "r1 == 1 && r2 == 1";
    assert_eq!(verdicts(&["r1 = x; y = 1", "r2 = y; x = 1"], both), ONLY_CPP20);
    assert_eq!(verdicts(&["r1 = x; y = 1", "r2 = y; x = r2"], both), ONLY_CPP20);
    assert_eq!(verdicts(&["r1 = load(x, acquire); y = 1", "r2 = load(y, acquire); x = 1"], both), ONLY_CPP20);
    assert_eq!(verdicts(&["r1 = x; store(y, 1, release)", "r2 = y; store(x, 1, release)"], both), ONLY_CPP20);
    assert_eq!(verdicts(&["r1 = x; with l { y = 1 }", "r2 = y; x = r2"], both), ONLY_CPP20);
    assert_eq!(verdicts(&["r1 = x; r3 = fetch_add(y, 1, relaxed)", "r2 = y; x = r2"], both), ONLY_CPP20);
    assert_eq!(verdicts(&["r1 = x; store(y, 1, release)", "r2 = load(y, acquire); x = 1"], both), FORBIDDEN);
}

#[test]
fn no_value_comes_out_of_thin_air() {
    let both = "r1 == 1 && r2 == 1";
    assert_eq!(verdicts(&["r1 = x; y = r1", "r2 = y; x = r2"], both), FORBIDDEN);
    assert_eq!(verdicts(&["r1 = x; y = 1 + (r1 ^ r1)", "r2 = y; x = r2"], both), FORBIDDEN);
    assert_eq!(verdicts(&["r1 = x; if r1 == 1 { z = 1 }; y = 1", "r2 = y; x = r2"], both), FORBIDDEN);
}

#[test]
fn a_threads_later_store_continues_a_release_sequence_only_on_rc11() {
    let reader = "r1 = load(y, acquire); r2 = x";
    let stale = "r1 == 2 && r2 == 0";
    assert_eq!(verdicts(&["x = 1; store(y, 1, release); y = 2", reader], stale), ONLY_CPP20);
    assert_eq!(verdicts(&["x = 1; store(y, 1, release)", "r3 = fetch_add(y, 1, relaxed)", reader], stale), FORBIDDEN);
    assert_eq!(verdicts(&["x = 1; store(y, 1, release)", "r3 = y; y = r3 + 1", reader], stale), ALLOWED);
}

#[test]
fn a_race_is_two_unordered_accesses_of_which_one_writes() {
    assert_eq!(races(&["d = 1", "r1 = d"]), [true; 2]);
    assert_eq!(races(&["r1 = d", "r2 = d"]), [false; 2]);
    assert_eq!(races(&["d = 1; y = 1", "if y == 1 { r1 = d }"]), [true; 2]);
    assert_eq!(races(&["d = 1; store(y, 1, release)", "while load(y, acquire) == 0 { }; r1 = d"]), [false; 2]);
    assert_eq!(races(&["with l { d = d + 1 }", "with l { d = d + 1 }"]), [false; 2]);
    assert_eq!(races(&["while x == 0 { }", "d = 1", "while d == 0 { }"]), [true; 2]);
    // Only load buffering gets both threads to their accesses.
    assert_eq!(races(&["r1 = x; y = 1; if r1 { d = 1 }", "r2 = y; x = 1; if r2 { d = 2 }"]), ONLY_CPP20);
}

#[test]
fn a_race_counts_only_in_a_run_that_the_filter_keeps() {
    let races = |filter: &str| {
        let source = format!(
            "C T\n{{}}\nP0(int* d, atomic_int* f) {{ *d = 1; atomic_store(f, 1); }}\n\
             P1(int* d, atomic_int* f) {{ int r = atomic_load(f); int s = *d; }}\nfilter ({filter})\nexists (1:s=0)"
        );
        traps(&source).map(|traps| traps.len())
    };
    assert_eq!(races("1:r=1"), [0, 0]);
    assert_eq!(races("1:r=0"), [1, 1]);
}

#[test]
fn a_race_names_both_accesses() {
    let source = "init plain d = 0\nthread P0 { x = 1\n d = 1 }\nthread P1 { r1 = d }";
    let report = explore(source, model("rc11"));
    let [(fault, _)] = report.faults[..] else { panic!("{:?}", report.faults) };
    assert_eq!((fault.thread, fault.pc, fault.trap), (0, 1, Trap::DataRace { location: 0, thread: 1, pc: 0 }));
}

#[test]
fn a_fault_counts_only_if_every_early_store_is_made_good() {
    let fails = |threads: &[&str]| traps(&program("", threads, "")).map(|traps| traps == [Trap::Assertion]);
    assert_eq!(fails(&["r1 = x; assert r1 == 0; y = 1", "r2 = y; x = r2"]), ONLY_CPP20);
    // y = 1 may go ahead, but P0 makes it only after it has read z = 0.
    let unless_read = "r1 = x; r3 = z; if r3 == 0 { y = 1 }";
    assert_eq!(fails(&[unless_read, "r2 = y; z = r2; x = r2"]), FORBIDDEN);
}

#[test]
fn spin_locks_have_finite_searches() {
    let spins = [
        "while swap(l, 1, acquire) == 1 { }",
        "while swap(l, 1) == 1 { }",
        "while cas(l, 0, 1, acquire) != 0 { }",
        "while cas(l, 0, 1) != 0 { }",
        "while swap(l, 1, acquire) == 1 { while l == 1 { } }",
        "while cas(l, 0, 1, acquire, relaxed) != 0 { }",
        "do { while l == 1 { } } while cas(l, 0, 1, acquire, relaxed) != 0",
    ];
    for spin in spins {
        let thread = format!("{spin}; d = d + 1; store(l, 0, release)");
        let source = program("plain d = 0", &[&thread, &thread, &thread], "observe d");
        for name in ["rc11", "cpp20"] {
            // No store has any need to go ahead here. A search that tried them would take a hundred times the states.
            let mut options = Options::default();
            options.limits.states = 2000;
            let report = Search::new(&parse(&source), model(name), options).finish().report();
            assert_eq!((report.bound, report.faults.len(), report.hangs.len()), (None, 0, 0), "{name}: {spin}");
            assert_eq!(states_of(&report), [vec![Value::Int(3)]].into(), "{name}: {spin}");
        }
    }
}

#[test]
fn a_loop_that_fills_a_modification_order_meets_a_bound() {
    let source = program("", &["while y == 0 { x = 1 }", "r1 = x; y = 1"], "");
    assert_eq!(search(&source, model("rc11"), false).report().bound, Some(Bound::Buffer(32)));
}

#[test]
fn machine_code_is_refused_by_cause() {
    let refusal = |program: &Program| model("cpp20").refusal(program);
    let (line, cause) = refusal(&parse("X86 T\n{ }\n P0 ;\n MOV [x],$1 ;\nexists (x=1)")).unwrap();
    assert_eq!(line, 4);
    assert!(cause.starts_with("this is x86 machine code"), "{cause}");
    assert_eq!(refusal(&parse("thread P0 { x = 1 }")), None);
}
