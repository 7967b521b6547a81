//! Damaged files are read or refused, and never crash.

use fencepost_core::program::Kinds;
use fencepost_syntax::herd::{self, Insertion};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::{SAMPLES, read};

pub fn seeded<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config = Config { cases, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() };
    let result = TestRunner::new(config).run(&strategy, |value| {
        test(value);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

/// A sample, with a few stretches replaced.
fn damaged() -> impl Strategy<Value = String> {
    let pieces = select(vec![
        "",
        " ",
        "\n",
        ";",
        "|",
        ",",
        ":",
        "(*",
        "*)",
        "(",
        "[",
        "{",
        "}",
        "\"",
        "%",
        "#",
        "−",
        "é",
        "\0",
        "X",
        "64",
        "99999999999999999999",
        "<<",
    ]);
    (select(SAMPLES.to_vec()), prop::collection::vec((any::<Index>(), 0..6_usize, pieces), 1..3)).prop_map(
        |(sample, edits)| {
            let mut text = sample.to_owned();
            for (place, length, piece) in edits {
                let start = text.floor_char_boundary(place.index(text.len()));
                text.replace_range(start..text.floor_char_boundary(start + length), piece);
            }
            text
        },
    )
}

#[test]
fn a_damaged_file_is_refused_at_a_place_in_it_or_can_be_fenced() {
    seeded(4000, damaged(), |source| {
        assert!(herd::comments(&source).into_iter().all(|span| source.get(span).is_some()));
        let program = match herd::parse(&source) {
            Ok(parsed) => parsed.program,
            Err(error) => return assert_eq!(source[..error.span.start].matches('\n').count() + 1, error.line as usize),
        };
        let count = program.threads[0].statements.len();
        let everywhere =
            (0..count).map(|statement| Insertion { thread: 0, statement, before: Kinds::Both, after: Kinds::Both });
        let fenced = herd::insert_fences(&source, &program, &everywhere.collect::<Vec<_>>()).unwrap();
        assert_eq!(read(&fenced).threads[0].statements.len(), 2 * count);
    });
}
