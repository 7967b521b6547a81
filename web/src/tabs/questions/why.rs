//! Why an outcome cannot happen, and why one that was not expected can.

use fencepost_answers::models::NamedModel;
use fencepost_core::analysis::expect::{Expectation, Expectations, Surprise};
use fencepost_core::analysis::why_not::{Explanation, Verdict, WhyNot};
use fencepost_core::program::Quantifier;
use fencepost_core::{Program, Value};
use yew::prelude::*;

use super::ticks::{Ticks, ticked};
use super::{Showing, answer, found, section, use_choices};
use crate::findings::{Finding, use_marking};
use crate::jobs::ask::{Ask, Found};
use crate::tabs::TabProps;
use crate::words::{final_state, quoted};
use crate::worker::use_job;

/// How many surprises, and how many impossible states, are listed.
const MOST_LISTED: usize = 20;

#[component]
pub fn Why(props: &TabProps) -> Html {
    let (setup, program, choices) = (&props.subject.setup, &props.subject.program, use_choices());
    let expectation = ticked(&choices, program).map_or(Expectation::Sc, Expectation::States);
    // Each is of one program on one model.
    let (asked, selected) = (use_state(|| None), use_state(|| None));
    let about: Option<Vec<Value>> = asked.as_ref().filter(|(of, _)| of == setup).map(|(_, values)| Vec::clone(values));
    let why_job = use_job(Some(Ask::WhyNot(setup.clone(), about.clone())));
    let expect_job = use_job(Some(Ask::Expect(setup.clone(), expectation)));
    let why = if let Some(Found::WhyNot(why)) = found(&why_job) { Some(why) } else { None };
    let held = if let Some(Found::Expectations(held)) = found(&expect_job) { Some(held) } else { None };
    let surprises = held.map_or(&[][..], |held| &held.surprises);
    let surprise = surprises.iter().find(|surprise| Some(&surprise.values) == selected.as_ref()).or(surprises.first());
    let stopped = why.and_then(|why| why.explanations.first());
    use_marking(findings(surprise, stopped));

    let ask = {
        let (asked, setup) = (asked.setter(), setup.clone());
        Callback::from(move |values| asked.set(Some((setup.clone(), values))))
    };
    let select = {
        let selected = selected.setter();
        Callback::from(move |values| selected.set(Some(values)))
    };
    let list = List { props, selected: surprise, select, ask };
    let is_asked = why.is_none_or(|why| !matches!(why.verdict, Verdict::Allowed | Verdict::NothingAsked));
    html! {
        <>
            if is_asked {
                {section("why-not", "Why not", &why_job, html! {
                    <>
                        <p>{question(program, about.as_deref())}</p>
                        {why.map(|why| why_not(props, why))}
                    </>
                })}
            }
            {section("expectations", "What you expect", &expect_job, html! {
                <><Ticks ..props.clone() />{held.map(|held| list.view(held))}</>
            })}
        </>
    }
}

/// The question that the explanations answer.
fn question(program: &Program, about: Option<&[Value]>) -> Html {
    match (about, program.condition.as_ref().map(|condition| condition.quantifier)) {
        (Some(values), _) => html! { <>{"Can "}<code>{final_state(program, values)}</code>{" happen?"}</> },
        (None, Some(Quantifier::Exists)) => "Can a final state meet the condition?".into(),
        (None, Some(Quantifier::Forbidden)) => "Can a forbidden state happen?".into(),
        (None, Some(Quantifier::Forall)) => "Can a final state break the condition?".into(),
        (None, None) => "Can an assertion fail?".into(),
    }
}

fn findings(surprise: Option<&Surprise>, stopped: Option<&Explanation>) -> Vec<Finding> {
    let reordered = surprise.iter().flat_map(|surprise| &surprise.reorderings).flat_map(|pair| {
        [Finding::at(&pair.earlier, ""), Finding::at(&pair.later, format!("Reordered with line {}", pair.earlier.line))]
    });
    // A lock has many sites, and one note does for them all.
    let notes = ["Helps to stop the outcome"].into_iter().chain(std::iter::repeat(""));
    let stoppers = stopped.iter().flat_map(|first| &first.sites).zip(notes).map(|(site, note)| Finding::at(site, note));
    reordered.chain(stoppers).collect()
}

fn why_not(props: &TabProps, why: &WhyNot) -> Html {
    if why.explanations.is_empty() {
        return answer(if why.verdict == Verdict::Impossible { "good" } else { "" }, &why.sentence);
    }
    let card = |explanation: &Explanation| {
        // Machine code with parts taken out has no text to open.
        let can_show = explanation.source.is_some() || explanation.removals.is_empty();
        let model = (explanation.model != props.model.model).then(|| NamedModel::of(explanation.model));
        let showing = Showing { source: explanation.source.clone(), model, run: explanation.run.clone() };
        html! {
            <li class="card">
                <p>{quoted(&explanation.sentence)}</p>
                if can_show { {showing.button("Show me", &props.dispatch)} }
            </li>
        }
    };
    html! {
        <>
            <ul class="cards">{for why.explanations.iter().map(card)}</ul>
            if why.explanations.len() > 1 { <p class="soft">{"Each of these is enough by itself."}</p> }
            if let Some(bound) = why.bound { <p class="soft">{format!("There may be a smaller reason: {bound}.")}</p> }
        </>
    }
}

struct List<'a> {
    props: &'a TabProps,
    /// The surprise whose reordered pairs are marked in the editor.
    selected: Option<&'a Surprise>,
    select: Callback<Vec<Value>>,
    ask: Callback<Vec<Value>>,
}

impl List<'_> {
    fn view(&self, held: &Expectations) -> Html {
        let unlisted =
            held.surprise_count.saturating_sub(MOST_LISTED) + held.impossible.len().saturating_sub(MOST_LISTED);
        let tone = match (held.surprise_count + held.impossible.len(), held.bound) {
            (0, None) => "good",
            (0, Some(_)) => "",
            _ => "warn",
        };
        html! {
            <>
                {answer(tone, &held.sentence)}
                <ul class="cards">
                    {for held.surprises.iter().take(MOST_LISTED).map(|surprise| self.surprise(surprise))}
                    {for held.impossible.iter().take(MOST_LISTED).map(|values| self.impossible(values))}
                </ul>
                if unlisted > 0 { <p class="soft">{format!("And {unlisted} more.")}</p> }
            </>
        }
    }

    fn surprise(&self, surprise: &Surprise) -> Html {
        let values = surprise.values.clone();
        html! {
            <li class={classes!("card", (self.selected == Some(surprise)).then_some("selected"))} data-testid="surprise"
                onclick={self.select.reform(move |_| values.clone())}>
                <p>
                    <code>{final_state(&self.props.subject.program, &surprise.values)}</code>
                    <span class="badge warn">{"surprise"}</span>
                </p>
                {Showing::of(&surprise.run).button("Show me", &self.props.dispatch)}
                {for surprise.reorderings.iter().map(|pair| html! {
                    <p class="soft wide">{quoted(&pair.sentence)}</p>
                })}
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
