//! A model's settings by name, listed once for reading and for writing.

use alloc::vec::Vec;

/// The settings that a model file can give.
pub struct Table<'a> {
    /// What the table is called.
    pub name: &'static str,
    /// The keys that a file with no base must give, since no value for them goes without saying.
    pub required: &'static [&'static str],
    /// Each setting, with its key.
    pub settings: Vec<(&'static str, &'a mut dyn Setting)>,
}

/// The values that a setting can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choices {
    /// On, then off.
    Switch,
    /// One of these words.
    Words(&'static [&'static str]),
}

/// A field of a model, which holds one of a few values.
pub trait Setting {
    fn choices(&self) -> Choices;

    /// The place of its value among its choices.
    fn chosen(&self) -> usize;

    fn choose(&mut self, index: usize);
}

impl Setting for bool {
    fn choices(&self) -> Choices {
        Choices::Switch
    }

    fn chosen(&self) -> usize {
        usize::from(!*self)
    }

    fn choose(&mut self, index: usize) {
        *self = index == 0;
    }
}

/// Makes an enum a [`Setting`], given the word for each variant.
macro_rules! setting {
    ($name:ident: $($variant:ident => $word:literal),+) => {
        impl $crate::machines::family::Setting for $name {
            fn choices(&self) -> $crate::machines::family::Choices {
                $crate::machines::family::Choices::Words(&[$($word),+])
            }

            fn chosen(&self) -> usize {
                [$($name::$variant),+].iter().take_while(|value| *value != self).count()
            }

            fn choose(&mut self, index: usize) {
                *self = [$($name::$variant),+][index];
            }
        }
    };
}
pub(crate) use setting;
