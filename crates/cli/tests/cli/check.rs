//! `fencepost check`

use serde_json::json;

use crate::{BUFFERING, ENDLESS, Folder, lines_starting, on};

const ASSERTS: &str = "thread Writer { x = 1 }\nthread Reader {\n  assert x == 0\n}\n";
const CROSSED: &str = "thread { with l { with m { x = 1 } } }\nthread { with m { with l { x = 2 } } }\n";

#[test]
fn each_verdict_has_its_word_and_its_status() {
    for (program, verdict, status) in [
        (BUFFERING, "ok", 0),
        ("init a[2]\nthread { a[2] = 1 }", "memory", 1),
        (ASSERTS, "assertion", 1),
        ("thread { r1 = 1 / r2 }", "assertion", 1),
        (CROSSED, "deadlock", 1),
        (ENDLESS, "bounded", 3),
    ] {
        let text = on(program, "check --max-states 999").ends(status, &[]).out;
        assert_eq!(text.lines().next().unwrap(), format!("<stdin>: {verdict}"));
        assert_eq!(on(program, "check --max-states 999 --json").ends(status, &[]).json()[0]["verdict"], verdict);
    }
}

#[test]
fn a_fault_has_its_file_line_and_column_and_then_its_run() {
    let folder = Folder::with(&[("a.lit", ASSERTS)]);
    let text = folder.run("check --model sc a.lit").ends(1, &[]).out;
    let lines: Vec<_> = text.lines().collect();
    assert_eq!(lines[..2], ["a.lit: assertion", "a.lit:3:3: on sc, Reader failed “assert x == 0” on line 3:"]);
    assert!(lines[2].contains("Writer wrote x = 1") && lines.last().unwrap().contains("Reader failed"), "{text}");

    let record = &folder.run("check --json --model sc a.lit").json()[0];
    let keys = ["file", "model", "message", "line", "column", "outputs"];
    let expected = json!(["a.lit", "sc", "Reader failed “assert x == 0” on line 3.", 3, 3, []]);
    assert_eq!(json!(keys.map(|key| &record[key])), expected);
    assert_eq!(record["steps"].as_array().unwrap().len(), lines.len() - 2);
}

#[test]
fn the_gravest_fault_decides_however_many_come_before_it() {
    let assertions = "if x { assert false };".repeat(25);
    let program = format!("init a[1]\nthread {{ x = 1 }}\nthread {{ {assertions} }}\nthread {{ a[1] = 1 }}\n{CROSSED}");
    let text = on(&program, "check --model sc").ends(1, &[]).out;
    assert!(text.starts_with("<stdin>: memory\n<stdin>:4:10: on sc, P2 accessed"), "{text}");
    assert_eq!(lines_starting(&text, "<stdin>:3:").len(), 19);
}

#[test]
fn a_fault_stands_though_a_bound_cut_the_search() {
    let outcome = on(&format!("{ASSERTS}{ENDLESS}"), "check --max-states 999").ends(1, &["--max-states"]);
    assert!(outcome.out.starts_with("<stdin>: assertion\n"));
}

#[test]
fn a_folder_is_checked_in_order_and_a_bad_file_stops_no_other() {
    let folder = Folder::with(&[("t/a.lit", "thread { fense }"), ("t/b.lit", BUFFERING), ("t/c/d.lit", CROSSED)]);
    let outcome = folder.run("check t").ends(2, &["a.lit:1:10: error", "3 tests", "1 complete, 1 failed, 1 refused"]);
    assert!(outcome.out.replace('\\', "/").starts_with("t/b.lit: ok\nt/c/d.lit: deadlock\n"), "{}", outcome.out);

    let records = folder.run("check --json t").json();
    assert_eq!((records[0].get("verdict"), &records[0]["error"]["line"]), (None, &json!(1)));
    assert_eq!([&records[1]["verdict"], &records[2]["verdict"]], ["ok", "deadlock"]);
    folder.run("check --model sc,tso t").ends(2, &["one model"]);
}

#[test]
fn machine_code_is_checked_on_its_own_model() {
    let record = &on(fencepost_answers::examples::named("arm-MP").unwrap().source, "check --json").json()[0];
    assert_eq!([&record["model"], &record["verdict"]], ["armv8", "ok"]);
}

#[test]
fn ok_does_not_hide_a_broken_condition() {
    let forbids = BUFFERING.replace("exists", "forbidden");
    assert_eq!(on(&forbids, "check --model tso").ends(0, &["breaks the condition"]).out, "<stdin>: ok\n");
    assert_eq!(on(&forbids, "check --model sc").err, "");
    assert_eq!(on(BUFFERING, "check --model tso").err, "");
}
