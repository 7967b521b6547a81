use fencepost_answers::models;
use fencepost_answers::why::{Explanation, why_not};
use fencepost_core::{Options, Search};

use crate::{asked, causes, model, parse};

/// The first explanation's chain, as "1 sb 2 sw 3" with each statement's line, and its conclusion.
fn chain(source: &str, on: &str) -> (String, String) {
    let answer = asked(source, on);
    let argument = answer.argument.clone().unwrap_or_else(|| panic!("{answer:?}"));
    let steps: Vec<_> = argument.chain.iter().map(|step| format!("{} {}", step.relation, step.site.line)).collect();
    (steps.join(" ").trim().to_owned(), argument.conclusion)
}

const PUBLISHED: &str = "thread { data = 1\nstore(flag, 1, release) }\nthread { r1 = load(flag, acquire)\nr2 = data }\n\
                         exists r1 == 1 && r2 == 0";

#[test]
fn message_passing_is_stopped_by_a_chain_of_sb_and_sw() {
    for on in ["rc11", "cpp20"] {
        assert_eq!(
            asked(PUBLISHED, on).message(),
            "No: the release ordering of P0's `store(flag, 1, release)` (line 2) stops it. Without that it can happen. \
             P0's `data = 1` (line 1) is sequenced before (sb) `store(flag, 1, release)` (line 2), which synchronises with (sw) \
             P1's `r1 = load(flag, acquire)` (line 3), which is sequenced before (sb) `r2 = data` (line 4). \
             So the first happens before the last, which therefore cannot read the older data = 0."
        );
    }
    assert_eq!(asked(PUBLISHED, "cpp20").explanations[0].source, Some(PUBLISHED.replace("release", "relaxed")));
}

#[test]
fn a_chain_runs_through_fences_and_other_threads() {
    let fenced = "thread { data = 1\nfence(release)\nflag = 1 }\nthread { r1 = flag\nfence(acquire)\nr2 = data }\nexists r1 == 1 && r2 == 0";
    assert_eq!(chain(fenced, "cpp20").0, "1 sb 2 sw 5 sb 6");
    let relayed = "thread { data = 1\nstore(a, 1, release) }\nthread { r1 = load(a, acquire)\nstore(b, 1, release) }\n\
                   thread { r2 = load(b, acquire)\nr3 = data }\nexists r1 == 1 && r2 == 1 && r3 == 0";
    assert_eq!(chain(relayed, "rc11").0, "1 sb 2 sw 3 sb 4 sw 5 sb 6");
}

#[test]
fn a_release_sequence_is_named_by_the_model_that_has_it() {
    let source = "thread { data = 1\nstore(flag, 1, release)\nflag = 2 }\nthread { r1 = load(flag, acquire)\nr2 = data }\n\
                  exists r1 == 2 && r2 == 0";
    assert_eq!(chain(source, "rc11").0, "1 sb 2 sw 4 sb 5");
    assert!(asked(source, "rc11").message().contains("through a release sequence synchronises with"));
    assert_eq!(asked(source, "cpp20").message(), "It can happen on cpp20.");
}

#[test]
fn store_buffering_is_stopped_by_the_seq_cst_order() {
    let accesses = "thread { store(x, 1, seq_cst)\nr1 = load(y, seq_cst) }\nthread { store(y, 1, seq_cst)\nr2 = load(x, seq_cst) }\n\
                    exists r1 == 0 && r2 == 0";
    let (edges, conclusion) = chain(accesses, "cpp20");
    assert_eq!(edges, "1 sb 2 rb 3 sb 4 rb 1");
    assert!(conclusion.contains("seq_cst order"));
    assert!(asked(accesses, "cpp20").headline.starts_with("No: the seq_cst ordering of P0's `store(x, 1, seq_cst)`"));
    let fences =
        "thread { x = 1\nfence(seq_cst)\nr1 = y }\nthread { y = 1\nfence(seq_cst)\nr2 = x }\nexists r1 == 0 && r2 == 0";
    assert_eq!(chain(fences, "rc11").0, "2 sb 3 rb 4 sb 5 sb 6 rb 1 sb 2");
}

