//! The rules and parts of a model that can stop an outcome, and how to do without each.

use alloc::string::String;

/// Something that a model does, and a weaker one does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    /// For an order within a thread, whether its earlier and its later access are loads.
    pub pair: Option<[bool; 2]>,
    /// The words that follow the model's name. In an order's, `{whose}` stands for the thread.
    pub words: &'static str,
}

impl Rule {
    /// What the model does, to follow its name. `whose` is as "P0's".
    pub fn predicate(self, whose: &str) -> String {
        self.words.replace("{whose}", whose)
    }
}

/// A rule, and the change to a family's settings that drops it. The change never strengthens a model.
pub(crate) struct Weakener<F> {
    pub rule: Rule,
    pub drop: fn(&mut F),
}

impl<F> Weakener<F> {
    pub const fn new(words: &'static str, drop: fn(&mut F)) -> Weakener<F> {
        Weakener { rule: Rule { pair: None, words }, drop }
    }

    /// For an order between two accesses, each of which is a load or not.
    pub const fn order(pair: [bool; 2], words: &'static str, drop: fn(&mut F)) -> Weakener<F> {
        Weakener { rule: Rule { pair: Some(pair), words }, drop }
    }
}
