//! Seeded properties: what is written reads back, and no text makes a reader panic.

use std::rc::Rc;

use fencepost_core::machine::Action;
use fencepost_core::program::Trap;
use fencepost_core::{Options, Program, Search, Step};
use fencepost_gallery as examples;
use fencepost_syntax::link::{Link, Opened};
use fencepost_syntax::{decode, highlight, models, parse, print};
use proptest::collection::{btree_map, vec};
use proptest::option;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() }
}

/// The final states by name, the verdict, the kinds of fault, and whether it can deadlock.
fn behaviour(program: Program, model: &str) -> (Vec<String>, Option<bool>, Vec<bool>, bool) {
    let program = Rc::new(program);
    let report = Search::new(&program, models::named(model).unwrap().model, Options::default()).finish().report();
    assert_eq!(report.bound, None);
    let item = |(&name, &value)| format!("{}={} ", program.observed_name(name), program.value_text(value));
    let mut states =
        Vec::from_iter(report.outcomes.iter().map(|end| program.observed.iter().zip(&end.values).map(item).collect()));
    states.sort();
    let verdict = program.condition.as_ref().map(|condition| (condition, report.tally(condition)));
    let verdict = verdict.map(|(condition, (passing, failing))| condition.holds(passing, failing));
    (
        states,
        verdict,
        report.faults.iter().map(|(fault, _)| fault.trap == Trap::Assertion).collect(),
        !report.deadlocks.is_empty(),
    )
}

#[test]
fn a_word_that_is_not_reserved_is_a_name_like_any_other() {
    let words = "name init observe exists forbidden forall fence bar acquire release with assert assume break continue \
                 load_acquire store_release swap fetch_add cas barred load store plain relaxed print do for int await not \
                 Initially long bool P1 T2 Thread";
    let forms = [
        "init a = 1, W = 2\nthread { r1 = W }\nthread { W = a }\nobserve r1, W",
        "init a = 1, W[2] = {3, 4}\nthread { W[1] = W[0] }\nobserve a, W\nexists W[1] == 3",
        "thread { let W = 1; x = W; W += x }\nobserve x, W",
        "init W[2]\nthread {\n  r1 = 1\n  W[r1] = 2\n}\nexists W[1] ==\n2",
        "thread {\nW = 1\nW: if W goto on\non: W++\n}\nexists 2 ==\nW",
        "thread W { with W { x = 1 } }\nexists x == 1",
    ];
    for (word, form) in words.split_whitespace().flat_map(|word| forms.map(|form| (word, form))) {
        let read = |source: &str| parse(source).unwrap_or_else(|error| panic!("{error} in\n{source}")).program;
        let original = read(&form.replace('W', word));
        assert_eq!(behaviour(read(&print(&original)), "sc"), behaviour(original, "sc"));
    }
}

/// Fills the holes `A`, `B` and `C` in one of the forms.
fn filled(forms: &'static [&'static str], parts: [BoxedStrategy<String>; 3]) -> impl Strategy<Value = String> {
    (select(forms), parts).prop_map(|(form, [a, b, c])| form.replace('A', &a).replace('B', &b).replace('C', &c))
}

fn expression() -> BoxedStrategy<String> {
    let leaves = select(&["0", "1", "-2", "r1", "n", "x", "y", "a[1]", "*p", "load_acquire(x)", "barred(y)"][..]);
    let forms = &[
        "A + B",
        "A - (B)",
        "A * -(B)",
        "A / B",
        "(A) == B",
        "A < B",
        "(A && B)",
        "A || B",
        "!(A)",
        "(A ? B : C)",
        "A ^ B & C",
        "a[(A) & 1]",
        "swap(x, A)",
        "fetch_add(y, A)",
        "cas(x, A, B)",
    ];
    leaves
        .prop_map(String::from)
        .prop_recursive(2, 4, 2, |inner| filled(forms, [inner.clone(), inner.clone(), inner]))
        .boxed()
}

fn statement() -> BoxedStrategy<String> {
    let simple = &[
        "x = A",
        "r1 = A",
        "n += A",
        "a[r1] = A",
        "p = &y",
        "store_release(y, A)",
        "fence(w, r)",
        "assert A",
        "assume A",
        "acquire l",
    ];
    let blocks = &["B; C", "if A { B }", "if A { B } else { C }", "with m { B }", "while A { B; break }"];
    let simple = filled(simple, [expression(), expression(), expression()]);
    simple.prop_recursive(2, 3, 2, |inner| filled(blocks, [expression(), inner.clone(), inner])).boxed()
}

