//! `fencepost run` on one test.

use serde_json::json;

use crate::{BUFFERING, ENDLESS, Folder, lines_starting, on};

#[test]
fn the_log_is_in_the_format_of_herd7() {
    let outcome = Folder::with(&[("two words.lit", BUFFERING)]).run("run --model sc .");
    let (log, time) = outcome.out.split_once("Time two_words ").unwrap();
    let expected = "Test two_words Allowed\nStates 3\n0:r1=0; 1:r1=1;\n0:r1=1; 1:r1=0;\n0:r1=1; 1:r1=1;\nNo\nWitnesses\n\
                    Positive: 0 Negative: 3\nCondition exists (0:r1=0 /\\ 1:r1=0)\nObservation two_words Never 0 3\n";
    assert_eq!(log, expected);
    assert!(time.ends_with("\n\n") && time.trim().parse::<f64>().is_ok());
}

#[test]
fn each_quantifier_has_its_words() {
    let threads = "init p = &x\nthread { x = -12 }\nthread { r1 = x }\n";
    for (question, expected) in [
        (
            "forbidden r1 == 5 || r1 != 0 && p == &p",
            "Forbidden\nStates 2\n1:r1=-12; [p]=x;\n1:r1=0; [p]=x;\nOk\nWitnesses\nPositive: 2 Negative: 0\n",
        ),
        (
            "forbidden (r1 == 5 || r1 != 0) && p == &p",
            "Condition ~exists ((1:r1=5 \\/ not (1:r1=0)) /\\ [p]=p)\nObservation stdin Never 0 2\n",
        ),
        (
            "forall r1 == x",
            "Required\nStates 2\n1:r1=-12; [x]=-12;\n1:r1=0; [x]=-12;\nNo\nWitnesses\nPositive: 1 Negative: 1\n",
        ),
        ("", "Condition forall (true)\nObservation stdin Always 2 0\n"),
    ] {
        let log = on(&format!("{threads}{question}"), "run").ok();
        assert!(log.contains(expected), "{log}");
    }
}

#[test]
fn json_has_the_states_and_the_verdict() {
    let record = &on("init p = &x\nthread { x = 2; r1 = p }\nexists r1 == &x && x == 2", "run --json").json()[0];
    assert_eq!(record["states"], json!([{ "0:r1": "&x", "x": 2 }]));
    assert_eq!([&record["model"], &record["ok"], &record["complete"]], [&json!("tso"), &json!(true), &json!(true)]);
    let refusal = on("thread {\n  x = \n}", "run --json").ends(2, &[]).json();
    assert_eq!([&refusal[0]["error"]["line"], &refusal[0]["error"]["column"]], [2, 7]);
}

#[test]
fn bad_input_is_shown_in_place() {
    let outcome = Folder::with(&[("a.lit", "thread {\n\tfense\n}")]).run("run a.lit").ends(2, &[]);
    assert_eq!(
        outcome.err,
        "a.lit:2:2: error: `fense` is not a statement; did you mean `fence`?\n  |\n2 |     fense\n  |     ^^^^^\n"
    );
    assert_eq!(outcome.out, "");
    on("", "run").ends(2, &["the program is empty"]);
    on("\u{7f}ELF\u{2}", "run").ends(2, &["binary file"]);
    on(BUFFERING, "run --model tsoo").ends(2, &["there is no model `tsoo`; did you mean `tso`?"]);
    on(BUFFERING, "run --cold").ends(2, &["needs a model with caches"]);
    on(BUFFERING, "run --timeout 0").ends(2, &["seconds above 0"]);
    on("thread { r1 = x }", "run").ends(0, &["<stdin>:1:15: warning: `x` is read but never written"]);
}

#[test]
fn a_fault_is_reported_with_its_run() {
    let failed = on("thread { x = 1 }\nthread { assert x == 0 }", "run --model sc")
        .ends(1, &["P1 failed", "on line 2", "P0 wrote x = 1"]);
    assert_eq!(lines_starting(&failed.out, "States"), ["States 1"]);
    on("thread { r1 = 1 / r2 }", "run").ends(1, &["divided by zero"]);
    let record = &on("init a[2]\nthread { a[2] = 1 }", "run --json").ends(1, &["outside every location"]).json()[0];
    assert_eq!(record["faults"][0]["kind"], "bad-address");
}

#[test]
fn a_deadlock_or_an_empty_answer_is_explained() {
    let crossed = "thread { with l { with m { x = 1 } } }\nthread { with m { with l { x = 2 } } }";
    on(crossed, "run")
        .ends(0, &["deadlock: P0 waits at “with m” on line 1, and P1 waits at “with l” on line 2", "took the lock"]);
    on("init go\nthread { while !go { } }", "run").ends(0, &["there is no final state"]);
}

#[test]
fn a_bound_is_named_with_its_flag() {
    for (flags, named) in [("--max-states 50", "50 states"), ("--timeout 0.01", "0.01 s"), ("--max-memory 1", "1 MB")] {
        let outcome =
            on(ENDLESS, &format!("run --model sc {flags}")).ends(3, &[named, flags.split(' ').next().unwrap()]);
        assert_eq!(lines_starting(&outcome.out, "Loop"), ["Loop Ok"]);
    }
    on("thread { while !y { x = 1; x = 2 } }\nthread { y = x }", "run --max-buffer 4")
        .ends(3, &["4 entries", "--max-buffer"]);
}

#[test]
fn the_plain_search_stores_more_and_finds_the_same() {
    let [reduced, plain] = ["run --json", "run --json --plain"].map(|command| on(BUFFERING, command).json()[0].clone());
    assert_eq!(reduced["states"], plain["states"]);
    assert!(reduced["explored"].as_u64() < plain["explored"].as_u64());
}

#[test]
fn several_models_make_a_grid() {
    let grid = on(BUFFERING, "run --model sc,tso").ok();
    assert_eq!(grid.lines().nth(2).unwrap().split_whitespace().collect::<Vec<_>>(), ["sc", "tso"]);
    assert_eq!(lines_starting(&grid, "*"), ["* 0:r1=0; 1:r1=0;  -    yes"]);
    assert_eq!(lines_starting(&grid, "Verdict"), ["Verdict            No   Ok"]);
}

#[test]
fn a_model_file_works_where_a_name_does() {
    let folder = Folder::with(&[("t.lit", BUFFERING), ("bad.toml", "[rules]\nstores = \"all\"")]);
    folder.write("mine.toml", "base = \"sc\"\n[rules]\nstore-load = \"never\"");
    let record = &folder.run("run --json --model mine.toml t.lit").json()[0];
    assert_eq!([&record["model"], &record["ok"]], [&json!("mine"), &json!(true)]);
    folder.run("run --model bad.toml t.lit").ends(2, &["bad.toml:2:10: error: `stores` must be one of"]);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with(&[("t.lit", BUFFERING)]);
    for arguments in ["run t.lit t.lit t.lit", "models", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn what_is_too_long_to_tell_is_counted() {
    on("thread { while r1 < 2000 { r1++ }; assert false }", "run").ends(1, &["more, past the limit of 2000 steps"]);
    let checks = "if x { assert false };".repeat(25);
    on(&format!("thread {{ x = 1 }}\nthread {{ {checks} }}"), "run").ends(1, &["the first 20 of 25 faults"]);
}
