//! The page's frame: it owns the state and the search, and hands each part what it needs.

use yew::prelude::*;

use crate::components::{Bar, Icon, MachinePane, PlayerBar, ProgramPane, Verdict, pane_edge, use_files, use_keys};
use crate::host;
use crate::jobs::explore::{Answer, Explore, Question};
use crate::pointing::PointingArea;
use crate::state::{Action, Dispatch, Move, State, current_link, use_address};
use crate::tabs::{TabProps, Tabs};
use crate::worker::{JobHandle, Phase, use_job};

#[component]
pub fn App() -> Html {
    let store = use_reducer(|| State::at(&current_link()));
    let dispatch: Dispatch = use_callback(store.dispatcher(), |action, dispatcher| dispatcher.dispatch(action));
    let state: &State = &store;
    let exploration = use_job(state.current().map(|(subject, _)| Explore(subject.setup.clone())));
    use_address(state, &dispatch);
    use_keys(&dispatch);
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
    let has_answered = answers.is_none() || exploration.report.is_some() || exploration.phase != Phase::Running;
    html! {
        <PointingArea class={classes!("app", is_dropping.then_some("dropping"))}>
            <Bar state={state.clone()} dispatch={&dispatch} />
            <div class="notices" role="alert">
                if let Some(notice) = &state.notice {
                    <div class="notice">
                        <p>{notice}</p>
                        {Icon::CLOSE.button("Dismiss", "quiet small", true, dispatch.reform(|_| Action::Notify(None)))}
                    </div>
                }
            </div>
            <ProgramPane state={state.clone()} dispatch={&dispatch} may_load={has_answered} />
            <MachinePane state={state.clone()} dispatch={&dispatch} />
            <section class="answers" aria-label="Answers">
                {pane_edge("left", "Width of the answers")}
                <Verdict answers={answers.clone()} error={state.error().cloned()} />
                <Tabs open={state.tab} {answers} dispatch={&dispatch} />
            </section>
            <PlayerBar run={state.current().map(|(_, run)| run.clone())} playing={state.player.playing}
                automatic={state.player.automatic} dispatch={&dispatch} />
        </PointingArea>
    }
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

/// Asks the search for a run, and plays it.
pub fn show_run(exploration: &JobHandle<Explore>, question: &Question, dispatch: Dispatch) {
    exploration.ask(question, move |answer| {
        if let Answer::Run(Some(steps)) = answer {
            dispatch.emit(Action::Move(Move::Show(steps)));
            host::reveal_machine();
        }
    });
}

#[hook]
fn use_title(state: &State) {
    let name = state.subject.as_ref().map(|subject| subject.program.name.as_str()).filter(|name| !name.is_empty());
    let title =
        name.map_or("Fencepost".to_owned(), |name| format!("{name:.60} on {:.40} · Fencepost", state.model.name));
    use_effect_with(title, |title| gloo::utils::document().set_title(title));
}
