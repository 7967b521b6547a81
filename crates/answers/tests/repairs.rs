//! A repair changes nothing in a program's text but what it adds.

use std::rc::Rc;

use fencepost_answers::repair::{self, Fix};
use fencepost_answers::subject::Subject;
use fencepost_answers::{examples, models};
use fencepost_core::Options;
use fencepost_core::analysis::fix::{Goal, Verdict};
use fencepost_syntax::parse;

fn fix(source: &str, model: &str) -> Fix {
    let program = Rc::new(parse(source).unwrap().program);
    let subject = Subject::new(&program, models::named(model).unwrap().model).unwrap();
    repair::fix(source, &subject, Goal::Stated, Options::default()).finish()
}

/// Repairs the text with everything between `«` and `»` left out, and expects to get it all back.
#[track_caller]
fn assert_restores(marked: &str, model: &str) {
    let broken: String = marked.split(['«', '»']).step_by(2).collect();
    let fix = fix(&broken, model);
    assert_eq!(
        fix.repairs.first().map(|repair| &repair.source),
        Some(&marked.replace(['«', '»'], "")),
        "{}",
        fix.sentence
    );
}

const READER: &str = "\nthread { r1 = y; r2 = x }\nexists r1 == 1 && r2 == 0";

#[test]
fn a_fence_takes_a_line_of_its_own_and_parts_no_comment_from_its_line() {
    let writer = "thread {\n\tx = 1; # the data\n«\tfence(w, w)\n»\n\t// the flag\n\ty = 1\n}";
    assert_restores(&format!("{writer}{READER}"), "pso");
    assert_restores(&format!("{writer}{READER}").replace('\n', "\r\n"), "pso");
}

#[test]
fn a_line_of_statements_stays_one_line() {
    assert_restores(&format!("thread {{ x = 1; «fence(w, w); »y = 1 }} // all of it{READER}"), "pso");
    assert_restores(&format!("thread {{ x = 1; if true {{ «fence(w, w); »y = 1 }} }}{READER}"), "pso");
}

#[test]
fn a_fence_can_follow_a_label_or_a_loop() {
    assert_restores(&format!("thread {{\n  x = 1\n  goto on\non:\n«  fence(w, w)\n»  y = 1\n}}{READER}"), "pso");
    assert_restores(
        "thread { x = 1; fence; y = 1 }\nthread { while y == 0 {}; «fence(r, r); »r1 = x }\nexists r1 == 0",
        "rmo",
    );
}

#[test]
fn an_empty_loop_gets_no_fence_that_it_does_not_need() {
    let fix = fix(examples::named("ticket-lock").unwrap().source, "armv8");
    let repair = &fix.repairs[0];
    assert!(repair.changes.len() == 4 && repair.source.matches("ticket { }").count() == 2, "{}", repair.source);
}

#[test]
fn a_fence_can_end_a_block() {
    let source = "thread { x = 1; fence; y = 1 }\nthread { while y == 0 {}; r1 = x }\nexists r1 == 0";
    assert_eq!(fix(source, "rmo").repairs.len(), 1);
    let writers = [
        ("thread { if true { x = 1 }; y = 1 }", "{ x = 1; fence(w, w) }"),
        ("thread {\n  if true {\n    x = 1\n  }\n  y = 1\n}", "    x = 1\n    fence(w, w)\n  }"),
    ];
    for (writer, block) in writers {
        assert!(
            fix(&format!("{writer}{READER}"), "pso").repairs.iter().any(|repair| repair.source.contains(block)),
            "{block}"
        );
    }
}

#[test]
fn two_loads_of_one_line_are_parted_by_a_barred_load() {
    assert_restores("thread { x = 1; fence; y = 1 }\nthread { r1 = 2 * y + «barred(»x«)» }\nexists r1 == 2", "rmo");
}

#[test]
fn any_plain_access_can_become_acquire_or_release() {
    let source = "init a[2], x = 0\nthread { x = 1; a[2 - 1] := (3 * 4) // go\n}\nthread { r0 = &a[1]; while !*r0 { }; r1 = x }\nexists r1 == 0";
    let repaired =
        source.replace("a[2 - 1] := (3 * 4)", "store_release(a[2 - 1], (3 * 4))").replace("*r0", "load_acquire(*r0)");
    assert_eq!(fix(source, "womm").repairs[0].source, repaired);
}

#[test]
fn a_lock_encloses_whole_statements_under_a_name_that_is_free() {
    let source = "thread {\n    mutex = 1\n    r1 = c // old\n\n    if r1 < 5 {\n        c = r1 + 1\n    } // new\n}\nthread { c++; z = 1 }\nexists c == 1";
    let repaired = "thread {\n    mutex = 1\n    with mutex2 {\n        r1 = c // old\n\n        if r1 < 5 {\n            c = r1 + 1\n        } // new\n    }\n}\nthread { with mutex2 { c++ }; z = 1 }\nexists c == 1";
    assert_eq!(fix(source, "tso").repairs[0].source, repaired);
}

#[test]
fn a_lock_and_fences_are_combined_when_neither_is_enough() {
    let source = "thread { c++; x = 1; y = 1 }\nthread { c++; while y + x == 0 { }; r1 = y; while r1 != 1 { }; r2 = x }\nexists c == 1 || r2 == 0";
    let fix = fix(source, "pso");
    assert!(fix.fails_on_sc && fix.repairs[0].source.matches("with mutex").count() >= 2, "{fix:?}");
}