fn program() -> impl Strategy<Value = String> {
    let question =
        select(&["", "observe a, p", "exists U:r1 == 1 || x + 1 > 1:n", "forall !(y == 1)", "observe ()"][..]);
    (statement(), statement(), question).prop_map(|(first, second, question)| {
        format!("init a[2] = {{0, 1}}, p = &x\nthread U {{ let n = r1; {first} }}\nthread V {{ let n = 1; {second} }}\n{question}")
    })
}

/// An expression over `x`, which is 5, with its value and how many times it adds 1 to `c`.
fn worked_expression() -> impl Strategy<Value = (String, i64, i64)> {
    let leaves = select(
        &[
            ("0", 0, 0),
            ("3", 3, 0),
            ("x", 5, 0),
            ("(x - 5)", 0, 0),
            ("(fetch_add(c, 1) * 0)", 0, 1),
            ("(fetch_add(c, 1) >= 0)", 1, 1),
        ][..],
    );
    leaves.prop_map(|(text, value, adds)| (text.to_owned(), value, adds)).prop_recursive(4, 12, 3, |inner| {
        (0..5, inner.clone(), inner.clone(), inner).prop_map(
            |(form, (a, one, first), (b, two, second), (c, three, third))| match (form, one != 0) {
                (0, goes_on) => {
                    (format!("({a} && {b})"), i64::from(goes_on && two != 0), first + second * i64::from(goes_on))
                }
                (1, stops) => {
                    (format!("({a} || {b})"), i64::from(stops || two != 0), first + second * i64::from(!stops))
                }
                (2, yes) => (
                    format!("({a} ? {b} : {c})"),
                    if yes { two } else { three },
                    first + if yes { second } else { third },
                ),
                (3, truth) => (format!("!{a}"), i64::from(!truth), first),
                _ => (format!("({a} - {b})"), one - two, first + second),
            },
        )
    })
}

fn text() -> impl Strategy<Value = String> {
    vec(prop_oneof![select(&['&', '=', '%', '+', '#', ' ', '\n', ',', ':', 'a', 'z'][..]), any::<char>()], 0..20)
        .prop_map(String::from_iter)
}

fn link() -> impl Strategy<Value = Link> {
    let step =
        (any::<u8>(), select(&["issue", "flush", "a:b, 5%"][..]), any::<u32>(), prop_oneof![Just(0), any::<i64>()]);
    let steps = vec(
        step.prop_map(|(thread, action, item, choice)| Step::new(thread, Action::new(action), item).choosing(choice)),
        0..6,
    );
    let model =
        (select(models::builtin()), any::<bool>()).prop_map(|(model, cold)| if cold { model.cold() } else { model });
    let extras = btree_map(select(&["caption", "embed", "compare-model"][..]).prop_map(String::from), text(), 0..3);
    (text(), option::of(model), steps, option::of(any::<Index>()), option::of(text()), extras).prop_map(
        |(source, model, steps, position, view, extras)| {
            let mut link = Link::to_source(source);
            link.position = position.map(|position| position.index(steps.len() + 1));
            link.model = model;
            link.steps = steps;
            link.view = view;
            link.extras = extras;
            link
        },
    )
}

