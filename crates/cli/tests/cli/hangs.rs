//! A run that can never end, in each command that reports one.

use serde_json::json;

use crate::{lines_starting, on};

/// On `tso` each thread's load can overtake its store, so that neither sees the other.
const MISSED_BELL: &str = "\
thread Guest {
  at_door = 1
  if !home { while bell != 1 { } }
}
thread Host {
  home = 1
  if at_door { bell = 1 }
}
forall home == 1
";
const HANG: &str = "there is a hang: Guest spins for ever at “while bell != 1” on line 3, waiting for bell to be 1, but keeps reading 0";

#[test]
fn run_tells_a_hang_beside_an_unchanged_log() {
    let outcome = on(MISSED_BELL, "run --model tso").ends(0, &[&format!("on tso, {HANG}:\n"), "Guest read bell = 0"]);
    assert!(outcome.out.contains("States 1\n[home]=1;\nOk\nWitnesses\n"), "{}", outcome.out);
    assert_eq!(on(MISSED_BELL, "run --model sc").err, "");

    let fault = &on(MISSED_BELL, "run --json").json()[0]["faults"][0];
    assert_eq!(json!(["kind", "message", "thread", "line"].map(|key| &fault[key])), json!(["hang", HANG, 0, 3]));
}

#[test]
fn a_grid_names_the_models_that_hang() {
    let err = on(MISSED_BELL, "run --model sc,tso,armv8").ends(0, &[]).err;
    assert_eq!(lines_starting(&err, ""), ["tso", "armv8"].map(|model| format!("<stdin>: on {model}, {HANG}")));
}

#[test]
fn check_fails_on_a_hang() {
    let text = on(MISSED_BELL, "check --model tso").ends(1, &[]).out;
    assert!(text.starts_with(&format!("<stdin>: hang\n<stdin>:3:14: on tso, {HANG}:\n")), "{text}");
    assert_eq!(on(MISSED_BELL, "check --model sc").ok(), "<stdin>: ok\n");
}

#[test]
fn witness_shows_a_hang_when_it_has_nothing_else() {
    let text = on(MISSED_BELL, "witness --model tso").ok();
    assert!(text.contains(&format!("In this run, {HANG}.")) && text.contains("Host read at_door = 0"), "{text}");
}
