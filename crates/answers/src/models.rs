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
        // A file that started as a copy of a built-in model often keeps its name.
        Some(preset) if is_edited(model) => format!("edited {}", preset.title),
        Some(preset) => preset.title.to_owned(),
        None if model.name == CUSTOM => "your model".to_owned(),
        None => model.name.clone(),
    }
}

fn is_edited(model: &NamedModel) -> bool {
    named(&model.name).is_some_and(|builtin| builtin.clone().cold().model != model.clone().cold().model)
}
