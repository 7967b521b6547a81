//! Native programs written as herd's `C` tests, and read back.

use std::rc::Rc;

use fencepost_core::program::Dialect;
use fencepost_core::{Options, Search};
use fencepost_syntax::herd::export;
use fencepost_syntax::models;
use proptest::prelude::*;
use proptest::sample::select;

use crate::export::{ordered_statement, states_of_export};
use crate::properties::seeded;
use crate::support::{read, states};

fn in_c(native: &str) -> String {
    export(&read(native), Dialect::C).unwrap_or_else(|error| panic!("{error}, for\n{native}"))
}

#[track_caller]
fn assert_same_states(native: &str, model: &str) {
    let text = in_c(native);
    assert_eq!(states_of_export(native, &text, model), states(native, model), "{native}\n{text}");
}

const MAILBOX: &str = "name MP\ninit plain data = 0
thread A { data = 42; store(flag, 1, release) }
thread B { while load(flag, acquire) == 0 { }; r1 = data }
exists r1 == 0";

#[test]
fn message_passing_reads_as_a_person_would_write_it() {
    let expected = "C MP
{
data = 0;
flag = 0;
}

P0(int* data, atomic_int* flag) {
  *data = 42;
  atomic_store_explicit(flag, 1, memory_order_release);
}

P1(int* data, atomic_int* flag) {
  int t0 = 0;
  int r1 = 0;
  t0 = atomic_load_explicit(flag, memory_order_acquire);
  while (t0 == 0) {
    t0 = atomic_load_explicit(flag, memory_order_acquire);
  }
  r1 = *data;
}

locations [1:r1;]
exists (1:r1=0)
";
    assert_eq!(in_c(MAILBOX), expected);
}

#[test]
fn a_race_stays_a_race() {
    let races = |native: &str| {
        let model = models::named("cpp20").unwrap().model;
        !Search::new(&Rc::new(read(&in_c(native))), model, Options::default()).finish().report().faults.is_empty()
    };
    assert!(!races(MAILBOX) && races(&MAILBOX.replace("acquire", "relaxed")));
}

#[test]
fn a_store_after_a_branch_still_depends_on_it() {
    for between in ["", "if r1 == 1 { r2 = 1 }", "if r1 == 1 { }", "while r1 == 5 { r1 = 0 }"] {
        let native = format!("thread {{ r1 = x; {between}\ny = 1 }}\nthread {{ r1 = y; x = r1 }}\nobserve 0:r1, 1:r1");
        assert_eq!(states(&in_c(&native), "cpp20").contains(&"1 1".to_owned()), between.is_empty(), "{between}");
    }
}

#[test]
fn control_flow_pointers_and_names_keep_their_meaning() {
    let threads = [
        "if x == 1 && y == 0 || z == 1 { r1 = 1 } else if y == 1 { r1 = 2 } else { r1 = 3 }",
        "while r1 < 3 { r1++; if x == 1 { break }; if y == 1 { continue }; r2 += 2 }",
        "top: r1++; if r1 < 2 goto top; if x goto done; r2 = 5; done: z = r2",
        "while r1 < 2 { r1++; r2 = 0; while r2 < 2 && x == 0 { r2++ } }",
        "for (r1 = 0; r1 < 2; r1++) { if (x) continue; do { r2++ } while (r2 < 2 && y == 0) }",
        "r1 = x ? y : 7; r2 = cas(y, r1, 2, acq_rel, acquire)",
        "r3 = p; r1 = *r3; r2 = *(&a + 1 + (r1 ^ r1))",
        "let lock = x; let t0 = lock + y; let atomic_x = t0; unlock = atomic_x; r1 = unlock",
        "",
    ];
    for code in threads {
        let writer = "x = 1; y = 1; a[1] = 4; p = &y";
        assert_same_states(
            &format!(
                "init p = &x, a[2], z = 0\nthread {{ {writer} }}\nthread {{ r1 = 0; r2 = 0; {code} }}\nobserve r1, r2, y, z"
            ),
            "cpp20",
        );
    }
}

#[test]
fn operators_keep_their_values() {
    let operators = select(vec!["+", "-", "*", "&", "|", "^", "==", "!=", "<", "<=", ">", ">=", "&&", "||"]);
    seeded(48, (operators, -9..9_i64, -3..4_i64), |(operator, left, right)| {
        let first = format!("r1 = x; r2 = y; r3 = r1 {operator} r2; r4 = r1 / 2; r5 = r1 % -4; r6 = r1 >> 2");
        assert_same_states(
            &format!("init x = {left}, y = {right}\nthread {{ {first}; r7 = !r2 ? -r1 : ~r1 << 1 }}"),
            "rc11",
        );
    });
}

#[test]
fn what_c_cannot_say_is_refused_by_line() {
    let cases = [
        ("with l { x = 1 }", "no locks"),
        ("assert x == 0", "nothing like it"),
        ("r1 = a[v]", "arithmetic on what may be an address"),
        ("r1 = 6 / x", "not constant"),
        ("x = 5000000000", "32 bits"),
        ("while x < 9 { x = x * 2 + 1 }", "32 bits"),
        ("p = &v; r1 = p; r2 = *r1", "`plain` location or an atomic one"),
        ("goto inside; while x { inside: x = 0 }", "jumps into a loop"),
    ];
    for (code, words) in cases {
        let native = format!("init a[2], plain d = 0, p = &d\nthread {{ v = 1\n{code}\n}}");
        let error = export(&read(&native), Dialect::C).unwrap_err();
        assert!(error.line == 3 && error.message.contains(words), "{error}");
    }
}

#[test]
fn an_export_has_the_programs_states() {
    let statement = || {
        let guard = select(vec!["{}", "{}", "if r1 == 1 { {} }", "if r2 { {} } else { y = 2 }"]);
        (guard, ordered_statement()).prop_map(|(guard, statement)| guard.replace("{}", &statement))
    };
    let thread = || prop::collection::vec(statement(), 2..4).prop_map(|statements| statements.join("\n"));
    seeded(64, (thread(), thread()), |(first, second)| {
        let native = format!("thread {{ r1 = 0; r2 = 0\n{first} }}\nthread {{ r1 = 0; r2 = 0\n{second} }}");
        assert_same_states(&native, "rc11");
        assert_same_states(&native, "cpp20");
    });
}
