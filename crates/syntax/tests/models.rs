//! The built-in models, and model files.

use fencepost_core::model::{Model, Order, Stores, WriteBuffer};
use fencepost_core::program::Dialect;
use fencepost_syntax::models::{self, NamedModel};

#[test]
fn every_built_in_model_is_found_by_name_and_by_value() {
    assert_eq!(models::builtin().len(), 24);
    for builtin in models::builtin() {
        assert_eq!(models::named(&builtin.name.to_uppercase()), Some(builtin));
        assert_eq!(models::name_of(builtin.model), Some(builtin.name.as_str()));
        assert!(!builtin.summary.is_empty());
    }
    assert!(models::named("powerpc").unwrap().summary.contains("not the POWER architecture"));
    let defaults = [Dialect::Native, Dialect::X86, Dialect::AArch64, Dialect::RiscV]
        .map(|dialect| models::default_for(dialect).name.as_str());
    assert_eq!(defaults, ["tso", "tso", "armv8", "rvwmo"]);
}

#[test]
fn every_model_prints_as_a_file_that_reads_back() {
    for builtin in models::builtin() {
        let renamed = NamedModel { name: "a \"b\" \\ c = é".to_owned(), ..builtin.clone() };
        for model in [builtin.clone(), renamed.cold()] {
            assert_eq!(models::parse(&models::print(&model)).unwrap(), model);
        }
    }
}

#[test]
fn a_table_changes_only_what_it_names_of_its_base() {
    let edited = models::parse("base = \"tso\"\n[rules]\nstore_store = \"same location\"").unwrap();
    assert_eq!((edited.name.as_str(), models::name_of(edited.model)), ("custom", Some("pso")));
}

#[test]
fn the_stored_files_open_for_ever() {
    let Model::Rules(rules) = models::parse(include_str!("fixtures/rules.toml")).unwrap().model else {
        panic!("not a rule table")
    };
    let orders = [rules.load_load, rules.load_store, rules.store_load, rules.store_store];
    assert_eq!(orders, [Order::SameLocation, Order::Always, Order::Never, Order::SameLocation]);
    assert_eq!((rules.stores, rules.dependencies, rules.cumulative), (Stores::Coherent, false, true));
    let Model::Components(chain) = models::parse(include_str!("fixtures/chain.toml")).unwrap().model else {
        panic!("not a chain")
    };
    assert_eq!(
        (chain.future_read, chain.write_buffer, chain.set_read, chain.dependencies),
        (true, WriteBuffer::One, false, false)
    );
}

#[test]
fn a_mistake_is_reported_by_key_and_line() {
    for (file, expected) in [
        ("[rules]\nload-lod = \"never\"", "2:1: `[rules]` has no key `load-lod`; did you mean `load-load`?"),
        (
            "[rules]\nstores = \"atomc\"",
            "2:10: `stores` must be one of \"atomic\", \"coherent\", \"independent\"; did you mean `\"atomic\"`?",
        ),
        ("[chain]\nset-read = 1", "2:12: `set-read` must be one of true, false"),
        ("[chain]\nset-read = true\nset_read = false", "3:1: `set_read` is given twice"),
        ("[rules]\nload-load = \"never\"", "1:2: `[rules]` lacks `load-store`"),
        ("stores = \"atomic\"", "1:1: a model file has no key `stores`; it goes under `[rules]`"),
        ("base = \"tsoo\"", "1:8: `base` must be a built-in model, and `tsoo` is none; did you mean `tso`?"),
        ("base = \"womm\"\n[rules]", "2:2: `[rules]` needs a `base` that has such a table"),
        ("[chain]\n[rules]", "2:2: a model has one table, and `[rules]` is a second"),
        ("[rules]\nstores = atomic", "2:10: this is not TOML at `stores`"),
        ("", "1:1: a model file needs"),
        (&format!("name = {}", "[".repeat(60_000)), "1:"),
    ] {
        let error = models::parse(file).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn the_sample_files_are_the_built_in_models_of_their_names() {
    let files = Vec::from_iter(std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/models")).unwrap());
    assert!(!files.is_empty());
    for file in files {
        let read = models::parse(&std::fs::read_to_string(file.unwrap().path()).unwrap()).unwrap();
        assert_eq!(Some(&read), models::named(&read.name));
    }
}

#[test]
fn a_hint_for_a_model_file_can_be_followed() {
    for (typed, hint, followed) in [
        ("[rules]\nbase = \"tso\"", "move it above `[rules]`", "base = \"tso\"\n[rules]"),
        ("base = \"tso\" // mine", "starts with `#`", "base = \"tso\" # mine"),
        ("base = \"x86\"", "did you mean `tso`?", "base = \"tso\""),
    ] {
        let error = models::parse(typed).unwrap_err().to_string();
        assert!(error.contains(hint), "{error}");
        assert_eq!(models::parse(followed).unwrap().model, models::named("tso").unwrap().model);
    }
}
