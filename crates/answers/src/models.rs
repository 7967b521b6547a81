//! The models to choose from, and what they are called.
//!
//! Links and model files name the built-in models, so their definitions are in `fencepost_syntax`.

pub use fencepost_syntax::models::{
    CUSTOM, NamedModel, builtin, default_for, name_of, named, names, nearest, parse, print,
};

/// A model's name as it stands in a sentence: "TSO", "ARMv8".
pub fn title(model: &NamedModel) -> String {
    const TITLES: [&str; 15] = [
        "SC", "IBM370", "TSO", "PSO", "RMO", "Alpha", "PC", "PowerPC", "PRAM", "Itanium", "WOMM", "LC", "PSLO",
        "ARMv8", "RVWMO",
    ];
    match TITLES.iter().find(|title| title.eq_ignore_ascii_case(&model.name)) {
        Some(&title) => title.to_owned(),
        None if model.name == CUSTOM => "your model".to_owned(),
        None => model.name.clone(),
    }
}
