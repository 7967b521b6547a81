//! Why a run can go wrong, why an outcome cannot happen, and why one that was not expected can.

use fencepost_answers::why::{Expectations, ExplainedFailure, ReorderedPair, Surprise, Verdict};
use fencepost_core::analysis::expect::Expectation;
use fencepost_core::program::Quantifier;
use fencepost_core::{Step, Value};
use yew::prelude::*;

use super::ticks::{Ticks, ticked};
use super::{Showing, answer, found, section, use_choices, why_not};
use crate::findings::{Finding, use_marking};
use crate::jobs::ask::{Ask, Found};
use crate::tabs::TabProps;
use crate::words::{final_state, quoted};
use crate::worker::use_job;

/// How many surprises, and how many impossible states, are listed.
const MOST_LISTED: usize = 20;

#[component]
pub fn Why(props: &TabProps) -> Html {
    let setup = &props.subject.setup;
    let program = &props.subject.program;
    let choices = use_choices();
    let expectation = ticked(&choices, program).map_or(Expectation::Sc, Expectation::States);
    // The state that was asked about, which is of one program on one model.
    let asked = use_state(|| None);
    let about: Option<Vec<Value>> = asked.as_ref().filter(|(of, _)| of == setup).map(|(_, values)| Vec::clone(values));
    let why_job = use_job(Some(Ask::WhyNot(setup.clone(), about.clone())));
    let expect_job = use_job(Some(Ask::Expect(setup.clone(), expectation)));
    let why = if let Some(Found::WhyNot(why)) = found(&why_job) { Some(why) } else { None };
    let checked = if let Some(Found::Expectations(checked)) = found(&expect_job) { Some(checked) } else { None };

    // A card is known by its run. The editor marks the reordered pairs of the one that was clicked, else the first.
    let clicked = use_state(Vec::new);
    let failures =
        checked.into_iter().flat_map(|checked| &checked.failures).map(|failure| (&failure.run, &failure.reorderings));
    let surprises = checked
        .into_iter()
        .flat_map(|checked| &checked.surprises)
        .map(|surprise| (&surprise.run, &surprise.reorderings));
    let cards: Vec<_> = failures.chain(surprises).collect();
    let selected = cards.iter().find(|card| *card.0 == *clicked).or(cards.first());
    let reordered = selected.into_iter().flat_map(|card| card.1).flat_map(findings);
    use_marking(reordered.chain(why.into_iter().flat_map(why_not::findings)).collect());

    let ask = {
        let asked = asked.setter();
        let setup = setup.clone();
        Callback::from(move |values| asked.set(Some((setup.clone(), values))))
    };
    let clicked = clicked.setter();
    let list = List {
        props,
        selected: selected.map(|card| &card.0[..]),
        select: Callback::from(move |run| clicked.set(run)),
        ask,
    };
    // Until the search for failures is over, no answer may look like an all-clear.
    let is_sound = checked.is_some_and(|checked| checked.failure_count == 0 && checked.bound.is_none());
    let is_asked = why.is_none_or(|why| !matches!(why.verdict, Verdict::Allowed | Verdict::NothingAsked));
    html! {
        <>
            if let Some(checked) = checked.filter(|checked| checked.failure_count > 0) {
                {section("failures", "Why it goes wrong", &expect_job, list.failures(checked))}
            }
            if is_asked {
                {section("why-not", "Why not", &why_job, html! {
                    <>
                        <p>{why_not::question(program, about.as_deref())}</p>
                        {why.map(|why| why_not::view(props, why, is_sound))}
                    </>
                })}
            }
            {section("expectations", "What you expect", &expect_job, html! {
                <><Ticks ..props.clone() />{checked.map(|checked| list.final_states(checked))}</>
            })}
        </>
    }
}

fn findings(pair: &ReorderedPair) -> [Finding; 2] {
    [Finding::at(&pair.earlier, ""), Finding::at(&pair.later, format!("Reordered with line {}", pair.earlier.line))]
}

struct List<'a> {
    props: &'a TabProps,
    /// The run whose reordered pairs are marked in the editor.
    selected: Option<&'a [Step]>,
    select: Callback<Vec<Step>>,
    ask: Callback<Vec<Value>>,
}

impl List<'_> {
    fn failures(&self, checked: &Expectations) -> Html {
        let unlisted = checked.failure_count - checked.failures.len();
        let card = |failure: &ExplainedFailure| {
            let reason = html! { <p class="wide">{&failure.reason}</p> };
            self.card("failure", answer("bad", &failure.sentence), reason, &failure.run, &failure.reorderings)
        };
        html! {
            <>
                <ul class="cards">{for checked.failures.iter().map(card)}</ul>
                if unlisted > 0 { <p class="soft">{format!("And {unlisted} more.")}</p> }
            </>
        }
    }

    fn final_states(&self, checked: &Expectations) -> Html {
        let unlisted =
            checked.surprise_count.saturating_sub(MOST_LISTED) + checked.impossible.len().saturating_sub(MOST_LISTED);
        let tone = match (checked.surprise_count + checked.impossible.len() + checked.failure_count, checked.bound) {
            (0, None) if !self.is_refuted() => "good",
            (0, _) => "",
            _ => "warn",
        };
        html! {
            <>
                {answer(tone, &checked.sentence)}
                if self.is_refuted() && checked.surprise_count == 0 {
                    <p>{"The condition fails all the same, in a final state that is among those expected."}</p>
                }
                <ul class="cards">
                    {for checked.surprises.iter().take(MOST_LISTED).map(|surprise| self.surprise(surprise))}
                    {for checked.impossible.iter().take(MOST_LISTED).map(|values| self.impossible(values))}
                </ul>
                if unlisted > 0 { <p class="soft">{format!("And {unlisted} more.")}</p> }
            </>
        }
    }

    /// Whether a final state breaks a `forall` or is `forbidden`.
    fn is_refuted(&self) -> bool {
        let condition = self.props.subject.program.condition.as_ref();
        condition.is_some_and(|condition| condition.quantifier != Quantifier::Exists)
            && self.props.exploration.report.as_ref().is_some_and(|summary| summary.asked_for > 0)
    }

    fn surprise(&self, surprise: &Surprise) -> Html {
        let title = html! {
            <p>
                <code>{final_state(&self.props.subject.program, &surprise.values)}</code>
                <span class="badge warn">{"surprise"}</span>
            </p>
        };
        self.card("surprise", title, Html::default(), &surprise.run, &surprise.reorderings)
    }

    /// A run to show, with the pairs that it reorders.
    fn card(&self, name: &'static str, title: Html, reason: Html, run: &[Step], pairs: &[ReorderedPair]) -> Html {
        let own = run.to_vec();
        html! {
            <li class={classes!("card", (self.selected == Some(run)).then_some("selected"))} data-testid={name}
                onclick={self.select.reform(move |_| own.clone())}>
                {title}
                {Showing::of(run).button("Show me", &self.props.dispatch)}
                {reason}
                {for pairs.iter().map(|pair| html! { <p class="soft wide">{quoted(&pair.sentence)}</p> })}
            </li>
        }
    }

    fn impossible(&self, values: &[Value]) -> Html {
        let asked = values.to_vec();
        html! {
            <li class="card" data-testid="impossible">
                <p>
                    <code>{final_state(&self.props.subject.program, values)}</code>
                    <span class="badge">{"cannot happen"}</span>
                </p>
                <button class="button small" onclick={self.ask.reform(move |_| asked.clone())}>{"Why not?"}</button>
            </li>
        }
    }
}
