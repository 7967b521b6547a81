//! The built-in models, and model files.

mod file;
mod settings;

use std::sync::{LazyLock, OnceLock};

use fencepost_core::model::{Architecture, Caches, Model, Protocol, Womm};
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

enum Definition {
    File(&'static str),
    Machine(&'static str, fn() -> Model),
}

macro_rules! from_file {
    ($name:literal) => {
        ($name, Definition::File(include_str!(concat!("../../models/", $name, ".toml"))))
    };
}

const fn machine(name: &'static str, summary: &'static str, model: fn() -> Model) -> (&'static str, Definition) {
    (name, Definition::Machine(summary, model))
}

static DEFINITIONS: [(&str, Definition); 22] = [
    from_file!("sc"),
    from_file!("ibm370"),
    from_file!("tso"),
    from_file!("pso"),
    from_file!("rmo"),
    from_file!("alpha"),
    from_file!("pc"),
    from_file!("powerpc"),
    from_file!("pram"),
    from_file!("itanium"),
    machine(
        "womm",
        "WOMM: instructions commit out of order, and a read takes any write that no lock has hidden",
        || Model::Womm(Womm::OutOfOrder),
    ),
    machine(
        "lc",
        "Location consistency: WOMM in program order, where only locks and atomics rule out a stale read",
        || Model::Womm(Womm::InOrder),
    ),
    machine("cache-update", "A cache for each processor; a write updates the other copies one at a time", || {
        caches(Protocol::Update)
    }),
    machine(
        "cache-update-local",
        "Updating caches, where a release waits only for its own cache's dirty lines",
        || caches(Protocol::UpdateLocal),
    ),
    machine("cache-invalidate", "A cache for each processor; stale copies are thrown out, never updated", || {
        caches(Protocol::Invalidate)
    }),
    from_file!("parts-sc"),
    from_file!("parts-tso"),
    from_file!("parts-pso"),
    from_file!("pslo"),
    from_file!("parts-rmo"),
    machine("armv8", "ARMv8-A: only dependencies, barriers, acquire and release order different locations", || {
        Model::Hardware(Architecture::ArmV8)
    }),
    machine("rvwmo", "RISC-V: only dependencies, fences and annotated accesses order different locations", || {
        Model::Hardware(Architecture::RiscV)
    }),
];

fn caches(protocol: Protocol) -> Model {
    let mut settings = Caches::default();
    settings.protocol = protocol;
    Model::Caches(settings)
}

fn with_cold(model: Model, cold: bool) -> Model {
    model.switched("cold", cold).unwrap_or(model)
}

/// Every built-in model, family by family.
pub fn builtin() -> &'static [NamedModel] {
    static ALL: LazyLock<Vec<NamedModel>> = LazyLock::new(|| names().filter_map(named).cloned().collect());
    &ALL
}

/// The built-in models' names, in the order of [`builtin`].
pub fn names() -> impl Iterator<Item = &'static str> {
    DEFINITIONS.iter().map(|(name, _)| *name)
}

/// The built-in model with this name, in either letter case.
pub fn named(name: &str) -> Option<&'static NamedModel> {
    // Each is read when it is first wanted, so that running one test reads one file.
    static READ: [OnceLock<Option<NamedModel>>; 22] = [const { OnceLock::new() }; 22];
    let index = names().position(|known| known.eq_ignore_ascii_case(name))?;
    let read = || match DEFINITIONS[index] {
        (_, Definition::File(text)) => parse(text).ok(),
        (name, Definition::Machine(summary, model)) => {
            Some(NamedModel { name: name.to_owned(), summary: summary.to_owned(), model: model() })
        }
    };
    READ[index].get_or_init(read).as_ref()
}

/// The name of the built-in model that equals this one.
pub fn name_of(model: Model) -> Option<&'static str> {
    names().find(|name| named(name).is_some_and(|builtin| builtin.model == model))
}

/// The built-in model that a name was most likely meant for.
pub fn nearest(name: &str) -> Option<&'static str> {
    match name.to_ascii_lowercase().as_str() {
        "x86" | "x86_64" | "x86-64" | "x86tso" | "x86-tso" => Some("tso"),
        "arm" | "arm64" | "aarch64" => Some("armv8"),
        "riscv" | "risc-v" => Some("rvwmo"),
        _ => crate::diagnostic::nearest(name, names()),
    }
}

/// The model that a program runs on when none is chosen.
pub fn default_for(dialect: Dialect) -> &'static NamedModel {
    let name = match dialect {
        Dialect::AArch64 => "armv8",
        Dialect::RiscV => "rvwmo",
        _ => "tso",
    };
    named(name).expect("the default models are built in")
}
