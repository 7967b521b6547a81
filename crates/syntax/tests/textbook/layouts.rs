//! Threads under headings, and side by side.

use fencepost_syntax::Layout;

use crate::{error, fixed, program, read};

/// Each thread's statements, with `;` between them.
#[track_caller]
fn threads(source: &str) -> Vec<String> {
    let listing = |thread: &fencepost_core::program::Thread| {
        thread.statements.iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join("; ")
    };
    read(source).program.threads.iter().map(listing).collect()
}

#[test]
fn store_buffering_reads_the_same_in_every_layout() {
    for source in [
        "P1:\n  A = 1\n  r1 = B\nP2:\n  B = 1\n  r2 = A",
        "Thread 1: A = 1; r1 = B\nThread 2: B = 1; r2 = A\n~exists T1:r1 = 0",
        "Thread 1 (left)\n--------\nA = 1\nr1 = B\n\nThread 2 (right)\n========\nB = 1\nr2 = A\nexists [A] = 1",
        "P1: { A = 1; r1 = B }\nP2 {\n B = 1; r2 = A\n}",
        "thread 1 { A = 1; r1 = B }\nthread 2 { B = 1; r2 = A }",
        "P1: A = 1; r1 = B; P2: B = 1; r2 = A;",
        "P1       P2\nA = 1    B = 1\nr1 = B   r2 = A\n\nexists r1 = r2 = 0",
        "P1  P2\nA = 1  B = 1\nr1 = B  r2 = A",
        "P1     P2\nA = 1  B = 1\nr1 = B r2 = A",
        "   P1          P2\n A = 1       B = 1\nr1 = B      r2 = A",
        "Thread 1            Thread 2\nA = 1  B = 1\nr1 = B  r2 = A",
        "P1:  A = 1;      P2:  B = 1;\n     r1 = B;          r2 = A;",
        "Thread 1\tThread 2\n1: A = 1;\t3: B = 1;\n2: r1 = B;\t4: r2 = A;",
        "P1\t\t\tP2\nA = 1\t\tB = 1\n\t\t\tr2 = A\nr1 = B",
        "Core C1      Core C2\r\nA  = 1       B  = 1\r\n// both load\r\nr1 = B       r2 = A\r\n",
        "CPU 0            CPU 1\n=====            =====\nA = 1 // mine    B = 1 // mine\nr1 = B /* c */   r2 = A",
        "Core C1    Core C2    Comments\nA = 1      B = 1      /* both store */\nr1 = B     r2 = A     then both load",
        "Thread-1:\n(a) A = 1\n(b) r1 = B\nThread-2:\n(c) B = 1\n(d) r2 = A\nInitially: A = 0 & B = 0\nexists: r1 = 0",
        "P1 | P2\nA = 1 | B = 1\nr1 = B | r2 = A",
        "P0     | P1     ;\nA = 1  | B = 1  ;\n       | r2 = A ;\nr1 = B |        ;",
        "T1 || T2\nA = 1 // mine || B = 1 // a || b\nr1 = B || r2 = A",
        "| Thread 1 | Thread 2 |\n|:--|:--|\n| A = 1 | |\n| r1 = B | B = 1 |\n| | r2 = A |",
        "P1     │ P2\n───────┼──────\nA = 1\nr1 = B │ B = 1\n         r2 = A",
        "thread L {     thread R {\n  A = 1          B = 1\n  r1 = B         r2 = A\n}              }",
    ] {
        assert_eq!(threads(source), ["A = 1; r1 = B", "B = 1; r2 = A"], "{source}");
        assert_eq!(read(source).warnings, [], "{source}");
    }
}

#[test]
fn an_empty_cell_moves_no_statement_to_another_thread() {
    for source in [
        "P1       P2                P3\nA = 1    if (A == 1)\n           B = 1           while (B == 0);\n                           r1 = A",
        "P1\tP2\tP3\nA = 1\tif (A == 1)\n\t  B = 1\twhile (B == 0);\n\t\tr1 = A",
        "P1\t\tP2\t\tP3\nA = 1;\n\t\tif (A == 1)\n\t\t  B = 1;\n\t\t\t\twhile (B == 0);\n\t\t\t\tr1 = A;",
        "P1 | P2 | P3\nA = 1 | if (A == 1) B = 1\n | | while (B == 0);\n | | r1 = A",
        "P1       P2\nA = 1    if (A == 1) B = 1\n\nP3:\nwhile (B == 0);\nr1 = A",
    ] {
        assert_eq!(threads(source), ["A = 1", "if (A == 1) {; B = 1; }", "while (B == 0);; r1 = A"], "{source}");
    }
}

