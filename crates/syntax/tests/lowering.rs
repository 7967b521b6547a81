//! What each statement becomes. Stored links name instructions by index, so none of this may change.

use fencepost_core::program::{Program, Value};
use fencepost_syntax::{parse, print};

fn program(source: &str) -> Program {
    parse(source).unwrap_or_else(|error| panic!("{source}\n{error}")).program
}

/// A thread's instructions, as `print` writes them. Temporaries are `r2` and up.
fn lowered(body: &str) -> String {
    let text = print(&program(&format!("init a[3]\nthread T {{ r1 = 0\n{body}\n}}")));
    let lines = text.lines().skip_while(|line| !line.contains("r1 = 0")).skip(1).take_while(|line| *line != "}");
    lines.map(str::trim).collect::<Vec<_>>().join("; ")
}

fn observed(source: &str) -> String {
    let program = program(source);
    program.observed.iter().map(|&item| program.observed_name(item)).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_mention_of_a_location_is_one_load_left_to_right() {
    for (body, code) in [
        ("r1 = x", "r1 = x"),
        ("c = c + 1", "r2 = c; c = r2 + 1"),
        ("c += x; c++", "r2 = c; r3 = x; c = r2 + r3; r2 = c; c = r2 + 1"),
        ("a[i] = x - y", "r2 = i; r3 = x; r4 = y; a[r2] = r3 - r4"),
        ("a[i] -= 1", "r2 = i; r3 = a[r2]; a[r2] = r3 - 1"),
        ("r1 = **p", "r2 = p; r3 = *r2; r1 = *r3"),
        ("r1 = *(&x + (r1 ^ r1))", "r1 = *(&x + (r1 ^ r1))"),
        ("r1 = r1[2]", "r1 = *(r1 + 2)"),
        ("p = &a[r1]", "p = &a + r1"),
        ("r1 = barred(x)", "fence; r1 = x"),
        ("bar = 1; bar; fence(w, rw)", "bar = 1; fence; fence(w, rw)"),
    ] {
        assert_eq!(lowered(body), code);
    }
}

#[test]
fn an_atomic_never_hides_its_own_operand() {
    assert_eq!(lowered("r1 = swap(x, 1)"), "r1 = swap(x, 1)");
    assert_eq!(lowered("r1 = fetch_add(x, r1)"), "r2 = fetch_add(x, r1); r1 = r2");
    assert_eq!(lowered("r1 = cas(*r1, y, 2)"), "r2 = y; r3 = cas(*r1, r2, 2); r1 = r3");
    assert_eq!(lowered("swap(&x, 1)"), "r2 = swap(x, 1)");
}

#[test]
fn blocks_become_branches() {
    for (body, code) in [
        ("while f == 0 { }", "L1:; r2 = f; if r2 != 0 goto L2; goto L1; L2:"),
        (
            "if r1 { x = 1 } else if y { x = 2 } else { x = 3 }",
            "if !r1 goto L1; x = 1; goto L3; L1:; r2 = y; if !r2 goto L2; x = 2; goto L3; L2:; x = 3; L3:",
        ),
        ("with l { x = 1 }", "acquire l; x = 1; release l"),
        (
            "while r1 { with l { break } }",
            "L1:; if !r1 goto L2; acquire l; release l; goto L2; release l; goto L1; L2:",
        ),
        ("with l { while r1 { continue } }", "acquire l; L1:; if !r1 goto L2; goto L1; goto L1; L2:; release l"),
        ("again: if x goto again", "L1:; r2 = x; if r2 goto L1"),
    ] {
        assert_eq!(lowered(body), code);
    }
}

#[test]
fn a_skipped_side_branches_only_if_it_has_an_access() {
    for (body, code) in [
        ("if x && r1 { }", "r2 = x; if !(r2 && r1) goto L1; L1:"),
        ("r1 = r1 ? &a[1] : &x", "r1 = r1 ? &a[1] : &x"),
        ("if x && y { z = 1 }", "r2 = x; if !r2 goto L1; r3 = y; if !r3 goto L1; z = 1; L1:"),
        ("if x || y { z = 1 }", "r2 = x; if r2 goto L1; r3 = y; if !r3 goto L2; L1:; z = 1; L2:"),
        ("z = r1 || y", "r2 = r1 != 0; if r2 goto L1; r3 = y; r2 = r2 || r3; L1:; z = r2"),
        ("z = r1 ? x : 5", "if !r1 goto L1; r3 = x; r2 = r1 ? r3 : 0; goto L2; L1:; r2 = r1 ? 0 : 5; L2:; z = r2"),
    ] {
        assert_eq!(lowered(body), code);
    }
}

#[test]
fn operators_have_the_precedence_of_c() {
    for (text, value) in [
        ("1 + 2 * 3 - 4 / 2", 5),
        ("10 - 3 - 2", 5),
        ("1 << 2 + 1", 8),
        ("6 & 3 == 3", 0),
        ("1 | 2 ^ 3 & 5", 3),
        ("1 || 0 && 0", 1),
        ("2 < 3 == true", 1),
        ("0 ? 1 : 0 ? 2 : 3", 3),
        ("-7 % 4 + ~0 + !5", -4),
        ("0x10 + 0b11 + 1_000", 1019),
        ("0xffffffffffffffff", -1),
        ("-9223372036854775808", i64::MIN),
    ] {
        assert_eq!(program(&format!("init x = {text}\nthread {{ }}")).memory, [Value::Int(value)], "{text}");
    }
}

#[test]
fn first_values_fill_arrays_and_point_forwards() {
    let program = program("init p = &a[2], a[3] = {1, 2},\n  b[2]; b[1] = -1; 0:r1 = &b\nthread { r2 = r1 }");
    let values: Vec<_> = program.memory.iter().map(|&value| program.value_text(value)).collect();
    assert_eq!(values, ["&a[2]", "1", "2", "0", "0", "-1"]);
    assert_eq!(program.value_text(program.threads[0].registers[1].initial), "&b[0]");
}

#[test]
fn a_final_state_shows_registers_by_thread_and_then_locations() {
    let threads =
        "init a[2], u = 1\nthread A { r10 = z; r2 = u; z = 1; a[1] = 1 }\nthread B { let n = z + 1; c = 1 }\n";
    assert_eq!(observed(threads), "0:r2 0:r10 1:n a[1] c z");
    assert_eq!(observed(&format!("{threads}observe z, a\nexists n == A:r2")), "0:r2 1:n a[0] a[1] z");
    assert_eq!(observed(&format!("{threads}~exists (0:r2=0 /\\\n [c]=1)")), "0:r2 c");
    assert_eq!(observed("init p = &x, y = 1\nthread { *p = y }"), "x");
}

#[test]
fn the_listing_has_a_line_for_each_statement_and_brace() {
    let source = "thread T\n{\n  top:\n  if x==1 // why\n  { y := 1; fence }\n  else { while  z { } }\n}";
    let thread = &program(source).threads[0];
    let listing: Vec<_> = thread.statements.iter().map(|line| (line.line, line.depth, line.text.as_str())).collect();
    let expected = [
        (3, 0, "top:"),
        (4, 0, "if x==1 {"),
        (5, 1, "y := 1"),
        (5, 1, "fence"),
        (5, 0, "} else {"),
        (6, 1, "while z {"),
        (6, 1, "}"),
        (6, 0, "}"),
    ];
    assert_eq!(listing, expected);
    assert_eq!(&source[thread.statements[2].span.clone()], "y := 1");
    assert_eq!(
        thread.code.iter().map(|instruction| instruction.statement).collect::<Vec<_>>(),
        [1, 1, 2, 3, 4, 5, 5, 6]
    );
}

#[test]
fn a_name_is_the_rest_of_its_line() {
    assert_eq!(program("name 2+2W [v#2]  // note\nthread { name = 1 }").name, "2+2W [v#2]");
    assert_eq!(program("thread { x = 1 }").name, "");
}
