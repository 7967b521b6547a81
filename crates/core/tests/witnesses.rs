//! Whatever a search reports can be stepped through and told.

mod support;

use fencepost_answers::examples;
use fencepost_syntax::models;
use support::{assert_witnesses_replay, model};

#[test]
fn every_run_of_every_example_replays_on_every_model() {
    for example in examples::all() {
        models::names().for_each(|name| assert_witnesses_replay(example.source, model(name)));
    }
}
