//! The laws of WOMM and Location Consistency, on seeded random programs.

mod support;

use std::collections::BTreeSet;

use fastrand::Rng;
use fencepost_core::Run;
use fencepost_core::machines::womm::{ItemId, ItemKind, Picture, Pomsets};
use support::*;

const MODELS: [&str; 2] = ["womm", "lc"];

/// Takes random steps, as a person might, and shows `visit` each state.
fn wander(source: &str, rng: &mut Rng, mut visit: impl FnMut(&Picture)) -> Run {
    let mut run = Run::new(&parse(source), model("womm"));
    while let Some(step) = rng.choice(run.enabled()).filter(|_| run.position() < 120) {
        run.take(step).unwrap();
        visit(&run.picture().unwrap());
    }
    run
}

#[test]
fn sc_lies_within_lc_and_lc_within_womm() {
    for source in sources(1, 400, 7, Features::ALL) {
        assert_within(&source, "sc", "lc");
        assert_within(&source, "lc", "womm");
    }
}

#[test]
fn pso_lies_within_lc_without_atomics() {
    for source in sources(2, 400, 7, Features { atomics: false, ..Features::ALL }) {
        assert_within(&source, "pso", "lc");
    }
}

#[test]
fn theorem_3_a_race_free_program_has_only_sc_states() {
    for source in sources(3, 200, 6, Features::RACE_FREE) {
        assert_eq!(states(&source, model("womm")), states(&source, model("sc")), "{source}");
    }
}

#[test]
fn the_reduced_search_finds_what_the_plain_one_does() {
    for source in sources(4, 120, 5, Features::ALL) {
        MODELS.iter().for_each(|name| assert_reduced_matches_plain(&source, model(name)));
    }
}

#[test]
fn every_witness_replays() {
    for source in sources(5, 150, 6, Features::ALL) {
        MODELS.iter().for_each(|name| assert_witnesses_replay(&source, model(name)));
    }
}

/// Both searches use the canonical form, and a person's run does not.
#[test]
fn the_search_finds_every_end_that_a_person_reaches() {
    let mut rng = Rng::with_seed(6);
    let mut ends = 0;
    for source in sources(6, 150, 7, Features::ALL) {
        let states = states(&source, model("womm"));
        for outcome in (0..6).filter_map(|_| wander(&source, &mut rng, |_| {}).outcome()) {
            assert!(states.contains(&outcome), "{outcome:?} on\n{source}");
            ends += 1;
        }
    }
    assert!(ends > 300, "only {ends} runs ended");
}

/// Steps come from the canonical form, and the drawing from Figure 5 on the whole pomset.
#[test]
fn a_read_is_offered_just_what_figure_5_returns() {
    let mut rng = Rng::with_seed(7);
    let mut choices = 0;
    for source in sources(7, 400, 9, Features { loops: true, ..Features::STRAIGHT }) {
        wander(&source, &mut rng, |picture| {
            for action in picture.processors.iter().flat_map(|processor| &processor.queue) {
                let Some(item) = action.item.filter(|_| action.blocked.is_none()) else { continue };
                let offered: Vec<ItemId> = action.commits.iter().filter_map(|&(_, write)| write).collect();
                let returned = picture.pomsets.consistent_read(item).into_iter().filter(|(_, hidden)| hidden.is_none());
                assert_eq!(offered, returned.map(|(write, _)| write).collect::<Vec<_>>(), "{source}");
                choices += usize::from(offered.len() > 1);
            }
        });
    }
    assert!(choices > 500, "only {choices} reads had a choice");
}

/// Section 3.6: the closure of program order, and of each release with every later acquire of its lock.
fn happens_before(pomsets: &Pomsets, committed: &[ItemId]) -> BTreeSet<(ItemId, ItemId)> {
    let items = pomsets.items();
    let pairs = |ids: Vec<ItemId>| {
        (0..ids.len())
            .flat_map(|at| ids[at + 1..].iter().map(|&b| (ids[at], b)).collect::<Vec<_>>())
            .collect::<Vec<_>>()
    };
    let thread = |id: ItemId| items[id].event.map(|event| event.thread);
    let po =
        pairs((0..items.len()).collect()).into_iter().filter(|&(a, b)| thread(a).is_some() && thread(a) == thread(b));
    let synchronises = |&(a, b): &(ItemId, ItemId)| matches!(items[a].kind, ItemKind::Release(lock) if items[b].kind == ItemKind::Acquire(lock));
    let mut order: BTreeSet<_> = po.chain(pairs(committed.to_vec()).into_iter().filter(synchronises)).collect();
    for via in 0..items.len() {
        let before: Vec<_> = order.iter().filter(|edge| edge.1 == via).map(|edge| edge.0).collect();
        let after: Vec<_> = order.range((via, 0)..(via + 1, 0)).map(|edge| edge.1).collect();
        order.extend(before.iter().flat_map(|&a| after.iter().map(move |&b| (a, b))));
    }
    order
}

#[test]
fn lemma_2_pomset_order_between_complete_items_is_happens_before() {
    let mut rng = Rng::with_seed(8);
    let mut across_threads = 0;
    for source in sources(8, 150, 8, Features::STRAIGHT).chain(sources(9, 30, 4, Features::RACE_FREE)) {
        let mut committed = Vec::new();
        let mut states = Vec::new();
        wander(&source, &mut rng, |Picture { pomsets, .. }| {
            let complete =
                pomsets.items().iter().enumerate().filter(|(_, item)| item.is_complete && item.event.is_some());
            let newly: Vec<ItemId> = complete.map(|(id, _)| id).filter(|id| !committed.contains(id)).collect();
            committed.extend(newly);
            states.push((pomsets.clone(), committed.len()));
        });
        let order = happens_before(&states[states.len() - 1].0, &committed);
        for (pomsets, count) in &states {
            for (&a, &b) in committed[..*count].iter().flat_map(|a| committed[..*count].iter().map(move |b| (a, b))) {
                assert_eq!(pomsets.precedes(a, b), order.contains(&(a, b)), "items {a} and {b} of\n{source}");
                let thread = |id: ItemId| pomsets.items()[id].event.map(|event| event.thread);
                across_threads += usize::from(pomsets.precedes(a, b) && thread(a) != thread(b));
            }
        }
    }
    assert!(across_threads > 1000, "only {across_threads} pairs were ordered across threads");
}