#[test]
fn a_body_without_braces_gets_them_with_its_fence() {
    let one_line = format!("thread {{ if (true) x = 1; else x = 2; y = 1 }}{READER}");
    assert_restores(&one_line.replace("y = 1 }", "«fence(w, w); »y = 1 }"), "pso");
    let sources = |source: &str| Vec::from_iter(fix(source, "pso").repairs.into_iter().map(|repair| repair.source));
    let repaired = sources(&one_line);
    assert!(
        repaired.iter().any(|source| source.contains("if (true) { x = 1; fence(w, w) } else x = 2;")),
        "{repaired:#?}"
    );
    let repaired = sources(&format!("thread {{\n  x = 1\n  if (true)\n    y = 1;\n}}{READER}"));
    assert!(repaired[0].contains("  if (true) {\n    fence(w, w)\n    y = 1;\n  }\n}"), "{repaired:#?}");
}

#[test]
fn a_lock_is_held_round_no_loop_however_it_is_written() {
    for wait in ["await go == 1", "while (go == 0);", "do { } while (go == 0);", "for (; go == 0; ) { }"] {
        let source = format!("thread {{ r1 = c\n{wait}\nc = r1 + 1 }}\nthread {{ c = c + 1; go = 1 }}\nexists c == 1");
        assert_eq!(fix(&source, "sc").verdict, Verdict::Impossible, "{wait}");
    }
}

#[test]
fn threads_under_headings_and_in_columns_keep_their_layout() {
    let claim = "exists r1 == 1 && r2 == 0";
    assert_restores(&format!("P0:\n  x = 1\n«  fence(w, w)\n»  y = 1\nP1:\n  r1 = y\n  r2 = x\n{claim}"), "pso");
    let columns = format!("P0     | P1\nx = 1  | r1 = y\ny = 1  | r2 = x\n{claim}");
    for (model, cells) in [("rmo", ["fence(w, w)", "fence(r, r)"]), ("cpp20", ["store(y, 1, release)", "r2 = x"])] {
        let repaired = fix(&columns, model).repairs.remove(0).source;
        let has_row = repaired.lines().any(|row| row.split('|').map(str::trim).eq(cells));
        assert!(has_row, "{repaired}");
    }
}

/// A `C` test of two functions over `data` and `flag`, whose type is given.
fn c_test(flag: &str, bodies: [&str; 2], question: &str) -> String {
    let function = |thread: usize| format!("P{thread}(int* data, {flag}* flag) {{\n  {}\n}}\n", bodies[thread]);
    format!("C test\n{{ }}\n{}{}{question}", function(0), function(1))
}

fn c_message(store: &str, load: &str) -> String {
    let writer = format!("*data = 1; // the message\n  atomic_store_explicit(flag, 1, memory_order_{store});");
    let reader = format!("int r1 = 1;\n  if (atomic_load_explicit(flag, memory_order_{load}))\n    r1 = *data;");
    c_test("atomic_int", [&writer, &reader], "exists (1:r1=0)")
}

#[test]
fn a_c_test_gets_its_orderings_strengthened_on_any_model() {
    for model in ["rc11", "cpp20", "armv8", "rvwmo"] {
        let mut fix = fix(&c_message("relaxed", "relaxed"), model);
        let repair = fix.repairs.remove(0);
        assert_eq!(repair.source, c_message("release", "acquire"), "{model}");
        assert_eq!(repair.sentences[0], "In P0, make the store to `flag` on line 5 `memory_order_release`.");
    }
}

#[test]
fn a_c_test_gets_an_atomic_location_where_nothing_else_helps() {
    let bodies = ["*data = 1;\n  *flag = 1;", "int r1 = 1;\n  if (*flag)\n    r1 = *data;"];
    let repaired = fix(&c_test("int", bodies, "exists (1:r1=0)"), "cpp20").repairs.remove(0).source;
    assert_eq!(repaired, c_message("release", "acquire").replace(" // the message", ""));
}

#[test]
fn a_c_test_gets_a_fence_where_that_is_cheaper() {
    let load = |location| format!("atomic_load_explicit({location}, memory_order_relaxed)");
    let writer = "atomic_store(data, 1);\n  atomic_store(flag, 1);";
    let reader =
        format!("int r1 = 1;\n  if ({0} || {0} || {0} + {0})\n    r1 = {1} + {1} * 0;", load("flag"), load("data"));
    let repairs = fix(&c_test("atomic_int", [writer, &reader], "exists (1:r1=0)"), "cpp20").repairs;
    let block = format!(
        ") {{\n    atomic_thread_fence(memory_order_acquire);\n    r1 = {0} + {0} * 0;\n  }}\n}}",
        load("data")
    );
    assert!(repairs[0].source.contains(&block), "{repairs:#?}");
}

#[test]
fn machine_code_takes_only_its_own_fences() {
    for (name, fences) in
        [("x86-SB", ["MFENCE", "MFENCE"]), ("arm-MP", ["DMB ST", "DMB LD"]), ("riscv-MP", ["fence w,w", "fence r,r"])]
    {
        let example = examples::named(name).unwrap();
        let repair = fix(example.source, example.model).repairs.remove(0);
        assert!(repair.sentences.iter().zip(fences).all(|(sentence, fence)| sentence.contains(fence)), "{repair:?}");
        assert!(example.source.lines().all(|line| repair.source.contains(line)));
        assert_eq!(fix(&repair.source, example.model).verdict, Verdict::NotNeeded);
    }
    assert_eq!(fix(examples::named("x86-SB").unwrap().source, "womm").verdict, Verdict::Impossible);
}
