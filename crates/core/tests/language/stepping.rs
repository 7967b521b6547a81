//! What a person is offered, and is told of the rest.

use fencepost_core::machines::language::Picture;
use fencepost_core::{Run, Status};

use crate::program;
use crate::support::{model, parse};

/// A run after these steps, each of which is a thread and the words on its button.
fn after(name: &str, threads: &[&str], steps: &[(u8, &str)]) -> Run {
    let mut run = Run::new(&parse(&program("", threads, "")), model(name));
    for &(thread, label) in steps {
        let offers = run.offers();
        let offer = offers.iter().find(|offer| offer.step.thread == thread && offer.caption.label == label);
        run.take(offer.unwrap_or_else(|| panic!("no {label} in {offers:#?}")).step).unwrap();
    }
    run
}

/// A thread's buttons, each with the reason if it is blocked.
fn buttons(run: &Run, thread: u8) -> Vec<String> {
    let offers = run.offers().into_iter().filter(|offer| offer.step.thread == thread);
    offers
        .map(|offer| offer.caption.label + &offer.blocked.map(|reason| format!(": {reason}")).unwrap_or_default())
        .collect()
}

const PUBLISH: [(u8, &str); 3] = [(0, "write 42"), (0, "write 1"), (1, "read 1")];

#[test]
fn a_relaxed_load_may_read_any_store_that_is_not_hidden() {
    let run = after("cpp20", &["x = 42; y = 1", "r1 = y; r2 = x"], &PUBLISH);
    assert_eq!(buttons(&run, 1), ["read 42", "read 0"]);
}

#[test]
fn happens_before_hides_a_store() {
    let run = after("cpp20", &["x = 42; store(y, 1, release)", "r1 = load(y, acquire); r2 = x"], &PUBLISH);
    let reason = "read 0: P0's x = 42 is later in the modification order, and happens before this access: \
        P0's “store(y, 1, release)” synchronises with P1's “r1 = load(y, acquire)” (happens-before)";
    assert_eq!(buttons(&run, 1), ["read 42", reason]);

    let picture: Picture = run.picture().unwrap();
    let parcel = &picture.timelines[1].stores[1].parcels[0];
    assert_eq!(parcel.carries, [(0, 1), (1, 1)]);
    assert_eq!(picture.handovers.iter().map(|handover| &handover.parcel).collect::<Vec<_>>(), [parcel]);
    let seen = picture.timelines[0].lanes[1].seen;
    assert_eq!((seen.row, seen.release), (1, Some(parcel.release)));
}

#[test]
fn coherence_hides_a_store() {
    let run = after("rc11", &["x = 1", "r1 = x; r2 = x"], &[(0, "write 1"), (1, "read 1")]);
    let reason = "read 0: P1 has already read P0's x = 1, which is later in the modification order (coherence)";
    assert_eq!(buttons(&run, 1), ["read 1", reason]);
}

#[test]
fn the_seq_cst_order_hides_a_store() {
    let threads = ["store(x, 1, seq_cst); r1 = load(y, seq_cst)", "store(y, 1, seq_cst); r2 = load(x, seq_cst)"];
    let run = after("cpp20", &threads, &[(0, "write 1"), (0, "read 0"), (1, "write 1")]);
    let offered = buttons(&run, 1);
    assert!(offered[0] == "read 1" && offered[1].ends_with("(seq_cst order)"), "{offered:?}");
    let picture: Picture = run.picture().unwrap();
    let before: Vec<_> = picture.cycles[0].before.iter().map(|site| (site.event.thread, site.pc)).collect();
    assert_eq!(before, [(0, 0), (0, 1), (1, 0)]);
}

#[test]
fn a_store_chooses_its_place_but_cannot_part_an_update_from_what_it_read() {
    let threads = ["x = 1", "r1 = fetch_add(x, 1, relaxed)", "x = 7"];
    let run = after("rc11", &threads, &[(0, "write 1"), (1, "read 1, write 2")]);
    let offered = buttons(&run, 2);
    assert_eq!(offered[..2], ["write 7", "write 7"]);
    assert!(offered.len() == 3 && offered[2].ends_with("(atomicity)"), "{offered:?}");
}

#[test]
fn load_buffering_is_stepped_by_an_early_store() {
    let threads = ["r1 = x; y = 1", "r2 = y; x = r2"];
    assert_eq!(buttons(&after("rc11", &threads, &[]), 0), ["read 0"]);
    assert_eq!(buttons(&after("cpp20", &threads, &[]), 1), ["read 0"]);
    let steps = [(0, "write 1 early"), (1, "read 1"), (1, "write 1"), (0, "read 1"), (0, "write 1 in its turn")];
    assert_eq!(after("cpp20", &threads, &steps).status(), Status::Final);
}

#[test]
fn a_read_that_would_strand_an_early_store_is_blocked() {
    let threads = ["r1 = x; r3 = z; if r3 == 0 { y = 1 }", "z = 1; r2 = y"];
    let run = after("cpp20", &threads, &[(0, "write 1 early"), (1, "write 1"), (0, "read 0")]);
    let reason = "read 1: P0's y = 1 went ahead, and after this step of P0 no run makes that store (load buffering)";
    assert_eq!(buttons(&run, 0), ["read 0", reason]);
}
