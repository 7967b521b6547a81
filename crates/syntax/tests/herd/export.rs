//! Native programs written as herd's files.

use fencepost_core::program::Dialect;
use fencepost_syntax::herd::export;
use proptest::prelude::*;
use proptest::sample::select;

use crate::properties::seeded;
use crate::support::{read, states};

const TARGETS: [(Dialect, &str); 4] =
    [(Dialect::X86, "tso"), (Dialect::X86_64, "tso"), (Dialect::AArch64, "armv8"), (Dialect::RiscV, "rvwmo")];

/// The export's states, with their values put in the order of the native program's.
pub fn states_of_export(native: &str, text: &str, model: &str) -> Vec<String> {
    let program = read(text);
    let listed = text.split_once("locations [").unwrap().1.split_once("]\n").unwrap().0.split_terminator(';');
    let places: Vec<usize> = listed
        .map(|name| program.observed.iter().position(|&item| program.observed_name(item) == name.trim()).unwrap())
        .collect();
    assert_eq!(places.len(), read(native).observed.len());
    let reorder =
        |state: &String| places.iter().map(|&place| state.split(' ').nth(place).unwrap()).collect::<Vec<_>>().join(" ");
    let mut reordered: Vec<String> = states(text, model).iter().map(reorder).collect();
    reordered.sort();
    reordered
}

#[test]
fn message_passing_reads_as_a_person_would_write_it() {
    let native = "name MP\nthread A { x = 1; fence(w, w); y = 1 }\nthread B { r1 = load_acquire(y); r2 = x }\nexists r1 == 1 && r2 == 0";
    let expected = r"AArch64 MP
(* 1:X1 is 1:r1, 1:X3 is 1:r2 *)
{
int64_t x = 0;
int64_t y = 0;
0:X0 = x; 0:X2 = y;
1:X0 = y; 1:X2 = x; int64_t 1:X1; int64_t 1:X3;
}
 P0          | P1           ;
 MOV X1,#1   | LDAR X1,[X0] ;
 STR X1,[X0] | LDR X3,[X2]  ;
 DMB ST      |              ;
 MOV X1,#1   |              ;
 STR X1,[X2] |              ;
locations [1:X1; 1:X3;]
exists (1:X1=1 /\ 1:X3=0)
";
    assert_eq!(export(&read(native), Dialect::AArch64).unwrap(), expected);
}

#[test]
fn orderings_become_what_a_compiler_makes_of_them() {
    let code = "store(x, 1, seq_cst); r1 = load(y, acquire); fence(acq_rel); r2 = swap(x, r1, release)";
    let native = read(&format!("thread {{ {code} }}\nobserve r2"));
    let mnemonics = |dialect| {
        let text = export(&native, dialect).unwrap();
        let statements = read(&text).threads.remove(0).statements;
        let shorten = |text: &str| {
            if text.contains(['(', '[', '#']) { text.split(' ').next().unwrap().to_owned() } else { text.to_owned() }
        };
        statements.iter().map(|statement| shorten(&statement.text)).collect::<Vec<_>>().join(" / ")
    };
    assert_eq!(mnemonics(Dialect::AArch64), "MOV / STLR / LDAR / DMB ISH / SWPL");
    assert_eq!(mnemonics(Dialect::X86), "MOV EAX,$1 / XCHG / MOV / MOV EBX,EAX / XCHG");
    let riscv = "fence rw,w / li x6,1 / sd / fence rw,rw / ld / fence r,rw / fence.tso / amoswap.d.rl";
    assert_eq!(mnemonics(Dialect::RiscV), riscv);
}

#[test]
fn what_cannot_be_exported_is_refused_by_line() {
    let cases = [
        ("while x == 0 { }", Dialect::AArch64, "straight-line"),
        ("with l { x = 1 }", Dialect::RiscV, "lock"),
        ("r1 = cas(x, 0, 1, relaxed)", Dialect::RiscV, "amocas"),
        ("r1 = swap(x, 1, release); r2 = load_acquire(y)", Dialect::RiscV, "releasing atomic"),
        ("r1 = 6 / x", Dialect::AArch64, "operators"),
        ("r1 = cas(x, 0, 1)", Dialect::X86, "CMPXCHG"),
        ("x = 5000000000", Dialect::X86, "32 bits"),
        ("store_release(x, 1); y = 1; r1 = z; r2 = load_acquire(w)", Dialect::RiscV, "store_release"),
    ];
    for (code, dialect, words) in cases {
        let error = export(&read(&format!("thread A {{\nv = 1\n{code}\n}}")), dialect).unwrap_err();
        assert!(error.line == 3 && error.message.contains(words), "{error}");
    }
}

