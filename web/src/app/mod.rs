//! The page's frame: it owns the state and the search, and hands each part what it needs.

mod bar;

use yew::prelude::*;

use self::bar::Bar;
use crate::components::{
    MachinePane, PlayerBar, ProgramPane, StateProps, Verdict, pane_edge, show_run, use_files, use_keys,
};
use crate::host;
use crate::jobs::explore::{Explore, Question};
use crate::jobs::judge::Kind;
use crate::pointing::PointingArea;
use crate::state::{Action, Dispatch, Mode, State, TabProps, Teaching, current_link, use_address};
use crate::tabs::Tabs;
use crate::teaching::{EmbeddedBar, Guide, PresentBar, Revealed, use_presenting};
use crate::widgets::Icon;
use crate::worker::{JobHandle, Phase, use_job};

#[component]
pub fn App() -> Html {
    let store = use_reducer(|| State::at(&current_link()));
    let dispatch: Dispatch = use_callback(store.dispatcher(), |action, dispatcher| dispatcher.dispatch(action));
    let state: &State = &store;
    let exploration = use_job(state.current().map(|(subject, _)| Explore(subject.setup.clone())));
    use_address(state, &dispatch);
    use_keys(&state.teaching, &dispatch);
    use_presenting(state, &exploration, &dispatch);
    use_wanted_run(state, &exploration, &dispatch);
    use_title(state);
    use_effect_with((), |()| {
        host::show_tips();
        host::watch_panes();
    });
    let is_dropping = use_files(&dispatch);

    let answers = state.current().map(|(subject, run)| TabProps {
        subject: subject.clone(),
        model: state.model.clone(),
        run: run.clone(),
        exploration: exploration.clone(),
        dispatch: dispatch.clone(),
    });
    let is_waiting = state.awaited().is_some();
    let has_answered =
        (answers.is_none() && !is_waiting) || exploration.report.is_some() || exploration.phase != Phase::Running;
    use_offline_copy(has_answered);
    let can_hang = exploration.report.as_ref().is_some_and(|summary| summary.failures.can_hang);
    let teaching = &state.teaching;
    let mode = teaching.mode;
    html! {
        <PointingArea class={classes!("app", layout(teaching), is_dropping.then_some("dropping"))}>
            {bar(state, &dispatch)}
            <div class="notices" role="alert">
                if let Some(notice) = &state.notice {
                    <div class="notice">
                        <p>{notice}</p>
                        {Icon::CLOSE.button("Dismiss", "quiet small", true, dispatch.reform(|_| Action::Notify(None)))}
                    </div>
                }
            </div>
            if teaching.has_guide() { <Guide state={state.clone()} dispatch={&dispatch} /> }
            <ProgramPane state={state.clone()} dispatch={&dispatch} may_load={has_answered} />
            <MachinePane state={state.clone()} {can_hang} dispatch={&dispatch} />
            <section class="answers" aria-label="Answers">
                {pane_edge("left", "Width of the answers")}
                if !teaching.conceals() && !is_waiting {
                    <Verdict answers={answers.clone()} problems={state.problems.clone()} dispatch={&dispatch} />
                }
                if mode == Mode::Whole && !teaching.conceals() {
                    <Tabs open={state.tab} {answers} dispatch={&dispatch} />
                } else if let Some(answers) = answers.filter(|_| teaching.is_revealed) {
                    <Revealed ..answers />
                }
            </section>
            <PlayerBar run={state.current().map(|(_, run)| run.clone())} playing={state.player.playing}
                automatic={state.player.automatic} has_verdict={!teaching.conceals()} dispatch={&dispatch} />
        </PointingArea>
    }
}

fn bar(state: &State, dispatch: &Dispatch) -> Html {
    let props = StateProps { state: state.clone(), dispatch: dispatch.clone() };
    match state.teaching.mode {
        Mode::Whole => html! { <Bar ..props /> },
        Mode::Present => html! { <PresentBar ..props /> },
        Mode::Embed => html! { <EmbeddedBar ..props /> },
    }
}

/// The classes by which `teaching.css` arranges the panes.
fn layout(teaching: &Teaching) -> Classes {
    classes!(
        (teaching.mode == Mode::Present).then_some("presenting"),
        (teaching.mode == Mode::Embed).then_some("embedded"),
        teaching.has_guide().then_some("guided"),
        teaching.conceals().then_some("concealing"),
        (teaching.kind() == Some(Kind::Fence)).then_some("fencing"),
    )
}

/// Plays a run to the final state that is wanted, as soon as the search has one.
#[hook]
fn use_wanted_run(state: &State, exploration: &JobHandle<Explore>, dispatch: &Dispatch) {
    let dispatch = dispatch.clone();
    use_effect_with((state.wanted.clone(), exploration.clone()), move |(wanted, exploration)| {
        if let Some(values) = wanted {
            show_run(exploration, &Question::RunTo(values.clone()), dispatch);
        }
    });
}

/// Stores the site for offline use, once that can no longer hold up the first verdict.
#[hook]
fn use_offline_copy(has_answered: bool) {
    let has_begun = use_mut_ref(|| false);
    if has_answered && !has_begun.replace(true) {
        host::keep_offline();
    }
}

#[hook]
fn use_title(state: &State) {
    let name = state.subject.as_ref().map(|subject| subject.program.name.as_str()).filter(|name| !name.is_empty());
    let title =
        name.map_or("Fencepost".to_owned(), |name| format!("{name:.60} on {:.40} · Fencepost", state.model.name));
    use_effect_with(title, |title| gloo::utils::document().set_title(title));
}