#[test]
fn a_wide_gap_or_a_bar_inside_a_cell_parts_nothing() {
    assert_eq!(
        threads("P1                P2\nS1:  x = 1\nx = 2;  y = 2     y = 1"),
        ["S1:; x = 1; x = 2; y = 2", "y = 1"]
    );
    assert_eq!(threads("P1        | P2\nx = y | 1 | y = (x | 2)"), ["x = y | 1", "y = (x | 2)"]);
}

#[test]
fn a_cell_whose_column_is_unclear_is_refused() {
    for (source, start) in [
        ("P1          P2\nx = 1       y = 1\n        r1 = x + y", "3:9: it is not clear"),
        ("P1 | P2\nx = y | 1 | y = 1", "2:1: it is not clear"),
        ("P1     P2\nx = 1  y = 1\nif (x) y = 2", "3:8: it is not clear"),
        ("P1 P2\nx = 1; y = 1", "1:4: nothing stands under this heading"),
    ] {
        assert!(error(source).starts_with(start), "{source}: {}", error(source));
    }
}

#[test]
fn a_result_below_the_threads_is_no_statement_of_theirs() {
    for threads in ["P1: r1 = x\nP2: x = 1", "P1        P2\nr1 = x    x = 1"] {
        assert!(error(&format!("{threads}\nResult: r1 = 0")).contains("write such as `exists r1 = 0"));
    }
    assert_eq!(threads("thread { Result: exists: r1 = 0 }"), ["Result:; exists:; r1 = 0"]);
}

#[test]
fn a_heading_names_its_thread() {
    let program = program("P1: x = 1\nThread 2: x = 2\nProcessor P7: x = 3\nthread Writer: x = 4\nCPU0: name = 5");
    let names: Vec<_> = program.threads.iter().map(|thread| thread.name.as_str()).collect();
    assert_eq!(names, ["P1", "Thread2", "P7", "Writer", "CPU0"]);
}

#[test]
fn what_only_looks_like_a_heading_is_none() {
    assert_eq!(threads("P1:\nT1: x++\nif x < 2 goto T1"), ["T1:; x++; if x < 2 goto T1"]);
    assert_eq!(
        threads("thread P1 { T2: T1 = 1\nP2: r1 = 0 }\nexists\nP1:r1 == 0 ? 1 :\nP1:r1"),
        ["T2:; T1 = 1; P2:; r1 = 0"]
    );
}

#[test]
fn places_are_the_persons_own_in_columns_too() {
    let source = "P1       P2\nA = 1    B = 1\nr1 = B   r2 = A";
    let statement = &program(source).threads[1].statements[1];
    assert_eq!((statement.line, &source[statement.span.clone()]), (3, "r2 = A"));
    assert!(error(&source.replace("B = 1", "B = @")).starts_with("2:14: expected a value"));
    assert!(error(&source.replace("A = 1 ", "if A {")).starts_with("2:6: this `{` is never closed"));
}

#[test]
fn an_edit_in_columns_adds_rows_and_lines_them_up_again() {
    for (source, expected) in [
        (
            "P1     P2\nx = 1  y = 1 // c\n  x++  y++\nobserve x",
            "P1       P2\nx = 1    y = 1 // c\nfence\n  x++    y++\nobserve x",
        ),
        (
            "| P1 | P2 |\r\n|--|--|\r\n| x = 1 | y = 1 |",
            "| P1    | P2    |\r\n|--|--|\r\n| x = 1 | y = 1 |\r\n| fence |       |",
        ),
    ] {
        let layout = Layout::of(source);
        let cell = layout.line_around(source.find("= 1").unwrap());
        assert_eq!(&source[cell.clone()], "x = 1");
        assert_eq!(layout.rewrite(vec![(cell.end..cell.end, "\nfence".to_owned())]).unwrap(), expected);
    }
    assert_eq!(
        fixed("P1       P2\ntmp = x  tmp = x\n         x = tmp"),
        "P1             P2\nlet tmp = x    let tmp = x\n               x = tmp"
    );
}

#[test]
fn herds_table_is_not_taken_for_native_columns() {
    let table = " P0 | P1 ;\n MFENCE | MFENCE ;";
    assert!(Layout::of(table).has_columns());
    assert!(!Layout::of(&format!("X86 T\n{{ }}\n{table}")).has_columns());
}
