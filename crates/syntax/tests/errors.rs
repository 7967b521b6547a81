//! Mistakes and limits: each is refused with its place and cause.

use fencepost_syntax::{MAX_BYTES, decode, parse, print};

fn error(source: &str) -> String {
    parse(source).expect_err(source).to_string()
}

fn warnings(source: &str) -> Vec<String> {
    parse(source).unwrap().warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn a_mistake_in_a_thread_has_a_place_a_cause_and_a_suggestion() {
    for (body, expected) in [
        ("fense", "2:1: `fense` is not a statement; did you mean `fence`?"),
        ("mfence", "2:1: `mfence` is not a statement; a full fence is `fence`"),
        ("r1 = fetchadd(x, 1)", "2:6: there is no function `fetchadd`; did you mean `fetch_add`?"),
        ("r1 = cas(x, 1)", "2:6: `cas` takes 3 arguments, not 2; write `cas(x, old, new)`"),
        ("if x = 1 { }", "2:6: expected `{`, found `=`; to compare, write `==`"),
        ("x = 1 y = 2", "2:7: expected the end of the statement, found `y`; a new line or `;` goes between statements"),
        ("x = (1 + 2\ny = 1", "2:5: this `(` is never closed; add a `)`"),
        ("fence(w, q)", "2:10: expected `r`, `w` or `rw`, found `q`"),
        ("start: goto strat", "2:13: this thread has no label `strat`; did you mean `start`?"),
        ("a: a:", "2:4: this thread already has a label `a`"),
        (
            "with l { goto out }\nout:",
            "2:15: going to `out` would enter or leave a `with` block; use `acquire` and `release` in its place",
        ),
        ("break", "2:1: this stands in no loop"),
        ("p = &r1", "2:6: `r1` is a register, and a location is needed here; what it points to is `*r1`"),
        ("r1 = store_release(x, 1)", "2:6: a store has no value; make it a statement of its own"),
        ("x = 18446744073709551616", "2:5: this number does not fit in 64 bits"),
        ("é = €", "2:5: expected a value, found the character U+20AC"),
        ("while x {", "1:10: this `{` is never closed; add a `}`"),
    ] {
        assert_eq!(error(&format!("thread T {{\n{body}\n}}\nexists x == 1")), expected);
    }
}

#[test]
fn a_mistake_outside_the_threads_is_explained_too() {
    for (part, expected) in [
        ("exists r1 == 0", "3:8: more than one thread has a register `r1`; write `A:r1` or `B:r1`"),
        ("exists A:r2 == 0", "3:8: thread `A` has no register `r2`; did you mean `B:r2`?"),
        ("exists 2:r1 == 0", "3:8: there is no thread `2`; threads are numbered from 0 to 1"),
        ("exists *r2 == 1", "3:8: a final state has only registers and locations, such as `r1`, `x` or `a[2]`"),
        ("init a[2]\nexists a[2] == 1", "4:8: `a` has no cell 2: its last is 1"),
        ("init x[2]", "1:17: `x` is an array; a cell is `x[0]`, and its address is `&x`"),
        ("init p = x", "3:10: a first value is made of numbers and addresses only; the address of `x` is `&x`"),
        ("init a[1] = {1, 2}", "3:17: there are more values than `a[1]` has cells"),
        ("init y = 1, y = 2", "3:13: `y` is in `init` twice"),
        ("observe r2 x", "3:12: expected `,`, found `x`"),
        ("thread A { }", "3:8: there is already a thread `A`"),
        ("}", "3:1: this `}` closes nothing"),
    ] {
        assert_eq!(error(&format!("thread A {{ r1 = x }}\nthread B {{ r1 = x; r2 = x }}\n{part}")), expected);
    }
    assert!(error("thread { }\nexist x == 1").ends_with("did you mean `exists`?"));
    assert!(error("").starts_with("1:1: the program is empty"));
}

#[test]
fn a_location_that_is_never_written_gets_a_warning() {
    assert_eq!(
        warnings("thread { flag = 1; r1 = flga }"),
        ["1:25: `flga` is read but never written, so it is always 0; did you mean `flag`?"]
    );
    assert_eq!(warnings("thread { r1 = 1 }\nexists zed == 0").len(), 1);
    for quiet in ["init x\nthread { r1 = x }", "thread { r1 = x; swap(x, 1) }", "thread { r1 = x; p = &x; *p = 1 }"] {
        assert_eq!(warnings(quiet), [""; 0], "{quiet}");
    }
    assert!(warnings("thread { x = 1 }\nthread { let x = x }")[0].contains("before its `let`"));
    assert!(warnings("thread { flag[1] = 1 }")[0].contains("init flag[4]"));
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// On the stack that WebAssembly has.
fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn input_past_a_limit_is_refused_by_its_name() {
    on_small_stack(|| {
        let thread = |body: String| format!("thread {{ {body} }}");
        for (source, limit) in [
            (thread(format!("x = {}", "(".repeat(100_000))), "64 levels of nesting"),
            (thread(format!("x = {}1", "!".repeat(100_000))), "64 levels of nesting"),
            (thread(format!("x = {}1", "1 ? 1 : ".repeat(100_000))), "64 levels of nesting"),
            (
                thread(format!("x = {}", "1 || 1 && 1 | 1 ^ 1 & 1 == 1 < 1 << 1 + 1 * cas(".repeat(1000))),
                "64 levels of nesting",
            ),
            (thread("if x { ".repeat(100_000)), "64 levels of nesting"),
            (thread(format!("x = 1{}", " + 1".repeat(100_000))), "256 operators in a chain"),
            (thread(format!("x = r1{}", "[0]".repeat(100_000))), "256 operators in a chain"),
            (thread("x = 1;".repeat(100_000)), "4096 statements in a thread"),
            (thread(format!("if 1 {{ }}{}", " else if 1 { }".repeat(50_000))), "4096 statements in a thread"),
            (thread("x = x;".repeat(3000)), "4096 instructions in a thread"),
            (thread(numbered(600, |index| format!("r{index} = 1;"))), "512 registers in a thread"),
            (thread(numbered(300, |index| format!("acquire l{index};"))), "256 locks"),
            (thread("x".repeat(100_000)), "256 bytes in a name or a number"),
            ("thread { }".repeat(65), "64 threads"),
            ("init a[4097]\nthread { }".to_owned(), "4096 cells of memory"),
            ("init b, a[18446744073709551615]\nthread { }".to_owned(), "4096 cells of memory"),
            (" ".repeat(MAX_BYTES + 1), "1048576 bytes in a file"),
        ] {
            let message = parse(&source).expect_err(limit).message;
            assert_eq!(message, format!("this is past the limit of {limit}"));
        }
    });
}

#[test]
fn the_deepest_program_allowed_fits_a_small_stack() {
    on_small_stack(|| {
        let chain = " + 1".repeat(255);
        let tests = " && x".repeat(255);
        let source = format!(
            "thread {{ {} x = 1{chain}; r1 = x{tests}; if x{tests} {{ }} {} }}\nexists x{chain}",
            "while x {".repeat(63),
            "}".repeat(63)
        );
        let program = parse(&source).unwrap().program;
        assert!(program.condition.as_ref().unwrap().is_met_by(&[Default::default()]));
        assert_eq!(parse(&print(&program)).unwrap().program.condition, program.condition);
    });
}

#[test]
fn a_binary_file_is_called_one() {
    for bytes in [&b"\x7fELF\x02\x01\x01\0\0\0\x03"[..], b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", b"PK\x03\x04\x14\0"] {
        assert_eq!(decode(bytes).unwrap_err().message, "this is a binary file, not text");
    }
}