#[test]
fn load_buffering_is_stopped_by_the_rule_against_thin_air() {
    let source = "thread { r1 = x\ny = 1 }\nthread { r2 = y\nx = 1 }\nexists r1 == 1 && r2 == 1";
    let dependent = source.replace("y = 1", "y = 1 + (r1 ^ r1)").replace("x = 1", "x = r2");
    for (source, on) in [(source, "rc11"), (&dependent, "cpp20")] {
        let (edges, conclusion) = chain(source, on);
        assert_eq!(edges, "1 sb 2 rf 3 sb 4 rf 1");
        assert!(conclusion.contains("no-thin-air"));
    }
    assert!(asked(source, "rc11").headline.ends_with("(load buffering). cpp20 does not."));
}

#[test]
fn plain_data_is_asked_why_it_has_no_race() {
    let source = "thread { data = 1\nstore(flag, 1, release) }\nthread { if load(flag, acquire) == 1 {\nr1 = data } }\ninit plain data = 0";
    let (edges, conclusion) = chain(source, "cpp20");
    assert_eq!((edges.as_str(), conclusion.ends_with("they do not race.")), ("1 sb 2 sw 3 sb 4", true));
}

#[test]
fn on_a_processor_the_answer_is_of_the_orderings_and_not_of_what_they_became() {
    for on in ["rmo", "armv8", "rvwmo", "parts-rmo"] {
        assert_eq!(
            causes(PUBLISHED, on),
            [
                "the release ordering of P0's `store(flag, 1, release)` (line 2)",
                "the acquire ordering of P1's `r1 = load(flag, acquire)` (line 3)"
            ],
            "{on}"
        );
    }
}

#[test]
fn a_test_in_c_is_explained_in_its_own_calls() {
    let source = "C published\n{}\nP0(atomic_int *d, atomic_int *f) {\natomic_store_explicit(d, 1, memory_order_relaxed);\n\
                  atomic_store_explicit(f, 1, memory_order_release);\n}\nP1(atomic_int *d, atomic_int *f) {\n\
                  int r0 = atomic_load_explicit(f, memory_order_acquire);\nint r1 = atomic_load_explicit(d, memory_order_relaxed);\n}\n\
                  exists (1:r0=1 /\\ 1:r1=0)";
    assert_eq!(chain(source, "cpp20").0, "4 sb 5 sw 8 sb 9");
}

/// The machine and the axioms that word its refusals were written apart, so each checks the other.
#[test]
fn an_ordering_that_stops_a_state_always_has_a_chain() {
    let states = |source: &str, on| Search::new(&parse(source), model(on), Options::default()).finish().report();
    let mut chains = 0;
    for shape in 0..16 {
        let weak = states(&crossing(shape, [0, 0]), "cpp20");
        for strengths in (1..5).flat_map(|first| (first..5).map(move |second| [first, second])) {
            let source = crossing(shape, strengths);
            for on in ["rc11", "cpp20"] {
                let strong = states(&source, on);
                for state in weak.outcomes.iter().filter(|state| strong.outcome(&state.values).is_none()) {
                    let named = models::named(on).unwrap();
                    let answer =
                        why_not(&source, &parse(&source), named, Some(&state.values), Options::default()).finish();
                    let has_chain =
                        |found: &Explanation| found.argument.as_ref().is_some_and(|own| own.chain.len() >= 4);
                    assert!(
                        !answer.explanations.is_empty() && answer.explanations.iter().all(has_chain),
                        "{answer:?}\n{source}"
                    );
                    chains += 1;
                }
            }
        }
    }
    assert!(chains > 100, "{chains}");
}

/// Two threads that access x and y in opposite orders. Each bit of `shape` makes one access a store.
fn crossing(shape: u8, strengths: [usize; 2]) -> String {
    const STRENGTHS: [(&str, &str, &str); 5] = [
        ("relaxed", "relaxed", ""),
        ("acquire", "release", ""),
        ("seq_cst", "seq_cst", ""),
        ("relaxed", "relaxed", "fence(acq_rel)"),
        ("relaxed", "relaxed", "fence(seq_cst)"),
    ];
    let thread = |id: usize, [first, second]: [&str; 2]| {
        let (of_load, of_store, fence) = STRENGTHS[strengths[id]];
        let access = |bit: usize, location| match shape >> bit & 1 {
            1 => format!("store({location}, {}, {of_store})", bit + 1),
            _ => format!("r{bit} = load({location}, {of_load})"),
        };
        format!("thread {{\n{}\n{fence}\n{}\n}}\n", access(2 * id, first), access(2 * id + 1, second))
    };
    thread(0, ["x", "y"]) + &thread(1, ["y", "x"])
}
