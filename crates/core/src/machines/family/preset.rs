//! The built-in models.

/// A model that has a name. `M` is its family's settings, or a [`Model`](crate::Model) made of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Preset<M> {
    /// What commands, links and model files call it. It is permanent.
    pub name: &'static str,
    /// Its name as it stands in a sentence.
    pub title: &'static str,
    /// Other names that it answers to.
    pub aliases: &'static [&'static str],
    /// Names that it does not answer to, but is suggested for.
    pub nicknames: &'static [&'static str],
    /// What it is, in one line.
    pub summary: &'static str,
    pub model: M,
}

impl<M: Copy> Preset<M> {
    pub(crate) const fn new(name: &'static str, summary: &'static str, model: M) -> Preset<M> {
        Preset { name, title: name, aliases: &[], nicknames: &[], summary, model }
    }

    pub(crate) const fn titled(self, title: &'static str) -> Preset<M> {
        Preset { title, ..self }
    }

    pub(crate) const fn suggested_for(self, nicknames: &'static [&'static str]) -> Preset<M> {
        Preset { nicknames, ..self }
    }

    pub(crate) fn map<N>(self, wrap: fn(M) -> N) -> Preset<N> {
        let Preset { name, title, aliases, nicknames, summary, model } = self;
        Preset { name, title, aliases, nicknames, summary, model: wrap(model) }
    }
}
