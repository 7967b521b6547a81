//! What is said of a run that can never end.

use fencepost_answers::{Checker, Verdict};

/// The words after "There is a hang: ".
#[track_caller]
fn hang(source: &str, model: &str) -> String {
    let check = Checker::new(source, model).unwrap().check();
    assert_eq!(check.verdict, Verdict::Hang, "on {model}, {}", check.message);
    check.message.strip_prefix("There is a hang: ").unwrap().to_owned()
}

#[test]
fn the_loop_and_the_value_that_it_waits_for_are_named_on_every_model() {
    let source = "init flag = 1\nthread Waiter {\n  while flag != 2 { }\n}";
    for model in fencepost_answers::models::names() {
        let expected =
            "Waiter spins for ever at “while flag != 2” on line 3, waiting for flag to be 2, but keeps reading 1.";
        assert_eq!(hang(source, model), expected, "on {model}");
    }
}

#[test]
fn a_value_is_named_only_if_no_other_would_do() {
    for (body, waiting) in [
        ("while x == 5 { }", "x to change from 5"),
        ("while x < 9 { }", "x to change from 5"),
        ("while x { }", "x to be 0, but keeps reading 5"),
        ("let ticket = y + 1; while x != ticket { }", "x to be 8, but keeps reading 5"),
        ("while r1 != 3 { r1 = x }", "x to be 3, but keeps reading 5"),
        ("while cas(x, 0, 1) != 0 { }", "x to be 0, but keeps reading 5"),
        ("while x == 5 && y == 7 { }", "x to change from 5 or y to change from 7"),
    ] {
        let message = hang(&format!("init x = 5, y = 7\nthread {{ {body} }}"), "tso");
        assert!(message.ends_with(&format!("waiting for {waiting}.")), "{message}");
    }
}

#[test]
fn machine_code_is_quoted_as_it_was_written() {
    let source = "AArch64 spin\n{ 0:X1=x; }\nP0 ;\nL: ;\nLDR W0,[X1] ;\nCMP W0,#4 ;\nB.NE L ;\nexists (0:X0=4)";
    assert_eq!(
        hang(source, "armv8"),
        "P0 spins for ever at “B.NE L” on line 7, waiting for x to be 4, but keeps reading 0."
    );
}

#[test]
fn a_loop_with_no_way_out_is_named_by_its_head() {
    let message = hang("init x\nthread {\n  while true {\n    r1 = x\n  }\n}", "sc");
    assert_eq!(message, "P0 spins for ever at “while true” on line 3, a loop with no way out.");
}

#[test]
fn a_thread_that_waits_for_a_spinner_is_named_too() {
    let source = "thread A { with l { while !go { } } }\nthread B { with l { go = 1 } }";
    let expected =
        "A spins for ever at “while !go” on line 1, waiting for go to change from 0; B waits at “with l” on line 2.";
    assert_eq!(hang(source, "tso"), expected);
}
