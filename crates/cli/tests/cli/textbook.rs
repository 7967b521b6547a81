//! Programs as textbooks write them, and how a mistake in one is drawn.

use crate::{Folder, lines_starting, on};

const COLUMNS: &str =
    "```\nInitially A = B = 0\n\nP1        P2\nA = 1     B = 1\nr1 = B    r2 = A\n\nexists r1 = r2 = 0\n```\n";
const BRACED: &str =
    "init A = 0, B = 0\nthread P1 { A = 1; r1 = B }\nthread P2 { B = 1; r2 = A }\nexists r1 == 0 && r2 == 0";

#[test]
fn columns_are_run_and_exported_as_their_threads_are() {
    assert_eq!(lines_starting(&on(COLUMNS, "run --model sc").ok(), "Observation"), ["Observation stdin Never 0 3"]);
    let exported = on(COLUMNS, "export --arch aarch64").ok();
    assert_eq!(exported, on(BRACED, "export --arch aarch64").ok());
    assert_eq!(lines_starting(&on(&exported, "run").ok(), "Observation"), ["Observation stdin Sometimes 1 3"]);
}

#[test]
fn what_is_printed_is_exported_as_a_register() {
    let exported = on("P1: D = 7\nP2: int t = D; print t\nexists print1 = 7", "export --arch riscv").ok();
    assert_eq!(lines_starting(&on(&exported, "run").ok(), "Observation"), ["Observation stdin Sometimes 1 1"]);
}

#[test]
fn a_repair_of_any_form_is_a_correct_program() {
    for broken in [
        COLUMNS,
        "P1 | P2\nx = 1 | while (!f);\nf = 1 | r1 = x\nexists r1 = 0",
        "P1\tP2\nx = 1\tif (f)\nf = 1\t  r1 = x;\n\telse r1 = 1;\nexists r1 = 0",
        "Thread 1: for (int i = 0; i < 1; i++) x = 1; f = 1\nThread 2: do r2 = f; while (!r2); print x\nexists print1 = 0",
        "P1: x = 1; f = 1\nP2: await f; int t = x; assert t == 1",
        "P1             P2\nif (true) c++  r1 = c\n               c = r1 + 1\nexists c = 1",
    ] {
        let repaired = on(broken, "fix --model rmo").ok();
        let log = on(&repaired, "run --model rmo").ok();
        assert!(log.contains(if broken.contains("exists") { " Never " } else { " Always " }), "{repaired}\n{log}");
    }
}

#[test]
fn a_repair_keeps_each_statement_in_its_column() {
    let repaired = on("P1       P2\nA = 1    B = 1\nr1 = B   r2 = A\nexists r1 = r2 = 0\n", "fix --model tso").ok();
    let rows: Vec<Vec<&str>> =
        repaired.lines().map(|row| row.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect()).collect();
    assert_eq!(rows[1..4], [["A = 1", "B = 1"], ["fence(w, r)", "fence(w, r)"], ["r1 = B", "r2 = A"]]);
}

#[test]
fn a_second_place_is_drawn_where_it_helps() {
    let source = "thread Up   { tmp = n; n = tmp + 1 }\nthread Down { tmp = n; n = tmp - 1 }\n";
    let expected = "\
a.lit:1:15: warning: `tmp` is one shared location, which 2 threads overwrite; for a register in each thread, write `let tmp = …`
  |
1 | thread Up   { tmp = n; n = tmp + 1 }
  |               ^^^
2 | thread Down { tmp = n; n = tmp - 1 }
  |               --- this is the same location
";
    assert_eq!(Folder::with(&[("a.lit", source)]).run("run a.lit").ends(0, &[]).err, expected);
}

#[test]
fn a_long_or_odd_line_is_drawn_short_and_harmless() {
    let long = format!("thread {{ {} @ {} }}", "é = 1;".repeat(2000), "y = 2; ".repeat(2000));
    let drawn = on(&long, "run").ends(2, &["<stdin>:1:12011: error:", "@", "^"]).err;
    assert!(drawn.lines().all(|line| line.chars().count() <= 120), "{drawn}");
    assert!(!on("thread { x = \u{7f}\u{202e} }", "run").ends(2, &[]).err.contains(['\u{7f}', '\u{202e}']));
    on("thread {", "run").ends(2, &["never closed", "it is still open here"]);
}
