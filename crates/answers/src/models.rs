//! The models to choose from, and what they are called.
//!
//! Links and model files name the built-in models, so they are looked up in `fencepost_syntax`.

use fencepost_core::Model;
pub use fencepost_syntax::models::{
    CUSTOM, NamedModel, builtin, default_for, name_of, named, names, nearest, parse, print,
};

/// A model's name as it stands in a sentence: "TSO", "ARMv8".
pub fn title(model: &NamedModel) -> String {
    match Model::presets().iter().find(|preset| preset.name.eq_ignore_ascii_case(&model.name)) {
        Some(preset) => preset.title.to_owned(),
        None if model.name == CUSTOM => "your model".to_owned(),
        None => model.name.clone(),
    }
}
