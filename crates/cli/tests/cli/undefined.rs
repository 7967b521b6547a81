//! Undefined behaviour, in each command that reports it.

use serde_json::json;

use crate::{lines_starting, on};

const RACY: &str = "\
init plain data = 0
thread Writer { data = 1; store(flag, 1, relaxed) }
thread Reader { if load(flag, acquire) { r1 = data } }
exists r1 == 1
";
const RACE: &str = "there is a data race on data, which is undefined behaviour: neither Writer's “data = 1” on line 2 \
                    nor Reader's “r1 = data” on line 3 happens before the other. The missing edge is";

#[test]
fn run_says_undef_as_herd7_does() {
    let log = on(RACY, "run --model rc11").ends(1, &[RACE, "the write is not a release"]).out;
    assert!(log.contains("\nUndef\nWitnesses\nPositive: 1 Negative: 1\nFlag *undef*\nCondition"), "{log}");

    let record = &on(RACY, "run --json --model cpp20").json()[0];
    assert_eq!(
        json!([record["ok"], record["undefined"], record["faults"][0]["kind"]]),
        json!([false, true, "data-race"])
    );

    let grid = on(RACY, "run --model sc,cpp20").out;
    assert_eq!(lines_starting(&grid, "Verdict")[0].split_whitespace().collect::<Vec<_>>(), ["Verdict", "Ok", "Undef"]);
    on(RACY, "run --model cpp20 --expect allowed").ends(1, &["not met: the program's behaviour is undefined"]);
}

#[test]
fn a_bad_access_is_undefined_only_in_a_language() {
    let outside = "init a[2]\nthread { a[2] = 1 }";
    assert_eq!(lines_starting(&on(outside, "run --model cpp20").out, "Undef"), ["Undef"]);
    assert!(!on(outside, "run --model tso").out.contains("ndef"));
}

#[test]
fn check_finds_the_race_under_each_name_of_the_model() {
    for model in ["cpp20", "c++20", "rust"] {
        let text = on(RACY, &format!("check --model {model}")).ends(1, &[]).out;
        assert!(text.starts_with(&format!("<stdin>: race\n<stdin>:2:17: on cpp20, {RACE}")), "{text}");
    }
    assert_eq!(on(&RACY.replace("relaxed", "release"), "check --model rust").ok(), "<stdin>: ok\n");
}

#[test]
fn a_witness_does_not_hide_a_race() {
    let met = on(RACY, "witness --model cpp20").ends(1, &[RACE]).out;
    assert!(met.lines().next().unwrap().contains("the program has undefined behaviour"), "{met}");
    let unmet = on(&RACY.replace("r1 == 1", "r1 == 2"), "witness --model cpp20").ends(1, &[]).out;
    assert!(unmet.contains(&format!("In this run, {RACE}")), "{unmet}");
}

#[test]
fn orderings_on_the_default_model_point_to_the_language() {
    for command in ["run", "check"] {
        on(RACY, command).ends(0, &["on tso, the orderings are compiled for it; `--model cpp20`"]);
        assert_eq!(on(RACY, &format!("{command} --model tso")).err, "");
    }
}

#[test]
fn a_c_test_runs_on_cpp20_and_consume_gets_a_note() {
    let source = fencepost_answers::examples::named("c-MP").unwrap().source;
    let consuming = on(&source.replace("_acquire", "_consume"), "check --json").ends(0, &["taken as `acquire`"]);
    assert_eq!([&consuming.json()[0]["model"], &consuming.json()[0]["verdict"]], ["cpp20", "ok"]);
    on(&source.replace("_acquire", "_relaxed"), "run").ends(1, &["on cpp20, there is a data race on data"]);
}
