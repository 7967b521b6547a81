//! The cheapest repairs, each as a diff to apply.

use fencepost_answers::repair::{Fix, Repair};
use fencepost_core::analysis::fix::{Goal, Verdict};
use yew::prelude::*;

use super::{Choices, answer, found, section, segments, use_choices};
use crate::jobs::ask::{Ask, Found};
use crate::state::Action;
use crate::tabs::TabProps;
use crate::words::quoted;
use crate::worker::use_job;

/// A longer program's repair is told in words only, since a diff takes quadratic time.
const MOST_LINES: usize = 1000;

#[component]
pub fn FixTab(props: &TabProps) -> Html {
    let setup = &props.subject.setup;
    let choices = use_choices();
    let goal = use_state(Goal::default);
    let job = use_job(Some(Ask::Fix(setup.clone(), *goal)));
    let fix = if let Some(Found::Fix(fix)) = found(&job) { Some(fix) } else { None };
    let apply = {
        let choices = choices.clone();
        let dispatch = props.dispatch.clone();
        let before = setup.source.clone();
        Callback::from(move |after: String| {
            choices.set(Choices {
                repaired: Some([before.as_str().into(), after.as_str().into()]),
                ..Choices::clone(&choices)
            });
            dispatch.emit(Action::Load(after));
            // The button is about to go, and would take the focus with it.
            crate::tabs::focus_panel();
        })
    };
    let undo = choices.repaired.clone().filter(|[_, after]| **after == setup.source).map(|[before, _]| {
        let onclick = props.dispatch.reform(move |_| {
            crate::tabs::focus_panel();
            Action::Load(before.to_string())
        });
        html! {
            <div class="card">
                <p>{"Applied."}</p>
                <button class="button small" {onclick}>{"Undo the repair"}</button>
            </div>
        }
    });
    let choose = {
        let goal = goal.setter();
        Callback::from(move |chosen| goal.set(chosen))
    };
    let goals = [(Goal::Stated, "What is asked about"), (Goal::OnlySc, "Whatever SC forbids")];
    let content = html! {
        <>
            {segments("What to rule out", &goals, fix.map_or(*goal, |fix| fix.goal), &choose)}
            {undo}
            {fix.map(|fix| repairs(&setup.source, fix, &apply))}
        </>
    };
    section("fix", "Rule out", &job, content)
}

fn repairs(source: &str, fix: &Fix, apply: &Callback<String>) -> Html {
    let tone = match fix.verdict {
        Verdict::NotNeeded => "good",
        Verdict::Repaired => "warn",
        Verdict::Impossible => "bad",
        Verdict::Unknown => "",
    };
    let card = |(index, repair): (usize, &Repair)| {
        let repaired = repair.source.clone();
        html! {
            <li class="card" data-testid="repair">
                <p><b>{if index == 0 { "The cheapest repair" } else { "Or, for the same cost" }}</b></p>
                <button class={classes!("button", "small", (index == 0).then_some("primary"))}
                    onclick={apply.reform(move |_| repaired.clone())}>
                    {"Apply"}
                </button>
                if source.lines().count() <= MOST_LINES {
                    <div class="diff wide" role="group" tabindex="0" aria-label={quoted(&repair.sentences.join(" "))}>
                        {difference(source, &repair.source)}
                    </div>
                } else {
                    <p class="wide">{quoted(&repair.sentences.join(" "))}</p>
                }
            </li>
        }
    };
    html! { <>{answer(tone, &fix.sentence)}<ul class="cards">{for fix.repairs.iter().enumerate().map(card)}</ul></> }
}

/// The changed lines, each with the line before and after it.
fn difference(before: &str, after: &str) -> Html {
    let lines = diff::lines(before, after);
    let is_near_change = |index: usize| {
        lines[index.saturating_sub(1)..]
            .iter()
            .take(if index == 0 { 2 } else { 3 })
            .any(|line| !matches!(line, diff::Result::Both(..)))
    };
    let mut number = 0;
    let mut rows = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        number += usize::from(!matches!(line, diff::Result::Right(_)));
        let follows_gap = !rows.is_empty() && !is_near_change(index - 1);
        match *line {
            _ if !is_near_change(index) => {}
            diff::Result::Left(text) => rows.push(html! { <del><i>{"−"}</i>{text}</del> }),
            diff::Result::Right(text) => rows.push(html! { <ins><i>{"+"}</i>{text}</ins> }),
            diff::Result::Both(text, _) => {
                rows.push(html! { <span class={classes!(follows_gap.then_some("gap"))}><i>{number}</i>{text}</span> })
            }
        }
    }
    rows.into_iter().collect()
}