/// One of the texts, with some stretches cut out, doubled or overwritten.
fn mangled(texts: Vec<String>) -> impl Strategy<Value = Vec<u8>> {
    let pieces = select(
        &[
            "{",
            "}",
            "(",
            ")",
            "[",
            "]",
            "\n",
            "\"",
            "=",
            "&",
            "*",
            "/*",
            "(*",
            ":",
            "%",
            "−",
            "9999999999999999999",
            "r1",
            "name ",
            "else",
            "|",
            ";",
        ][..],
    );
    let patch = prop_oneof![3 => pieces.prop_map(|piece| piece.as_bytes().to_vec()), 1 => vec(any::<u8>(), 0..3)];
    (select(texts), vec((any::<Index>(), 0..8usize, option::of(patch)), 1..4)).prop_map(|(text, edits)| {
        let mut bytes = text.into_bytes();
        for (place, length, patch) in edits {
            let start = place.index(bytes.len() + 1);
            let stretch = start..bytes.len().min(start + length);
            let patch = patch.unwrap_or_else(|| bytes[stretch.clone()].repeat(2));
            bytes.splice(stretch, patch);
        }
        bytes
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_printed_program_behaves_as_the_original(source in program(), model in select(&["sc", "pso", "rmo"][..])) {
        let original = parse(&source).unwrap().program;
        let text = print(&original);
        let copy = parse(&text).unwrap_or_else(|error| panic!("{text}\n{error}")).program;
        prop_assert_eq!(behaviour(copy, model), behaviour(original, model), "{}", text);
    }

    #[test]
    fn a_skipped_side_has_no_effect((text, value, adds) in worked_expression()) {
        let source = format!("init x = 5\nthread {{ r1 = {text}; r2 = 0; if {text} {{ r2 = 1 }} }}\nobserve r1, r2, c");
        let expected = format!("0:r1={value} 0:r2={} c={} ", i64::from(value != 0), 2 * adds);
        prop_assert_eq!(behaviour(parse(&source).unwrap().program, "sc").0, [expected]);
    }

    #[test]
    fn a_link_opens_as_it_was_made(link in link()) {
        for fragment in [link.fragment(), link.readable_fragment()] {
            prop_assert_eq!(Link::open(&fragment), Opened { link: link.clone(), problems: Vec::new() });
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_mangled_program_is_read_or_refused_in_place(bytes in mangled(programs())) {
        let Ok(source) = decode(&bytes) else { return Ok(()) };
        let diagnostics = parse(&source).map_or_else(|error| vec![error], |parsed| parsed.warnings);
        prop_assert!(diagnostics.iter().flat_map(|diagnostic| &diagnostic.fix).all(|fix| fix.apply(&source).is_some()));
        prop_assert!(diagnostics.into_iter().all(|diagnostic| source.get(diagnostic.span).is_some()));
        let tokens = highlight(&source);
        prop_assert!(tokens.iter().all(|token| source.get(token.span.clone()).is_some_and(|text| !text.is_empty())));
        prop_assert!(tokens.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start));
    }

    #[test]
    fn a_mangled_model_file_is_read_or_refused_in_place(bytes in mangled(models::builtin().iter().map(models::print).collect())) {
        let source = String::from_utf8_lossy(&bytes);
        match models::parse(&source) {
            Ok(model) => prop_assert_eq!(models::parse(&models::print(&model)), Ok(model)),
            Err(error) => prop_assert!(source.get(error.span).is_some()),
        }
    }

    #[test]
    fn a_mangled_link_opens_to_something_that_can_be_shared(bytes in mangled(stored_links())) {
        let link = Link::open(&String::from_utf8_lossy(&bytes)).link;
        prop_assert_eq!(Link::open(&link.readable_fragment()).link, link);
    }
}

fn stored_links() -> Vec<String> {
    let packed = include_str!("fixtures/version-1.link");
    vec![packed.to_owned(), Link::open(packed).link.readable_fragment()]
}

/// The gallery, and as many again in the forms of textbooks.
fn programs() -> Vec<String> {
    let textbook = [
        "Initially x = y = 0.\n\nP1            P2 // b\n------------------\ntmp = x // a  tmp = y\nif (tmp)      while (!x);\n  y = 1       print tmp\nexists 0 < x < 2",
        "```\n| Thread 1 | Thread 2 |\n|---|---|\n| 1: R1 = x | do R1 = y; # b |\n| | while (R1 < (x | 1)) |\n```",
        "int a[2];\nT1:\n\tfor (int i = 0; i < 2; i++) a[i] = 1;\nT2:\tawait a[1]\n\tif (a[0]) r1 = 1; else r1 = 2;\nforall ~1:r1=2",
        "P0: x = 1;\tP1: y = 1;\n\tr2 = x\nr1 = y\t\tlock(l)",
    ];
    let gallery = examples::all().iter().map(|example| example.source);
    gallery.zip(textbook.into_iter().cycle()).flat_map(|(one, other)| [one.to_owned(), other.to_owned()]).collect()
}
