//! The keys of a model file's tables, listed once for reading and for writing.

use fencepost_core::model::{Model, Order, Stores, WriteBuffer};

/// A field of a model, which holds one of a few values.
pub(super) trait Setting {
    /// The values, as TOML spells them.
    fn choices(&self) -> &'static [&'static str];
    fn chosen(&self) -> &'static str;
    fn choose(&mut self, index: usize);
}

macro_rules! setting {
    ($name:ty: $($value:expr => $text:literal),+) => {
        impl Setting for $name {
            fn choices(&self) -> &'static [&'static str] {
                &[$($text),+]
            }

            fn chosen(&self) -> &'static str {
                self.choices()[[$($value),+].iter().take_while(|value| *value != self).count()]
            }

            fn choose(&mut self, index: usize) {
                *self = [$($value),+][index];
            }
        }
    };
}

setting!(bool: true => "true", false => "false");
setting!(Order: Order::Always => "\"always\"", Order::SameLocation => "\"same-location\"", Order::Never => "\"never\"");
setting!(Stores: Stores::Atomic => "\"atomic\"", Stores::Coherent => "\"coherent\"", Stores::Independent => "\"independent\"");
setting!(WriteBuffer: WriteBuffer::None => "\"none\"", WriteBuffer::One => "\"one\"", WriteBuffer::PerLocation => "\"per-location\"");

/// The table that holds a model's settings, if it has any.
pub(super) fn table_name(model: Model) -> Option<&'static str> {
    match model {
        Model::Rules(_) => Some("rules"),
        Model::Components(_) => Some("chain"),
        Model::Caches(_) => Some("caches"),
        _ => None,
    }
}

/// A model's settings, by key.
pub(super) fn of(model: &mut Model) -> Vec<(&'static str, &mut dyn Setting)> {
    match model {
        Model::Rules(rules) => vec![
            ("load-load", &mut rules.load_load),
            ("load-store", &mut rules.load_store),
            ("store-load", &mut rules.store_load),
            ("store-store", &mut rules.store_store),
            ("stores", &mut rules.stores),
            ("dependencies", &mut rules.dependencies),
            ("cumulative", &mut rules.cumulative),
        ],
        Model::Components(chain) => vec![
            ("future-read", &mut chain.future_read),
            ("write-buffer", &mut chain.write_buffer),
            ("set-read", &mut chain.set_read),
            ("dependencies", &mut chain.dependencies),
        ],
        Model::Caches(caches) => vec![("cold", &mut caches.cold)],
        _ => Vec::new(),
    }
}