#[test]
fn names_that_mean_something_to_herd_are_changed() {
    let text = export(&read("name a *) b{\nthread A { lock = 1; lock_ = 2; rax = 3 }"), Dialect::X86_64).unwrap();
    assert!(
        text.starts_with("X86_64 a____b_\n") && text.contains("movq $1,(lock__)") && text.contains("movq $3,(rax_)"),
        "{text}"
    );
}

#[test]
fn operators_keep_their_values() {
    let operators = select(vec!["+", "-", "&", "|", "^", "==", "!=", "<", "<=", ">", ">=", "&&", "||"]);
    seeded(64, (operators, -3..4_i64, -3..4_i64), |(operator, left, right)| {
        let native = format!(
            "init x = {left}, y = {right}\nthread A {{ r1 = x; r2 = y; r3 = r1 {operator} r2; r4 = !r3 ? -r1 * 6 : ~r2 >> 1 << 2 }}"
        );
        for (dialect, model) in &TARGETS[2..] {
            assert_eq!(
                states_of_export(&native, &export(&read(&native), *dialect).unwrap(), model),
                states(&native, "sc"),
                "{native}"
            );
        }
    });
}

fn statement() -> impl Strategy<Value = String> {
    let forms = select(vec![
        "L = 1",
        "L = R + 1",
        "L = R - (R & 1)",
        "R = L",
        "R = L",
        "R = *(&L + (r1 ^ r1))",
        "store_release(L, 2)",
        "R = load_acquire(L)",
        "fence",
        "fence(w, w)",
        "fence(r, r)",
        "R = swap(L, 3)",
        "R = fetch_add(L, 1)",
        "fetch_add(L, 2)",
        "R = cas(L, 0, 4)",
        "R = a[R & 1]",
        "a[1] = 5",
    ]);
    (forms, select(vec!["x", "y"]), select(vec!["r1", "r2"]))
        .prop_map(|(form, location, register)| form.replace('L', location).replace('R', register))
}

/// An access or a fence with one of C's orderings.
pub fn ordered_statement() -> impl Strategy<Value = String> {
    let with = |forms: &[&'static str], orders: &[&'static str]| (select(forms.to_vec()), select(orders.to_vec()));
    let form = prop_oneof![
        3 => with(&["R = load(L, O)"], &["relaxed", "acquire", "seq_cst"]),
        3 => with(&["store(L, 1, O)", "store(L, R + 1, O)"], &["relaxed", "release", "seq_cst"]),
        1 => with(&["fence(O)"], &["acquire", "release", "acq_rel", "seq_cst"]),
        2 => with(&["R = swap(L, 3, O)", "R = fetch_add(L, 1, O)"], &["relaxed", "acquire", "release", "acq_rel", "seq_cst"]),
        1 => with(&["R = cas(L, 0, 4, O)"], &["acq_rel", "seq_cst"]),
    ];
    (form, select(vec!["x", "y"]), select(vec!["r1", "r2"])).prop_map(|((form, order), location, register)| {
        form.replace('L', location).replace('R', register).replace('O', order)
    })
}

#[test]
fn an_export_with_orderings_has_the_programs_states() {
    let thread = || prop::collection::vec(ordered_statement(), 2..4).prop_map(|statements| statements.join("; "));
    seeded(64, (thread(), thread()), |(first, second)| {
        let native = format!("thread A {{ r1 = 0; r2 = 0; {first} }}\nthread B {{ r1 = 0; r2 = 0; {second} }}");
        for (dialect, model) in &TARGETS[1..] {
            let text = export(&read(&native), *dialect).unwrap();
            assert_eq!(states_of_export(&native, &text, model), states(&native, model), "{native}\n{text}");
        }
    });
}

#[test]
fn an_export_has_the_programs_states() {
    let thread = || prop::collection::vec(statement(), 1..4).prop_map(|statements| statements.join("; "));
    seeded(96, (thread(), thread()), |(first, second)| {
        let native = format!("init a[2]\nthread A {{ r1 = 0; {first} }}\nthread B {{ r1 = 0; {second} }}");
        for (dialect, model) in TARGETS {
            match export(&read(&native), dialect) {
                Ok(text) => {
                    assert_eq!(states_of_export(&native, &text, model), states(&native, model), "{native}\n{text}")
                }
                Err(error) => assert_eq!(dialect, Dialect::X86, "{error}, for\n{native}"),
            }
        }
    });
}
