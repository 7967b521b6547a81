//! The parts of a file, as people write and save them.

use fencepost_core::Value;
use fencepost_core::program::Quantifier;
use fencepost_syntax::herd;

use crate::support::{SAMPLES, litmus, read, states};

#[test]
fn the_samples_have_their_states() {
    assert_eq!(states(SAMPLES[0], "armv8"), ["-2 0 3 0 -2", "-2 3 3 0 -2"]);
    assert_eq!(states(SAMPLES[1], "rvwmo"), ["0 slot -5 2", "0 slot 1 2", "1 slot -5 2"]);
    assert_eq!(states(SAMPLES[2], "tso"), ["4 5", "5 5"]);
    assert_eq!(states(SAMPLES[3], "tso"), ["0 0 -1", "0 0 0", "1 7 1"]);
    let quantifiers = SAMPLES.map(|source| read(source).condition.unwrap().quantifier);
    assert_eq!(quantifiers, [Quantifier::Forbidden, Quantifier::Forall, Quantifier::Forbidden, Quantifier::Exists]);
    assert_eq!(read(SAMPLES[0]).name, "Mailbox+[claim]");
}

#[test]
fn copied_and_saved_text_reads_the_same() {
    let changes: [fn(&str) -> String; 6] = [
        |text| text.replace('\n', "\r\n"),
        |text| text.replace(' ', "\t"),
        |text| text.replace(' ', "\u{a0}"),
        |text| format!("\u{feff}(* first *) {}", text.trim_end()),
        |text| text.replace('-', "−").replace("/\\", "∧").replace("\\/", "∨").replace('~', "¬").replace("!=", "≠"),
        |text| text.replace(',', " (* é | ; *) , "),
    ];
    for (source, change) in SAMPLES.iter().flat_map(|source| changes.map(|change| (source, change))) {
        let [clean, changed] = [read(source), read(&change(source))].map(|mut program| {
            program
                .threads
                .iter_mut()
                .flat_map(|thread| &mut thread.statements)
                .for_each(|statement| (statement.text, statement.span) = (String::new(), 0..0));
            program
        });
        assert_eq!(changed, clean);
    }
}

#[test]
fn each_cell_is_a_statement() {
    let program = read(SAMPLES[0]);
    let statements = &program.threads[1].statements;
    assert_eq!(
        (statements.len(), &*statements[0].text, statements[0].line, &*statements[9].text),
        (10, "wait: LDAPR W0,[X3]", 13, "done:")
    );
    assert!(statements.iter().all(|statement| SAMPLES[0][statement.span.clone()] == statement.text));
}

#[test]
fn a_state_is_in_herds_order_with_herds_names() {
    let program = read(&litmus("RISCV", "", &["nop", "nop"], "y; 1:a0; x; 1:t0; 0:s11; 0:ra"));
    let names: Vec<String> = program.observed.iter().map(|&item| program.observed_name(item)).collect();
    assert_eq!(names, ["0:x1", "0:x27", "1:x5", "1:x10", "x", "y"]);
}

#[test]
fn conditions_bind_as_herds_do() {
    let cases = [
        ("x=1 \\/ x=0 /\\ y=0", true),
        ("x=0 /\\ y=0 => x=0", false),
        ("x=0 => x=0 => x=0", true),
        ("~x=1 \\/ not not y=-1", true),
        ("y=0xffffffff /\\ y ≤ 0 /\\ x != [y]", true),
    ];
    for (test, holds) in cases {
        let condition = read(&format!("{}exists {test}", litmus("X86", "", &["NOP"], "x;y"))).condition.unwrap();
        assert_eq!(condition.is_met_by(&[Value::Int(1), Value::Int(-1)]), holds, "{test}");
    }
}

#[test]
fn a_description_left_open_ends_at_the_initial_state() {
    assert_eq!(states("RISCV T\n(* never closed\n{ x=3 }\nP0;\nnop (* closed *);\nlocations [x]", "sc"), ["3"]);
}

#[test]
fn small_numbers_need_no_conversions() {
    let program = read(&litmus(
        "AArch64",
        "0:X1=x",
        &["LDR W0,[X1] / CMP W0,#1 / B.EQ L / ADD W2,W0,#1 / STR W2,[X1] / L:"],
        "0:X0;0:X2",
    ));
    assert_eq!(program.threads[0].code.len(), 5);
    assert!(!format!("{program:?}").contains("Extend"));
}

#[test]
fn comments_are_found_for_colouring() {
    let source = "X86 T \"about\" (* a (* b *) *)\n{ }\nP0;\nNOP; // c\n<< d >> (* e";
    let found: Vec<&str> = herd::comments(source).into_iter().map(|span| &source[span]).collect();
    assert_eq!(found, ["\"about\"", "(* a (* b *) *)", "// c", "<< d >>", "(* e"]);
}
