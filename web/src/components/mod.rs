//! The parts of the page around the tabs and the drawing.

mod bar;
mod dialog;
mod editor;
mod export;
mod figure;
mod files;
mod icon;
mod keys;
mod machine;
mod marks;
mod pager;
mod player;
mod program;
mod verdict;

use yew::prelude::*;

pub use bar::{Bar, logo};
pub use dialog::{DialogButton, close_dialog};
pub use figure::{figure_exports, figure_view};
pub use files::use_files;
pub use icon::Icon;
pub use keys::{sheet as keys_sheet, use_keys};
pub use machine::MachinePane;
pub use pager::use_pager;
pub use player::PlayerBar;
pub use program::ProgramPane;
pub use verdict::{Verdict, job_controls, show_button};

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
