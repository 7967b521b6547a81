//! Chains, negations and the numbers of threads in a condition.

use fencepost_core::Value;
use fencepost_syntax::print;

use crate::{error, program, read};

/// The values of `r1` and `r2`, from 0 to 3, that meet a condition.
#[track_caller]
fn solutions(condition: &str) -> Vec<(i64, i64)> {
    let original =
        read(&format!("thread {{ r1 = 0 }}\nthread {{ r2 = 0 }}\nobserve r1, r2\nexists {condition}")).program;
    assert_eq!(read(&print(&original)).program.condition, original.condition, "{condition} is printed as another");
    let condition = original.condition.unwrap();
    pairs(|r1, r2| condition.is_met_by(&[Value::Int(r1), Value::Int(r2)]))
}

fn pairs(test: impl Fn(i64, i64) -> bool) -> Vec<(i64, i64)> {
    (0..4).flat_map(|r1| (0..4).map(move |r2| (r1, r2))).filter(|&(r1, r2)| test(r1, r2)).collect()
}

#[test]
fn a_chain_is_read_as_in_mathematics() {
    assert_eq!(solutions("r1 = r2 = 0"), [(0, 0)]);
    assert_eq!(solutions("3 = r1 = r2"), [(3, 3)]);
    assert_eq!(solutions("r1 == r2 == 1"), [(1, 1)]);
    assert_eq!(solutions("(0:r1 = 1:r2 = 2)"), [(2, 2)]);
    assert_eq!(solutions("0 < r1 < 3"), pairs(|r1, _| r1 == 1 || r1 == 2));
    assert_eq!(solutions("1 < r1 = r2"), [(2, 2), (3, 3)]);
    assert_eq!(solutions("r1 = r2 > 2 || 0 ≤ r1 < r2 ≤ 1"), [(0, 1), (3, 3)]);
    assert_eq!(solutions("r1 = r2 = true"), [(1, 1)]);
}

#[test]
fn comparisons_can_still_be_compared() {
    assert_eq!(solutions("(r1 == r2) == 0"), pairs(|r1, r2| r1 != r2));
    assert_eq!(solutions("r1 < 2 == r2 < 2"), pairs(|r1, r2| (r1 < 2) == (r2 < 2)));
    assert_eq!(solutions("r1 < 2 == false"), pairs(|r1, _| r1 >= 2));
}

#[test]
fn chains_within_chains_stop_at_a_limit() {
    let nested = format!("thread {{ x = 1 }}\nexists {}x{}", "0 < (".repeat(60), ") < 2".repeat(60));
    assert!(error(&nested).contains("past the limit"));
}

#[test]
fn a_tilde_is_not_as_in_herd() {
    for negation in ["~0:r1=1", "~r1 == 1", "~(r1 = 1)", "not r1 = 1", "not (r1 = 1)", "~~~r1=1", "(~(r1 = 1))"] {
        assert_eq!(solutions(negation), pairs(|r1, _| r1 != 1), "{negation}");
    }
    assert_eq!(solutions("~0:r1=1 \\/ 1:r2=1"), pairs(|r1, r2| r1 != 1 || r2 == 1));
    assert_eq!(solutions("r2 = 1 /\\ ~r1"), [(0, 1)]);
    assert_eq!(solutions("~r1 = r2 = 0"), pairs(|r1, r2| (r1, r2) != (0, 0)));
}

#[test]
fn a_tilde_in_arithmetic_still_flips_bits() {
    assert_eq!(solutions("(r1 & ~1) == 2"), pairs(|r1, _| r1 >= 2));
    assert_eq!(solutions("(~r1) == -2"), pairs(|r1, _| r1 == 1));
    assert_eq!(solutions("r1 - 1 == ~0"), pairs(|r1, _| r1 == 0));
}

#[test]
fn a_number_is_a_threads_place_unless_only_its_heading_fits() {
    let threads = "Thread 1: r1 = 1\nThread 2: r1 = 2; r2 = 3\n";
    let shown = |condition: &str| {
        let program = program(&format!("{threads}exists {condition}"));
        program.observed.iter().map(|&item| program.observed_name(item)).collect::<Vec<_>>()
    };
    for both in ["0:r1 = 1:r1", "1:r1 = 2:r1", "T1:r1 = Thread2:r1"] {
        assert_eq!(shown(both), ["0:r1", "1:r1"]);
    }
    assert_eq!(shown("1:r2 = 0"), shown("2:r2 = 0"));
    assert_eq!(
        read(&format!("{threads}exists 1:r1 = 0")).warnings[0].to_string(),
        "3:8: threads count from 0, so this is `Thread2:r1`; write `Thread1:r1` or `Thread2:r1`"
    );
}
