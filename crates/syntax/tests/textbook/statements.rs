//! C's statements, `await`, `print` and first values.

use fencepost_core::program::Op;

use crate::{error, program, states};

fn code(body: &str) -> Vec<Op> {
    let mut program = program(&format!("init x, y, z, p, a[2]\nthread {{\n{body}\n}}"));
    program.threads.remove(0).code.into_iter().map(|instruction| instruction.op).collect()
}

#[test]
fn a_body_without_braces_is_the_same_code_as_one_with_them() {
    for (short, braced) in [
        ("while (!x);", "while !x { }"),
        ("while x == 0 ;\ny = 1", "while x == 0 { }; y = 1"),
        ("while (x) y++; z = 1", "while x { y++ }; z = 1"),
        ("if (x) y = 1; else y = 2; z = 1", "if x { y = 1 } else { y = 2 }; z = 1"),
        ("if (x)\n  y = 1\nelse if (z)\n  y = 2\nelse { y = 3 }", "if x { y = 1 } else if z { y = 2 } else { y = 3 }"),
        ("if (x) if (y) z = 1; else z = 2;", "if x { if y { z = 1 } else { z = 2 } }"),
        ("if (x) while (y); else z = 2", "if x { while y { } } else { z = 2 }"),
        ("if (x); else y = 1", "if x { } else { y = 1 }"),
        ("if (x) *p = 1", "if x { *p = 1 }"),
        ("if (x) ++y;", "if x { y++ }"),
        ("if (x) * y == 1 { }", "if x * y == 1 { }"),
        ("on: if (x) goto on; else y = 1", "on: if x { goto on } else { y = 1 }"),
        ("for (;x;) y = 1", "while x { y = 1 }"),
        ("for (int i = 0; i < 2; i++) a[i] = x;", "let i = 0; while i < 2 { a[i] = x; i++ }"),
        ("int t = x, *q = &y; bool b; b = t; *q = b", "let t = x; let q = &y; let b = t; *q = b"),
        ("1: x = 1\n(2) y = 1\n3. z = 1\nS4: x = 2", "x = 1; y = 1; z = 1; x = 2"),
        ("while not x == 1 { }", "while !(x == 1) { }"),
    ] {
        assert_eq!(code(short), code(braced), "{short}");
    }
}

#[test]
fn loops_do_what_they_do_in_c() {
    for (body, x) in [
        ("do { x++ } while (false);", 1),
        ("do x += 2; while (x < 5);", 6),
        ("do {\n  x++\n  if (x < 3) continue;\n  x += 10\n}\nwhile (x < 2)", 2),
        ("do { x++; if (x == 3) break; } while (true)", 3),
        ("for (int i = 0; i < 4; i++) { if (i == 1) continue; x += i }", 5),
        ("for (int i = 0, j = 3; i < j; i++, j--) x += j;", 5),
        ("for (;;) if (x == 2) break; else x++;", 2),
        ("for (int i = 0; i < 2; i++) x++;\nfor (int i = 0; i < 2; i++) for (int j = 0; j < 2; j++) x++;", 6),
        ("for (x = 1;\n     x < 3;\n     x++);", 3),
        ("do with l { x++; break } while (true); with l { x++ }", 2),
    ] {
        assert_eq!(states(&format!("thread {{ {body} }}\nobserve x"), "sc"), [format!("x={x}")], "{body}");
    }
}

#[test]
fn await_spins_until_its_test_is_true() {
    let source = "thread { data = 7; flag = 2 }\nthread { await (flag > 1 && true); r1 = data }\nobserve r1";
    assert_eq!(states(source, "sc"), ["1:r1=7"]);
    assert_eq!(states(source, "pso"), ["1:r1=0", "1:r1=7"]);
}

#[test]
fn print_is_a_register_that_is_always_shown() {
    let source = "thread { x = 2; print x; print(x, x + 1) }\nthread { r1 = 4; print (r1 + 1) * 2; r1 = 0 }\n";
    assert_eq!(states(&format!("{source}exists print1 == 2"), "sc"), ["0:print1=2 0:print2=2 0:print3=3 1:print4=10"]);
    assert_eq!(states("thread { let print1 = 1; print 2 }", "sc"), ["0:print1=1 0:print1_=2"]);
}

#[test]
fn a_second_variable_of_one_name_is_refused() {
    assert!(error("thread { int t = 1; if (t) { int t = 2 } }").starts_with("1:34: `t` is already declared"));
}

#[test]
fn first_values_may_be_a_sentence_or_declarations() {
    for head in [
        "Initially x = y = 3",
        "Initially, x == y == 3.",
        "initially: x = 3, y = 3;",
        "Initially x = 3 and y = 1 + 2",
        "Initially x = 3, and y = 3",
        "Initially x = 3 ∧ y = 3",
        "Initially:\n  x = 3\n  y = 3\n",
        "Init: { x = 3; y = 3 }",
        "init x = y = 3",
        "int x = 3;\nlong y = 3;",
    ] {
        assert_eq!(states(&format!("{head}\nP1: r1 = x + y"), "sc"), ["0:r1=6"], "{head}");
    }
    let registers = "Initially flag[0] = flag[1] = r1 = true\nP1: r2 = r1 + flag[0]\nP2: r2 = r1 + flag[1]";
    assert_eq!(states(registers, "sc"), ["0:r1=1 0:r2=2 1:r1=1 1:r2=2"]);
}

#[test]
fn the_listing_has_the_braces_that_were_left_out_and_its_spans_do_not() {
    let source = "P1:\nif (x)\n  x = 1;\nelse x = 2;\nwhile (!x);\ndo x--; while (x)";
    let thread = &program(source).threads[0];
    let lines: Vec<_> =
        thread.statements.iter().map(|line| (line.line, line.text.as_str(), &source[line.span.clone()])).collect();
    let expected = [
        (2, "if (x) {", "if (x)"),
        (3, "x = 1", "x = 1"),
        (4, "} else {", "else"),
        (4, "x = 2", "x = 2"),
        (4, "}", ""),
        (5, "while (!x);", "while (!x);"),
        (6, "do {", "do"),
        (6, "x--", "x--"),
        (6, "} while (x)", "while (x)"),
    ];
    assert_eq!(lines, expected);
}
