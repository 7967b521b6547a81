//! The parts of the page around the tabs and the drawing.

mod editor;
mod ending;
mod export;
mod files;
mod keys;
mod machine;
mod marks;
mod player;
mod problems;
mod program;
mod verdict;

use yew::prelude::*;

pub use files::use_files;
pub use keys::{sheet as keys_sheet, use_keys};
pub use machine::MachinePane;
pub use player::PlayerBar;
pub use program::ProgramPane;
pub use verdict::{Verdict, job_controls, show_button, show_run};

use crate::state::{Dispatch, State};

/// The props of a part that sees the whole state.
#[derive(PartialEq, Properties)]
pub struct StateProps {
    pub state: State,
    pub dispatch: Dispatch,
}

/// The edge on one side of a pane, which `panes.js` lets a person drag.
pub fn pane_edge(side: &'static str, label: &'static str) -> Html {
    html! {
        <div class={classes!("pane-edge", side)} role="separator" tabindex="0"
            aria-label={label} aria-orientation="vertical" aria-valuenow="25" />
    }
}
