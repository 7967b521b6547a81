//! The page in front of a room, and in a frame in someone else's page.

use yew::prelude::*;

use crate::components::{StateProps, keys_sheet};
use crate::jobs::explore::{Answer, Explore, Filter, Question};
use crate::state::{Action, Dispatch, Mode, Move, State, TabProps, Teach};
use crate::widgets::{DialogButton, Icon, logo};
use crate::worker::{JobHandle, use_answer};
use crate::{host, words};

/// The most final states that a room can read.
const MOST_REVEALED: usize = 16;

/// Fits the drawing to the screen, and puts the run most worth showing on an empty timeline, so that a
/// clicker is all that a talk needs.
#[hook]
pub fn use_presenting(state: &State, exploration: &JobHandle<Explore>, dispatch: &Dispatch) {
    let is_presenting = state.teaching.mode == Mode::Present;
    use_effect_with(is_presenting, |&is_presenting| host::set_presenting(is_presenting));
    use_effect_with(state.player.run.clone().filter(|_| is_presenting), |run| {
        run.iter().for_each(|_| host::refit_grown_drawing());
    });
    let is_empty = state.current().is_some_and(|(_, run)| run.steps().is_empty());
    // A run that the speaker has prepared is never replaced.
    let summary = exploration.report.as_ref().filter(|summary| is_presenting && is_empty && summary.is_over);
    let witness = summary.and_then(|summary| {
        let example = summary.example.as_ref().map(|row| row.witness);
        example.or(summary.failures.gravest().map(|failure| failure.witness))
    });
    let exploration = exploration.clone();
    let dispatch = dispatch.clone();
    use_effect_with(witness, move |witness| {
        let Some(witness) = *witness else { return };
        exploration.ask(&Question::RunOf(witness), move |answer| {
            if let Answer::Run(Some(steps)) = answer {
                dispatch.emit(Action::Move(Move::Cue(steps)));
            }
        });
    });
}

fn title(state: &State) -> Html {
    let name = state.subject.as_ref().map(|subject| subject.program.name.as_str()).filter(|name| !name.is_empty());
    let model = words::model_title(&state.model);
    html! {
        <h1>{logo()}<span>{name.unwrap_or("A program")}<span class="soft">{" on "}{model}</span></span></h1>
    }
}

#[component]
pub fn PresentBar(StateProps { state, dispatch }: &StateProps) -> Html {
    let is_revealed = state.teaching.is_revealed;
    let full_screen = Callback::from(|_| host::toggle_full_screen());
    let teach = dispatch.reform(Action::Teach);
    html! {
        <header class="bar">
            {title(state)}
            <div class="actions">
                <DialogButton class="quiet keys-button" label="Keys" title="Keys">{keys_sheet()}</DialogButton>
                <button class="button reveal-button" onclick={teach.reform(move |_| Teach::Reveal(!is_revealed))}>
                    {if is_revealed { "Hide outcomes" } else { "Reveal outcomes" }}
                </button>
                {Icon::EXPAND.button("Full screen", "quiet full-screen", true, full_screen)}
                {Icon::CLOSE.button("Stop presenting", "quiet", true, teach.reform(|_| Teach::Show(Mode::Whole)))}
            </div>
        </header>
    }
}

/// The final states, with nothing else for the eye to sort through.
#[component]
pub fn Revealed(props: &TabProps) -> Html {
    let total = props.exploration.report.as_ref().map_or(0, |summary| summary.outcomes);
    let rows =
        match use_answer(&props.exploration, Question::Rows { filter: Filter::All, skip: 0, take: MOST_REVEALED }) {
            Some((_, Answer::Rows(rows))) => rows,
            _ => Vec::new(),
        };
    html! {
        <ul class="revealed" aria-label="Final states" tabindex="0">
            for row in &rows {
                <li data-testid="outcome" data-values={words::values(&props.subject.program, &row.values)}>
                    <code>{words::final_state(&props.subject.program, &row.values)}</code>
                    if row.on_sc == Some(false) { <span class="badge warn">{"not on SC"}</span> }
                </li>
            }
            if total > MOST_REVEALED {
                <li class="soft">{format!("and {} more", words::number(total - MOST_REVEALED))}</li>
            }
        </ul>
    }
}

#[component]
pub fn EmbeddedBar(StateProps { state, .. }: &StateProps) -> Html {
    html! {
        <header class="bar">
            {title(state)}
            <div class="actions">
                <a class="button quiet small" href={state.shared_link().fragment()} target="_blank">
                    {"Open in Fencepost"}
                </a>
            </div>
        </header>
    }
}
