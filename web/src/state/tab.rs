//! Which tabs there are, and what each is given. `tabs` draws them.

use std::rc::Rc;

use fencepost_core::Run;
use fencepost_syntax::models::NamedModel;
use yew::prelude::*;

use super::{Dispatch, Subject};
use crate::jobs::explore::Explore;
use crate::worker::JobHandle;

/// A tab, or one of a tab's several views.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tab {
    #[default]
    Outcomes,
    Graph,
    Models,
    Rules,
    Compare,
    Why,
    Races,
    Fix,
}

impl Tab {
    pub const ALL: [Tab; 8] =
        [Tab::Outcomes, Tab::Graph, Tab::Models, Tab::Rules, Tab::Compare, Tab::Why, Tab::Races, Tab::Fix];

    /// What a link calls it, for ever.
    pub fn name(self) -> &'static str {
        match self {
            Tab::Outcomes => "outcomes",
            Tab::Graph => "graph",
            Tab::Models => "models",
            Tab::Rules => "rules",
            Tab::Compare => "compare",
            Tab::Why => "why",
            Tab::Races => "races",
            Tab::Fix => "fix",
        }
    }

    pub fn named(name: &str) -> Option<Tab> {
        Tab::ALL.into_iter().find(|tab| tab.name() == name)
    }
}

/// What every tab is given. Only the open tab exists, so its jobs end when it closes.
#[derive(Clone, PartialEq, Properties)]
pub struct TabProps {
    pub subject: Rc<Subject>,
    pub model: NamedModel,
    pub run: Run,
    /// The search of the subject, which goes on whichever tab is open.
    pub exploration: JobHandle<Explore>,
    pub dispatch: Dispatch,
}
