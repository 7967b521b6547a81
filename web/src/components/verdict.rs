//! The verdict in plain words, with the search's progress and every way that a run can fail.

use std::rc::Rc;

use fencepost_answers::portability::{self, has_orderings};
use fencepost_answers::verdict::{Failure, Headline, Summary, Tone};
use fencepost_core::explore::Witness;
use yew::prelude::*;

use super::problems;
use crate::host;
use crate::jobs::explore::{Answer, Explore, Question};
use crate::state::{Action, Dispatch, Move, Problem, TabProps};
use crate::words::{count, model_title, number, sentence};
use crate::worker::{Job, JobHandle, Phase};

#[derive(PartialEq, Properties)]
pub struct Props {
    /// None while there is an error.
    pub answers: Option<TabProps>,
    pub problems: Rc<[Problem]>,
    pub dispatch: Dispatch,
}

#[component]
pub fn Verdict(props: &Props) -> Html {
    let (state, tone, content) = match &props.answers {
        Some(answers) => match (&answers.exploration.phase, answers.exploration.report.as_deref()) {
            (Phase::Failed(cause), _) => {
                let text = format!("{cause} Your program is safe, and the next search gets a new worker.");
                (
                    "error",
                    "bad",
                    html! {
                        <>
                            <h2>{"The search failed"}</h2>
                            <p>{text}</p>
                            {job_controls(&answers.exploration, String::new())}
                        </>
                    },
                )
            }
            (_, summary) => found(answers, summary.unwrap_or(&Summary::default())),
        },
        None => {
            let error = props.problems.iter().find(|problem| problem.is_error);
            let cause = error.map(|error| problems::error(error, &props.dispatch));
            ("error", "bad", html! { <><h2>{"This program cannot be run"}</h2>{cause}</> })
        }
    };
    html! {
        <div class={classes!("verdict", tone)} data-testid="verdict" data-state={state} role="status"
            aria-busy={(state == "running").to_string()}>
            {content}
            {problems::warnings(&props.problems, &props.dispatch)}
        </div>
    }
}

fn found(answers: &TabProps, summary: &Summary) -> (&'static str, &'static str, Html) {
    let program = &answers.subject.program;
    let Headline { tone, title, state, detail } = Headline::of(program, &model_title(&answers.model), summary);
    let bound = summary.bound.filter(|_| summary.is_over);
    let progress = match summary.is_over {
        true => "Comparing with SC…".to_owned(),
        false => format!("{} so far, {} final", count(summary.states, "state"), number(summary.outcomes)),
    };
    let mut failures = Vec::from_iter(&summary.failures.listed);
    failures.sort_by_key(|failure| failure.cause.verdict());
    // Races come first. They mostly lack the same edge, so only one spells it out.
    let failure = |(index, failure): (usize, &Failure)| {
        let missing_edge = failure.missing_edge.as_ref().filter(|_| index == 0);
        html! {
            <li>
                <span>{failure.sentence()}</span>
                {show_button(answers, failure.witness, "small")}
                if let Some(edge) = missing_edge { <p class="missing-edge">{edge}{"."}</p> }
            </li>
        }
    };
    let unlisted = summary.failures.unlisted();
    let example = summary.example.as_ref().filter(|_| state.is_some());
    let content = html! {
        <>
            <h2>{title}</h2>
            <div class="detail" hidden={detail.is_empty()}>
                <p>if let Some(state) = state { <code>{state}</code> }{&detail}</p>
                if let Some(example) = example { {show_button(answers, example.witness, "primary")} }
            </div>
            if !summary.failures.is_empty() {
                <ul class="failures">
                    {for failures.into_iter().enumerate().map(failure)}
                    if unlisted > 0 { <li>{format!("And {unlisted} more.")}</li> }
                </ul>
            }
            {compilation_note(answers)}
            if let Some(bound) = bound {
                <div class="bound">
                    <p><b>{"Incomplete. "}</b>{sentence(&format!("{bound}, so there may be more to find"))}</p>
                    if bound == fencepost_core::Bound::Stopped {
                        <button class="button small" onclick={answers.exploration.retry.reform(drop)}>
                            {"Search again"}
                        </button>
                    }
                </div>
            }
            if answers.exploration.report.is_some() { {job_controls(&answers.exploration, progress)} }
        </>
    };
    let state = if bound.is_some() {
        "bounded"
    } else if summary.is_over {
        "complete"
    } else {
        "running"
    };
    (state, tone_class(tone), content)
}

/// A processor's verdict on a program with orderings is not the language's, which is what its author must meet.
fn compilation_note(answers: &TabProps) -> Option<Html> {
    let is_compiled = has_orderings(&answers.subject.written) && !answers.model.model.descriptor().is_language;
    let language = is_compiled.then(portability::language)?;
    let onclick = answers.dispatch.reform(|_| Action::ChooseModel(language.clone()));
    Some(html! {
        <p class="not-the-language">
            {format!("The orderings are compiled for {}. ", model_title(&answers.model))}
            <button {onclick}>{format!("See what {} allows", model_title(language))}</button>
        </p>
    })
}

fn tone_class(tone: Tone) -> &'static str {
    match tone {
        Tone::Open => "",
        Tone::Good => "good",
        Tone::Warning => "warn",
        Tone::Bad => "bad",
    }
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

/// A button that plays a run which the search has found.
pub fn show_button(answers: &TabProps, witness: Witness, class: &'static str) -> Html {
    let exploration = answers.exploration.clone();
    let dispatch = answers.dispatch.clone();
    html! {
        <button class={classes!("button", class)}
            onclick={move |_| show_run(&exploration, &Question::RunOf(witness), dispatch.clone())}>
            {"Show me"}
        </button>
    }
}

/// While a job runs, its progress and Cancel; if it has failed, a way to try again.
pub fn job_controls<J: Job>(job: &JobHandle<J>, progress: String) -> Html {
    let handle = job.clone();
    controls(&job.phase, progress, Callback::from(move |_| handle.stop()), job.retry.reform(drop))
}

fn controls(phase: &Phase, progress: String, cancel: Callback<MouseEvent>, retry: Callback<MouseEvent>) -> Html {
    match phase {
        Phase::Running => {
            html! {
                <div class="progress">
                    <i class="spinner" />
                    <span>{progress}</span>
                    <button class="button small" onclick={cancel}>{"Cancel"}</button>
                </div>
            }
        }
        Phase::Failed(_) => {
            html! { <div class="progress"><button class="button small" onclick={retry}>{"Search again"}</button></div> }
        }
        Phase::Done => Html::default(),
    }
}
