//! The documented API, beyond what the tutorial shows.

use fencepost_answers::{Checker, Error, Repair, Verdict};

fn checker(source: &str, model: &str) -> Checker {
    Checker::new(source, model).unwrap()
}

#[test]
fn each_way_of_being_unreadable_has_its_error() {
    assert_eq!(Checker::new("thread { }", "tsoo").unwrap_err(), Error::UnknownModel("tsoo".to_owned()));
    assert!(matches!(Checker::new("thread {\n x = }", "tso"), Err(Error::Syntax(error)) if error.line == 2));
}

#[test]
fn a_bound_leaves_a_condition_open_unless_a_state_has_settled_it() {
    let holds = |condition: &str| {
        let source = format!("thread {{ while !stop {{ n++ }} }}\nthread {{ stop = 1 }}\n{condition}");
        let check = checker(&source, "sc").max_states(500).check();
        assert_eq!(check.verdict, Verdict::Bounded);
        check.condition_holds
    };
    assert_eq!(
        ["exists n == 1", "forall n == 0", "exists n < 0", "forall n >= 0", ""].map(holds),
        [Some(true), Some(false), None, None, None]
    );
}

#[test]
fn a_repair_may_be_needless_impossible_or_out_of_reach() {
    let buffering = "thread { x = 1; r1 = y }\nthread { y = 1; r2 = x }\nexists r1 == 0 && r2 == 0";
    assert_eq!(checker(buffering, "sc").repair(), Repair::NotNeeded);
    assert_eq!(checker(buffering, "tso").max_states(1).repair(), Repair::Bounded);
    assert_eq!(checker("thread { x = 1; assert x == 2 }", "sc").repair(), Repair::Impossible);
    assert!(matches!(checker(buffering, "tso").repair(), Repair::Found { changes, .. } if changes.len() == 2));
}
