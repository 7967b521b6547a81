//! The orderings of C and Rust in the native language.

use fencepost_core::program::MemoryOrder::{AcqRel, Acquire, NonAtomic, Relaxed, Release, SeqCst};
use fencepost_core::program::{Op, Ordering};
use fencepost_syntax::{TokenKind, highlight, parse, print};

const ORDERED: &str = "init plain data = 0, flag = 0, plain a[2]
thread {
  store(flag, 1, release); r1 = load(flag, acquire); r2 = swap(flag, 2, relaxed)
  fetch_add(flag, 1, acq_rel); r3 = cas(flag, 3, 4, seq_cst, relaxed); fence(seq_cst); data = a[1]
}";

#[test]
fn each_access_has_the_ordering_that_is_written() {
    let program = parse(ORDERED).unwrap().program;
    let code = &program.threads[0].code;
    let orders: Vec<_> = code[..5].iter().map(|instruction| instruction.op.ordering().language).collect();
    assert_eq!(orders, [Release, Acquire, Relaxed, AcqRel, SeqCst].map(Some));
    assert_eq!(code[4].op.ordering().on_failure, Some(Relaxed));
    assert_eq!(code[5].op, Op::ThreadFence(SeqCst));
    let unmarked: Vec<_> = program.locations().map(|cell| program.memory_order(Ordering::PLAIN, cell)).collect();
    assert_eq!(unmarked, [NonAtomic, Relaxed, NonAtomic, NonAtomic]);
}

#[test]
fn orderings_are_printed_back() {
    let text = print(&parse(ORDERED).unwrap().program);
    for form in ["plain data = 0", "plain a[2]", "store(flag, 1, release)", "load(flag, acquire)", "fence(seq_cst)"] {
        assert!(text.contains(form), "{form} is not in {text}");
    }
    assert!(text.contains("swap(flag, 2, relaxed)") && text.contains("cas(flag, 3, 4, seq_cst, relaxed)"), "{text}");
    assert_eq!(print(&parse(&text).unwrap().program), text);
}

#[test]
fn an_ordering_that_the_access_cannot_have_is_refused() {
    for (statement, cause) in [
        ("r1 = load(x, release)", "a load cannot be `release`"),
        ("r1 = load(x, acq_rel)", "a load cannot be `acq_rel`"),
        ("store(x, 1, acquire)", "a store cannot be `acquire`"),
        ("cas(x, 0, 1, seq_cst, release)", "so it cannot be `release`"),
        ("fence(relaxed)", "a fence cannot be `relaxed`"),
        ("r1 = load(x)", "write `load(x, seq_cst)`"),
        ("swap(x, 1, SeqCst)", "did you mean `seq_cst`?"),
        ("store(x, 1, memory_order_release)", "write `release`"),
    ] {
        let error = parse(&format!("thread {{ {statement} }}")).unwrap_err().to_string();
        assert!(error.contains(cause), "{statement}: {error}");
    }
}

#[test]
fn the_new_words_are_still_names() {
    let source = "init plain = 1, relaxed = 2\nthread { load = plain; store = load; r1 = swap(store, relaxed) }";
    let program = parse(source).unwrap().program;
    let names: Vec<_> = program.objects.iter().map(|object| object.name.as_str()).collect();
    assert_eq!(names, ["plain", "relaxed", "load", "store"]);
    assert!(program.plain_objects.is_empty());
}

#[test]
fn orderings_are_coloured_as_keywords() {
    let source = "init plain d\nthread { r1 = load(load, acquire); fence(seq_cst) }";
    let keywords = highlight(source).into_iter().filter(|token| token.kind == TokenKind::Keyword);
    let words: Vec<_> = keywords.map(|token| &source[token.span]).collect();
    assert_eq!(words, ["init", "plain", "thread", "load", "acquire", "fence", "seq_cst"]);
}
