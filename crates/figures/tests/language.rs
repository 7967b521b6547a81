//! Graphs and sentences on the models of C, C++ and Rust.

use std::rc::Rc;

use fencepost_core::execution::Relation;
use fencepost_core::{Options, Run, Search};
use fencepost_figures::{GraphOptions, graph};

/// A run to a final state that meets the condition.
fn witness(source: &str, model: &str) -> Run {
    let program = Rc::new(fencepost_syntax::parse(source).unwrap().program);
    let model = fencepost_syntax::models::named(model).unwrap().model;
    let search = Search::new(&program, model, Options::default()).finish();
    let outcomes = search.report().outcomes;
    let wanted = outcomes.iter().find(|outcome| program.condition.as_ref().unwrap().is_met_by(&outcome.values));
    let mut run = Run::new(&program, model);
    run.replay(&search.steps_to(wanted.unwrap().witness).unwrap()).unwrap();
    run
}

/// The labels at the two ends of each sw edge.
fn synchronisations(run: &Run) -> Vec<[String; 2]> {
    let graph = run.graph();
    let edges = graph.edges.iter().filter(|edge| edge.relation == Relation::Sw);
    edges.map(|edge| [edge.from, edge.to].map(|node| graph.nodes[node].label.clone())).collect()
}

fn assert_told(run: &Run, words: &str) {
    let sentences: Vec<String> = run.narration().into_iter().map(|told| told.sentence).collect();
    assert!(sentences.iter().any(|sentence| sentence.contains(words)), "{words} is not in {sentences:#?}");
}

#[test]
fn a_release_store_synchronises_with_the_acquire_load_that_reads_it() {
    let run = witness("thread { store(f, 1, release) }\nthread { r1 = load(f, acquire) }\nexists r1 == 1", "cpp20");
    assert_eq!(synchronisations(&run), [["W.rel f = 1", "R.acq f = 1"]]);
    assert_told(&run, "P0 wrote f = 1, last in the modification order: this release store will synchronise with");
    assert_told(
        &run,
        "P0's release store of f = 1 synchronises with this acquire load, so what P0 did up to there happens before",
    );
}

#[test]
fn fences_synchronise_through_relaxed_accesses() {
    let source = "thread { fence(release); f = 1 }\nthread { r1 = f; fence(acquire) }\nexists r1 == 1";
    let run = witness(source, "rc11");
    assert_eq!(synchronisations(&run), [["fence.rel", "fence.acq"]]);
    assert_told(&run, "P0's release fence synchronises with this fence");
    assert!(synchronisations(&witness(&source.replace("r1 == 1", "r1 == 0"), "rc11")).is_empty());
}

#[test]
fn each_model_has_its_own_release_sequences() {
    let reader = "thread { r1 = load(f, acquire) }\nexists r1 == 2";
    let by_store = format!("thread {{ store(f, 1, release); f = 2 }}\n{reader}");
    let by_update = format!("thread {{ store(f, 1, release) }}\nthread {{ r0 = fetch_add(f, 1, relaxed) }}\n{reader}");
    for (source, model) in [(&by_store, "rc11"), (&by_update, "rc11"), (&by_update, "cpp20")] {
        let run = witness(source, model);
        assert_eq!(synchronisations(&run), [["W.rel f = 1", "R.acq f = 2"]], "{model}\n{source}");
        assert_told(&run, "through a release sequence");
    }
    let run = witness(&by_store, "cpp20");
    assert!(synchronisations(&run).is_empty());
    assert_told(&run, "only a read-modify-write continues a release sequence");
}

#[test]
fn the_two_accesses_of_a_data_race_are_marked() {
    let source = "init plain d = 0\nthread { d = 1; f = 1 }\nthread { r1 = f; r2 = d }\nexists r1 == 1 && r2 == 1";
    let figure = graph(&witness(source, "cpp20"), &GraphOptions::default());
    let marked: Vec<_> = figure.nodes.iter().filter(|node| node.marked).map(|node| node.label.as_str()).collect();
    assert_eq!(marked, ["W.na d = 1", "R.na d = 1"]);
}

#[test]
fn a_store_that_went_ahead_is_written_once() {
    let run = witness("thread { r1 = x; y = 1 }\nthread { r2 = y; x = r2 }\nexists r1 == 1", "cpp20");
    assert_told(&run, "P0 wrote y = 1 ahead of its turn");
    assert_told(&run, "P0 came to its store of y = 1, which had gone ahead.");
}
