//! The program's pane: the editor, with Open and Export above it.

use yew::prelude::*;

use super::editor::Editor;
use super::export::Export;
use super::files::open_button;
use crate::state::{Action, Dispatch, State};
use crate::widgets::DialogButton;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub state: State,
    pub dispatch: Dispatch,
    /// Whether CodeMirror may be fetched, which would otherwise hold up the first verdict.
    pub may_load: bool,
}

#[component]
pub fn ProgramPane(Props { state, dispatch, may_load }: &Props) -> Html {
    let file_input = use_node_ref();
    let on_edit = use_callback(dispatch.clone(), |text, dispatch| dispatch.emit(Action::Edit(text)));
    let program = state.current().map(|(subject, _)| subject.written.clone());
    html! {
        <section class="program" aria-labelledby="program-heading">
            <div class="pane-head">
                <h2 class="heading" id="program-heading">{"Program"}</h2>
                <div class="actions">
                    {open_button(&file_input, dispatch)}
                    <DialogButton class="quiet small" label="Export" title="Export the program">
                        <Export source={&state.source} program={program.clone()} />
                    </DialogButton>
                </div>
            </div>
            <Editor source={&state.source} loads={state.loads} problems={state.problems.clone()} {program} {on_edit}
                may_load={*may_load} />
            if let Some(example) = state.example() { <p class="about-example">{example.about}</p> }
            {super::pane_edge("right", "Width of the program")}
        </section>
    }
}
