//! A model's settings, as TOML spells them.

use fencepost_core::Model;
use fencepost_core::machines::family::{Choices, Setting};

/// The table that holds a model's settings, if it has any.
pub(super) fn table_name(mut model: Model) -> Option<&'static str> {
    Some(model.table()?.name)
}

/// Every table that a model file can have.
pub(super) fn table_names() -> Vec<&'static str> {
    let mut names: Vec<_> = super::builtin().iter().filter_map(|named| table_name(named.model)).collect();
    names.dedup();
    names
}

/// A model's settings, by key.
pub(super) fn of(model: &mut Model) -> Vec<(&'static str, &mut dyn Setting)> {
    model.table().map(|table| table.settings).unwrap_or_default()
}

/// The values that a setting can have.
pub(super) fn spellings(setting: &dyn Setting) -> Vec<String> {
    match setting.choices() {
        Choices::Switch => vec!["true".to_owned(), "false".to_owned()],
        Choices::Words(words) => words.iter().map(|word| format!("\"{word}\"")).collect(),
    }
}
