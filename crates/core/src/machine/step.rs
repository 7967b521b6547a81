//! Steps, named by what they mean so that a stored run outlives the order of any list.

use alloc::string::String;
use core::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::program::ThreadId;

/// One move of a machine. Links store steps, so a machine never changes what one of them means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Step {
    /// The processor that moves.
    pub thread: ThreadId,
    /// What it does.
    pub action: Action,
    /// What it does it to: an instruction, a buffer entry or a location.
    pub item: u32,
    /// Which way, where there are several: a target, a guess or a write to read. Otherwise 0.
    pub choice: i64,
}

impl Step {
    /// A step with no choice in it.
    #[inline]
    pub fn new(thread: ThreadId, action: Action, item: impl Into<u32>) -> Step {
        Step { thread, action, item: item.into(), choice: 0 }
    }

    /// The same step with a choice.
    #[inline]
    pub fn choosing(self, choice: impl Into<i64>) -> Step {
        Step { choice: choice.into(), ..self }
    }
}

/// A kind of step, such as `flush`: a name of up to sixteen ASCII characters, held inline so that
/// each machine can coin its own and a search can still compare them as numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Action(u64, u64);

impl Action {
    /// The action with this name, for a constant.
    ///
    /// # Panics
    /// If [`Action::parse`] refuses the name.
    pub const fn new(name: &str) -> Action {
        Action::parse(name).expect("an action's name is at most sixteen ASCII characters")
    }

    /// The action with this name, if the name is short enough and ASCII.
    pub const fn parse(name: &str) -> Option<Action> {
        if name.len() > 16 || !name.is_ascii() {
            return None;
        }
        let mut bytes = [0; 16];
        bytes.split_at_mut(name.len()).0.copy_from_slice(name.as_bytes());
        let bits = u128::from_be_bytes(bytes);
        Some(Action((bits >> 64) as u64, bits as u64))
    }

    /// Its name.
    pub fn name(self) -> String {
        let bytes = self.0.to_be_bytes().into_iter().chain(self.1.to_be_bytes());
        bytes.take_while(|&byte| byte != 0).map(char::from).collect()
    }
}

impl fmt::Debug for Action {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.name())
    }
}

impl Serialize for Action {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.name())
    }
}

impl<'de> Deserialize<'de> for Action {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Action::parse(&String::deserialize(deserializer)?).ok_or_else(|| de::Error::custom("not an action's name"))
    }
}
