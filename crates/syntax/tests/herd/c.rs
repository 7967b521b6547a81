//! herd's `C` litmus tests.

use std::rc::Rc;

use fencepost_core::program::{Dialect, MemoryOrder, Trap};
use fencepost_core::{Options, Search};
use fencepost_syntax::herd::c::{Edit, Role, sites};
use fencepost_syntax::{TokenKind, highlight, models, parse};

use crate::support::{read, refused, states};

const PASSING: &str = r#"C MP
"A flag that publishes data"
{ [flag] = 0; }

P0 (int *data, atomic_int* flag) {
  *data = 42; // published below
  atomic_store_explicit(flag, 1, memory_order_release);
}
(* The reader. *)
P1 (int* data, atomic_int* flag) {
  int seen = atomic_load_explicit(flag, /* pairs */ memory_order_acquire);
  int got = -1;
  if (seen) got = (*data); else { got = 7; }
}

exists (1:seen=1 /\ 1:got=0)
"#;

/// A test whose threads all have the parameters x, y, e and m.
fn litmus(init: &str, threads: &[&str], shown: &str) -> String {
    let function = |(id, code)| format!("P{id}(atomic_int* x, atomic_int* y, int* e, mtx_t* m) {{\n{code}\n}}\n");
    format!("C T\n{{ {init} }}\n{}locations [{shown}]", threads.iter().enumerate().map(function).collect::<String>())
}

fn traps(source: &str) -> Vec<Trap> {
    let search = Search::new(&Rc::new(read(source)), models::named("cpp20").unwrap().model, Options::default());
    search.finish().report().faults.iter().map(|(fault, _)| fault.trap).collect()
}

#[test]
fn a_test_keeps_its_own_lines_and_runs_on_cpp20() {
    let program = read(PASSING);
    assert_eq!(program.dialect, Dialect::C);
    assert_eq!(models::default_for(program.dialect).name, "cpp20");
    let listing: Vec<_> = program.threads[1].statements.iter().map(|line| (line.line, line.text.as_str())).collect();
    let load = "int seen = atomic_load_explicit(flag, memory_order_acquire)";
    let rest = ["if (seen) {", "got = (*data)", "} else {", "got = 7", "}"].map(|text| (13, text));
    assert_eq!(listing, [&[(11, load), (12, "int got = -1")][..], &rest].concat());
    // A thread's variables are shown in the order of their names.
    assert_eq!(states(PASSING, "cpp20"), ["42 1", "7 0"]);
    assert_eq!(states(PASSING, "tso"), ["42 1", "7 0"]);
}

#[test]
fn one_thread_computes_what_c_does() {
    let cases = [
        ("", "int r = 2 + 3 * 4 - (1 << 3) % 5;", "11"),
        ("", "int r = 2147483647; r++;", "-2147483648"),
        ("", "unsigned u = -1; int r = (u > 0) + (-1 > 0) * 2 + (char)257 * 4;", "5"),
        ("", "bool b = 4; int r = b + !b + ~0;", "0"),
        ("", "int a = 1; int r = a++; r += ++a; r <<= 1;", "8"),
        ("", "int r = 0; for (int i = 0; i < 9; i++) { if (i == 1) continue; if (i == 4) break; r += i; }", "5"),
        ("", "int r = 0; do r++; while (r < 3); if (r == 3) return; r = 9;", "3"),
        ("e = 2;", "int r = 0 && (*e = 5); r = r || (*e)++; r = r ? *e : 9;", "3"),
        ("x = 6;", "int r = atomic_fetch_sub(x, 1); atomic_fetch_xor(x, 3); r = r * 10 + atomic_load(x);", "66"),
        ("x = 6;", "atomic_fetch_or(x, 1); atomic_fetch_and(x, 13); int r = atomic_exchange(x, 0);", "5"),
        ("x = 3; e = 3;", "int r = atomic_compare_exchange_strong(x, e, 4); r = r * 10 + atomic_load(x);", "14"),
        ("x = 3; e = 1;", "int r = atomic_compare_exchange_strong(x, e, 4); r = r * 10 + *e;", "3"),
        ("x = 3;", "int r = 1; atomic_compare_exchange_strong(x, &r, 4);", "3"),
        ("", "int r = atomic_flag_test_and_set(x); r += 2 * atomic_flag_test_and_set(x); atomic_flag_clear(x);", "2"),
        ("int e[3] = {4, 5, 6};", "e[1] += 2; int* p = &e[1]; int r = *p;", "7"),
        ("x = y; y = 8;", "int* p = atomic_load(x); r = *p;", "8"),
        ("0:r = 5;", "r = r + 1;", "6"),
    ];
    for (init, code, expected) in cases {
        assert_eq!(states(&litmus(init, &[code], "0:r"), "cpp20"), [expected], "{code}");
    }
}

#[test]
fn a_weak_compare_exchange_may_fail_for_no_reason_but_not_for_ever() {
    let once = litmus("", &["int r = atomic_compare_exchange_weak(x, e, 4);"], "0:r; x");
    assert_eq!(states(&once, "rc11"), ["0 0", "1 4"]);
    assert_eq!(states(&once, "armv8"), ["1 4"]);
    let increment = "int old = atomic_load(x); while (!atomic_compare_exchange_weak(x, &old, old + 1));";
    assert_eq!(states(&litmus("", &[increment, increment], "x"), "cpp20"), ["2"]);
}

#[test]
fn a_dereference_is_not_atomic_whatever_its_type() {
    assert!(matches!(traps(&litmus("", &["*x = 1;", "int r = atomic_load(x);"], "x"))[..], [Trap::DataRace { .. }]));
    let locked = "mtx_lock(m); *e += 1; mtx_unlock(m);";
    assert_eq!(states(&litmus("", &[locked, locked], "e"), "cpp20"), ["2"]);
    assert_eq!(traps(&litmus("", &["assert(*e == 1);"], "e")), [Trap::Assertion]);
}

