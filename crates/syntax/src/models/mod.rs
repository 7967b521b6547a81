//! The built-in models, and model files.

mod file;
mod settings;

use std::sync::LazyLock;

use fencepost_core::Model;
use fencepost_core::machines::family::Preset;
use fencepost_core::program::Dialect;

pub use file::{parse, print};

/// A model, with the words that a menu shows for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedModel {
    /// What it is called.
    pub name: String,
    /// What it is, in one line.
    pub summary: String,
    /// The model itself.
    pub model: Model,
}

/// The name of a model that is not built in and was given no name.
pub const CUSTOM: &str = "custom";

impl NamedModel {
    /// The built-in model that equals this one, or else a model called `custom`. Caches that start
    /// cold keep the name of those that start warm.
    pub fn of(model: Model) -> NamedModel {
        match name_of(model).or_else(|| name_of(with_cold(model, false))).and_then(named) {
            Some(builtin) => NamedModel { model, ..builtin.clone() },
            None => NamedModel { name: CUSTOM.to_owned(), summary: String::new(), model },
        }
    }

    /// The same model with caches that start empty. A model without caches is unchanged.
    #[must_use]
    pub fn cold(self) -> NamedModel {
        NamedModel { model: with_cold(self.model, true), ..self }
    }
}

static PRESETS: LazyLock<Vec<Preset<Model>>> = LazyLock::new(Model::presets);

fn with_cold(model: Model, cold: bool) -> Model {
    model.switched("cold", cold).unwrap_or(model)
}

/// Every built-in model, family by family.
pub fn builtin() -> &'static [NamedModel] {
    static ALL: LazyLock<Vec<NamedModel>> = LazyLock::new(|| {
        let named = |preset: &Preset<Model>| NamedModel {
            name: preset.name.to_owned(),
            summary: preset.summary.to_owned(),
            model: preset.model,
        };
        PRESETS.iter().map(named).collect()
    });
    &ALL
}

/// The built-in models' names, in the order of [`builtin`].
pub fn names() -> impl Iterator<Item = &'static str> {
    PRESETS.iter().map(|preset| preset.name)
}

fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// The built-in model with this name, in either letter case.
pub fn named(name: &str) -> Option<&'static NamedModel> {
    let index = PRESETS.iter().position(|preset| is_among(name, &[preset.name]) || is_among(name, preset.aliases))?;
    Some(&builtin()[index])
}

/// The name of the built-in model that equals this one.
pub fn name_of(model: Model) -> Option<&'static str> {
    PRESETS.iter().find(|preset| preset.model == model).map(|preset| preset.name)
}

/// The built-in model that a name was most likely meant for.
pub fn nearest(name: &str) -> Option<&'static str> {
    let nicknamed = PRESETS.iter().find(|preset| is_among(name, preset.nicknames));
    nicknamed.map(|preset| preset.name).or_else(|| crate::diagnostic::nearest(name, names()))
}

/// The model that a program runs on when none is chosen.
pub fn default_for(dialect: Dialect) -> &'static NamedModel {
    let name = match dialect {
        Dialect::AArch64 => "armv8",
        Dialect::RiscV => "rvwmo",
        Dialect::C => "cpp20",
        _ => "tso",
    };
    named(name).expect("the default models are built in")
}
