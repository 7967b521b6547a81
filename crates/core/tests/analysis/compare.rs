use fencepost_answers::compare::{Comparison, compare};
use fencepost_core::analysis::compare::Reach;
use fencepost_core::model::Order;
use fencepost_core::{Bound, Model, Options};
use fencepost_syntax::models::NamedModel;

use crate::support::{allows, model, parse};
use crate::{is_witness, named, replayed};

/// The comparison, with each program that it gives run on both models.
fn compared(models: [&NamedModel; 2], reach: Reach) -> Comparison {
    let comparison = compare(models[0], models[1], reach, Options::default()).finish();
    for (side, difference) in comparison.found.differences.iter().enumerate() {
        if let Some(difference) = difference {
            assert!(is_witness(&replayed(&parse(&difference.source), models[side].model, &difference.run)));
            assert!(!allows(&difference.source, models[1 - side].model), "{}", difference.source);
        }
    }
    comparison
}

fn sizes(comparison: &Comparison) -> [Option<usize>; 2] {
    comparison.found.differences.each_ref().map(|difference| Some(difference.as_ref()?.accesses))
}

#[test]
fn models_first_differ_at_their_known_sizes() {
    for (stronger, weaker, size) in [("pso", "pslo", 3), ("sc", "tso", 4), ("tso", "pso", 4), ("ibm370", "tso", 5)] {
        assert_eq!(sizes(&compared([named(stronger), named(weaker)], Reach::default())), [None, Some(size)]);
        assert_eq!(sizes(&compared([named(weaker), named(stronger)], Reach::default())), [Some(size), None]);
    }
}

#[test]
fn tso_and_its_components_do_not_differ() {
    let comparison = compared([named("tso"), named("parts-tso")], Reach::default());
    assert_eq!((sizes(&comparison), comparison.found.accesses, comparison.found.bound), ([None, None], 6, None));
    assert!(comparison.sentence.contains("no difference up to 6 accesses") && comparison.found.tried > 1000);
}

#[test]
fn each_direction_gets_its_own_program() {
    let reach = Reach { accesses: 5, both_directions: true };
    assert_eq!(sizes(&compared([named("pso"), named("pc")], reach)), [Some(4), Some(5)]);
}

#[test]
fn an_edited_table_is_told_from_its_origin() {
    let edited = |name: &str, edit: fn(&mut fencepost_core::model::Rules)| {
        let Model::Rules(mut rules) = model(name) else { panic!("{name} has no table") };
        edit(&mut rules);
        let comparison = compared([named(name), &NamedModel::of(Model::Rules(rules))], Reach::default());
        comparison.found.differences[1].clone().unwrap()
    };
    assert_eq!(edited("tso", |rules| rules.store_store = Order::Never).accesses, 2);
    assert!(edited("rmo", |rules| rules.dependencies = false).source.contains('^'));
    assert!(edited("powerpc", |rules| rules.cumulative = false).source.contains("fence"));
}

#[test]
fn a_stopped_comparison_claims_only_the_sizes_that_it_finished() {
    let mut inquiry = compare(named("tso"), named("parts-tso"), Reach::default(), Options::default());
    while inquiry.effort().accesses < 5 {
        inquiry.advance(100);
    }
    let comparison = inquiry.stop();
    assert_eq!((comparison.found.accesses, comparison.found.bound), (4, Some(Bound::Stopped)));
}
