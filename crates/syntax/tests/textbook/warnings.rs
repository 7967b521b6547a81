//! Text that reads, and probably not as its writer meant.

use crate::{fixed, program, read, states};

#[track_caller]
fn assert_warns(source: &str, expected: &str) {
    let warnings: Vec<String> = read(source).warnings.iter().map(ToString::to_string).collect();
    assert!(warnings.len() == 1 && warnings[0].contains(expected), "{source}\n{warnings:#?}");
}

#[test]
fn a_scratch_name_stays_shared_and_is_offered_let() {
    for name in ["R1", "reg1", "tmp", "eax", "old"] {
        let source = "thread { N = c; c = N + 1 }\nthread { N = c; c = N + 2 }\nobserve c".replace('N', name);
        assert_warns(&source, &format!("1:10: `{name}` is one shared location"));
        assert_warns(&source, &format!("write `let {name} = …`"));
        assert_eq!(program(&fixed(&source)).objects.len(), 1);
        assert!(read(&source).program.objects.iter().any(|object| object.name == name));
    }
    let counters = "P1: for (i = 0; i < 1; i++) x = 1\nP2: for (i = 0; i < 1; i++) y = 1\nobserve x, y";
    assert_eq!(states(counters, "sc").len(), 3);
    assert_eq!(states(&fixed(counters), "sc"), ["x=1 y=1"]);
}

#[test]
fn a_location_that_is_shared_on_purpose_is_no_scratch_name() {
    for source in [
        "thread { x = 1; r1 = x }\nthread { x = 2; r1 = x }",
        "thread { t = 1; while t == 1 { } }\nthread { t = 0; while t == 0 { } }",
        "thread { tmp = 1 }\nthread { r1 = tmp }",
        "thread { tmp = 1; r1 = tmp }\nthread { x = 1 }",
        "init tmp = 0\nthread { tmp = 1 }\nthread { tmp = 2 }",
        "thread { tmp = 1 }\nthread { tmp = 2; swap(tmp, 1) }",
    ] {
        program(source);
    }
}

#[test]
fn what_c_reads_in_a_surprising_way_gets_a_warning() {
    for (body, expected) in [
        ("if x == y == 0 { }", "compares the 0 or 1"),
        ("r1 = 0 < x < 3", "compares the 0 or 1"),
        ("r1 = !x == 2", "applies to the left side only"),
        ("r1 = x & 1 == 0", "comes before the operation on bits"),
        ("if x == 1 || 2 { }", "a test by itself"),
        ("x = 010", "this is 10"),
        ("while (!cas(x, 0, 1));", "it succeeded if `cas(x, 0, 1) == 0`"),
        ("r1 = x; if cas(x, r1, 2) { }", "`cas` gives the old value"),
        ("if (x == 1);\ny = 1", "the test decides nothing"),
        ("while (x == 0)\nr1 = y", "4:1: this statement is the body of the loop"),
        ("while (x == 0);\n  r1 = y", "4:3: this is indented, but the `while` on line 3 ends before it"),
        ("if (x)\n  y = 1\n  y = 2", "5:3: this is indented, but the `if`"),
        ("y = r1", "P0 never sets `r1`"),
        ("int t; y = t", "P0 never sets `t`"),
        ("if (x) { int t = 1 }; t = 2", "outside the block that declares it"),
        ("t = 1; let t = 2", "before its `let`"),
        ("if (x) print y", "add `init P0:print1 = -1`"),
        ("while (x) print y", "only the last value"),
        ("x = 1; release x", "has nothing to do with the location `x`"),
    ] {
        assert_warns(&format!("init x, y\nthread {{\n{body}\n}}"), expected);
    }
}

#[test]
fn what_says_what_it_means_gets_none() {
    for body in [
        "r1 = (x == y) == 0; r1 = (!x) == 1; r1 = (x & 1) == 0; r1 = x == 1 & y == 1; x = 07",
        "while cas(x, 0, 1) { }; if !cas(x, 0, 1) { }; while (cas(x, 1, 2) != 1);",
        "if (x)\n  y = 1\nelse if (y)\n  y = 2\ny = 3\nwhile (x)\n  y = 4",
        "with x { x = 1 }; with l { print x }",
    ] {
        program(&format!("init x, y\nthread {{\n{body}\n}}"));
    }
    program("init P0:print1 = -1, r1 = 0\nthread { if (r1) print r1 }");
}

#[test]
fn a_slip_outside_a_statement_gets_a_warning() {
    for (source, expected) in [
        ("name SB; init x = 1\nthread { x = 2 }", "all of this line is the program's name"),
        ("Initially x, y = 1\nP1: x = y", "`x` is given no value"),
        ("init flag = 0\nP1: Flag = 1\nP2: await flag", "`flag` is never written, and `Flag` is never read"),
        ("init f = 0\nP1: int f = 1\nP2: await f", "P1's `f` is a register"),
        ("init s = 1\nP1: acquire s; release s", "the lock `s` starts free"),
        ("P1: p = &x; x = 1\nP2: r1 = p\nexists 1:r1=x", "write `&x` for the address"),
        ("P1:\n  x = 1\nP2:\n  x = 2\n\nassert x > 0", "`assert x > 0` is still part of thread P2"),
        ("P1:\n  x = 1\nReader:\n  r1 = x", "to start another, write `Thread Reader:`"),
    ] {
        assert_warns(source, expected);
    }
}

#[test]
fn a_stray_or_missing_semicolon_is_mended_in_one_step() {
    assert_eq!(fixed("P1: if (x);\n  x = 1"), "P1: if (x)\n  x = 1");
    assert_eq!(fixed("P1:\nwhile (x) // spin\nx = 1"), "P1:\nwhile (x); // spin\nx = 1");
}