#[test]
fn a_control_dependency_ends_with_its_if() {
    let buffers = |after_load: &str| {
        let thread = |from, to| {
            let store = format!("atomic_store_explicit({to}, 1, memory_order_relaxed);");
            format!(
                "int r = atomic_load_explicit({from}, memory_order_relaxed); {}",
                after_load.replace("STORE", &store)
            )
        };
        states(&litmus("", &[&thread("x", "y"), &thread("y", "x")], "0:r; 1:r"), "cpp20").contains(&"1 1".to_owned())
    };
    assert!(!buffers("if (r) STORE"));
    assert!(!buffers("if (!r) return; STORE"));
    assert!(buffers("int s = 0; if (r) s = 1; STORE"));
}

#[test]
fn what_may_not_mean_what_it_says_gets_a_warning() {
    let cases = [
        ("int r = atomic_load_explicit(x, memory_order_consume);", "`consume` is taken as `acquire`"),
        ("int r = atomic_load(x) + *e;", "C leaves the order of these accesses open"),
        ("int r = *(e + 4);", "counts bytes"),
        ("int s = 1;", "P0 never sets `r`"),
    ];
    for (code, words) in cases {
        let warnings = parse(&litmus("int e[2];", &[code], "0:r")).unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].message.contains(words), "{code}: {warnings:?}");
    }
    assert_eq!(parse(PASSING).unwrap().warnings, []);
}

#[test]
fn what_is_not_understood_is_refused_by_line_and_cause() {
    let cases = [
        ("WRITE_ONCE(*x, 1);", "`WRITE_ONCE` is the Linux kernel's"),
        ("int r = smp_load_acquire(x);", "`smp_load_acquire` is the Linux kernel's"),
        ("atomic_fetch_add_relaxed(1, x);", "is the Linux kernel's"),
        ("spinlock_t s;", "`spinlock_t` is the Linux kernel's"),
        ("atomic_store_explicit(x, 1, memory_order_acquire);", "a store cannot be `memory_order_acquire`"),
        ("atomic_load_explicit(x, memory_order_aquire);", "did you mean `memory_order_acquire`?"),
        ("atomic_load(x, memory_order_acquire);", "did you mean `atomic_load_explicit`?"),
        ("atomic_lod(x);", "did you mean `atomic_load`?"),
        ("int r = atomic_store(x, 1);", "gives no value"),
        ("x = 1;", "write `*x`"),
        ("*z = 1;", "`z` is neither a parameter nor a variable of P0"),
        ("x.store(1);", "structs and methods"),
        ("double d = 1;", "the type `double`"),
        ("goto out;", "`goto` is not supported"),
        ("break;", "in no loop"),
        ("int r = 010;", "octal"),
        ("mtx_lock(x);", "`mtx_t*`"),
        (&format!("int r = {}1{};", "(".repeat(99), ")".repeat(99)), "levels of nesting"),
        (&format!("int r = 1{};", " + 1".repeat(300)), "operators in a chain"),
        (&"{".repeat(99), "levels of nesting"),
    ];
    for (code, words) in cases {
        refused(&litmus("", &[code], "x"), 4, words);
    }
    refused("C T\n{}\nP1(int* x) { }", 3, "the function `P0`");
    refused("C T\n{}\nP0(int x) { }", 3, "must point to");
    refused("C T\n{}\nP0(int* x) { int r = *x; }\nexists (r=1)", 4, "as in `0:r`");
}

#[test]
fn every_prefix_is_read_or_refused_and_can_be_coloured() {
    for end in 0..=PASSING.len() {
        let text = &PASSING[..end];
        assert!(parse(text).err().is_none_or(|error| error.span.end <= end));
        assert!(highlight(text).windows(2).all(|pair| pair[0].span.end <= pair[1].span.start));
    }
    let tokens = highlight(PASSING);
    let kind = |text: &str| tokens.iter().rfind(|token| &PASSING[token.span.clone()] == text).map(|token| token.kind);
    assert_eq!(kind("data"), Some(TokenKind::Location));
    assert_eq!(kind("got"), Some(TokenKind::Register));
    assert_eq!(kind("memory_order_acquire"), Some(TokenKind::Keyword));
    assert_eq!(kind("(* The reader. *)"), Some(TokenKind::Comment));
}

#[test]
fn each_ordering_can_be_edited_in_place() {
    let found = sites(PASSING).unwrap();
    let summary: Vec<_> =
        found.accesses.iter().map(|access| (access.role, &PASSING[access.location.clone()])).collect();
    assert_eq!(summary, [(Role::Store, "data"), (Role::Store, "flag"), (Role::Load, "flag"), (Role::Load, "data")]);

    let mut edits: Vec<Edit> =
        found.accesses.iter().flat_map(|access| access.edits(MemoryOrder::SeqCst).unwrap()).collect();
    edits.extend(found.parameters.into_iter().map(|(_, edit)| edit));
    edits.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    let mut edited = PASSING.to_owned();
    edits.into_iter().for_each(|(span, text)| edited.replace_range(span, &text));
    for line in [
        "P0 (atomic_int *data, atomic_int* flag) {",
        "atomic_store_explicit(data, 42, memory_order_seq_cst); // published below",
        "atomic_load_explicit(flag, /* pairs */ memory_order_seq_cst);",
        "got = (atomic_load_explicit(data, memory_order_seq_cst));",
    ] {
        assert!(edited.contains(line), "{edited}");
    }
    assert_eq!(states(&edited, "cpp20"), ["42 1", "7 0"]);
}
