//! `fencepost run` on folders and lists, and against saved logs.

use std::io::{BufRead, BufReader};
use std::sync::mpsc;
use std::time::Duration;

use crate::{BUFFERING, ENDLESS, Folder, lines_starting};

fn names(log: &str) -> Vec<&str> {
    lines_starting(log, "Test ").iter().map(|line| line.split(' ').nth(1).unwrap()).collect()
}

#[test]
fn a_folder_prints_in_order_on_any_number_of_cores() {
    let folder = Folder::with(&[("notes.txt", "no test"), (".hidden/x.lit", "no test"), ("z/deep.litmus", BUFFERING)]);
    let mut expected: Vec<String> = (100..160).map(|number| format!("t{number}")).collect();
    expected.iter().for_each(|name| folder.write(&format!("{name}.lit"), BUFFERING));
    expected.push("deep".to_owned());
    for jobs in [1, 7] {
        let outcome = folder.run(&format!("run --jobs {jobs} .")).ends(0, &["61 tests in ", ": 61 complete"]);
        assert_eq!(names(&outcome.out), expected);
        assert_eq!(outcome.err.lines().count(), 1, "a pipe gets no progress bar");
    }
}

#[test]
fn a_finished_test_is_printed_while_the_next_goes_on() {
    let folder = Folder::with(&[("quick.lit", BUFFERING)]);
    // The second test is standard input, which stays open.
    let mut child = folder.command("run --jobs 1 quick.lit -").spawn().unwrap();
    let out = child.stdout.take().unwrap();
    let (send, first_line) = mpsc::channel();
    std::thread::spawn(move || send.send(BufReader::new(out).lines().next().unwrap().unwrap()));
    let line = first_line.recv_timeout(Duration::from_secs(60));
    child.wait().unwrap();
    assert_eq!(line.as_deref(), Ok("Test quick Allowed"));
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let folder = Folder::with(&[("a.lit", "thread {"), ("b.lit", ENDLESS), ("c.lit", BUFFERING), ("empty/readme", "")]);
    let arguments = "run --max-states 100 c.lit a.lit gone.lit empty b.lit";
    let phrases = [
        "a.lit:1:8: error",
        "gone.lit: error: cannot read it",
        "empty: error: it holds no",
        "1 complete, 1 cut by a bound, 3 refused",
    ];
    assert_eq!(names(&folder.run(arguments).ends(2, &phrases).out), ["c", "b"]);
    assert_eq!(folder.run(&format!("{arguments} --json")).json().as_array().unwrap().len(), 5);
}

#[test]
fn a_list_names_files_beside_itself() {
    let lists = [
        ("in/@all", "# the suite\r\nb.lit\r\n\r\nsub/@more\r\n"),
        ("in/sub/@more", "../a.lit"),
        ("plain", "in/a.lit"),
        ("@loop", "@loop"),
    ];
    let folder = Folder::with(&lists);
    ["in/a.lit", "in/b.lit"].iter().for_each(|name| folder.write(name, BUFFERING));
    assert_eq!(names(&folder.run("run in/@all @plain").ok()), ["b", "a", "a"]);
    folder.run("run @loop").ends(2, &["includes itself"]);
}

#[test]
fn against_herd7_any_difference_fails() {
    let folder = Folder::with(&[("t.lit", BUFFERING), ("other.lit", BUFFERING)]);
    for model in ["sc", "tso"] {
        folder.write(model, folder.run(&format!("run --model {model} t.lit")).ok());
    }
    folder.run("run --against tso t.lit other.lit").ends(0, &["1 agree, 0 differ, 1 not in the log"]);
    folder.run("run --against sc t.lit").ends(1, &["allowed, but not in the log: 0:r1=0; 1:r1=0;"]);
    folder.run("run --against tso --model sc t.lit").ends(1, &["in the log, but forbidden: 0:r1=0; 1:r1=0;"]);
    folder.run("run --against tso other.lit").ends(2, &["none of these tests"]);
    folder.run("run --against t.lit t.lit").ends(2, &["not a log"]);
    folder.write("cut", "Test t Allowed\nStates 4\n0:r1=0; 1:r1=0;\n");
    folder.run("run --against cut t.lit").ends(2, &["cut:2:1: error: t should have 4 states here, and has 1"]);
}

#[test]
fn against_litmus7_only_a_forbidden_state_fails() {
    let log = "%%%%\n% Results for t.litmus %\nTest t Allowed\nHistogram (2 states)\n12    *>1:r1=0; 0:R1=0;\n999988:>0:r1=0x1; 1:r1=0;\nOk\n";
    let folder = Folder::with(&[("t.lit", BUFFERING), ("log", log)]);
    folder.run("run --against log --model tso t.lit").ends(0, &["1 agree"]);
    let outcome = folder.run("run --against log --model sc --json t.lit").ends(1, &["1 differ"]);
    assert_eq!(outcome.json()[0]["against"]["only_in_log"], serde_json::json!(["1:r1=0; 0:R1=0;"]));
}
