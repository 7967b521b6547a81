//! The Why tab's answer to "why can it not happen?".

use fencepost_answers::models::NamedModel;
use fencepost_answers::trace::TraceLine;
use fencepost_answers::why::{Argument, ChainStep, Explanation, Verdict, WhyNot};
use fencepost_core::analysis::has_plain_data;
use fencepost_core::program::Quantifier;
use fencepost_core::{Program, Value};
use yew::prelude::*;

use super::{Showing, answer};
use crate::findings::Finding;
use crate::tabs::TabProps;
use crate::widgets::thread_class;
use crate::words::{final_state, quoted};

/// The question that the explanations answer.
pub fn question(program: &Program, about: Option<&[Value]>) -> Html {
    match (about, program.condition.as_ref().map(|condition| condition.quantifier)) {
        (Some(values), _) => html! { <>{"Can "}<code>{final_state(program, values)}</code>{" happen?"}</> },
        (None, Some(Quantifier::Exists)) => "Can a final state meet the condition?".into(),
        (None, Some(Quantifier::Forbidden)) => "Can a forbidden state happen?".into(),
        (None, Some(Quantifier::Forall)) => "Can a final state break the condition?".into(),
        (None, None) if !has_plain_data(program) => "Can an assertion fail?".into(),
        (None, None) => "Can a run go wrong?".into(),
    }
}

/// What the editor marks: the parts that the first explanation blames.
pub fn findings(why: &WhyNot) -> Vec<Finding> {
    // A lock has many sites, and one note does for them all.
    let notes = ["Helps to stop the outcome"].into_iter().chain(std::iter::repeat(""));
    let sites = why.explanations.first().into_iter().flat_map(|first| &first.sites);
    sites.zip(notes).map(|(site, note)| Finding::at(site, note)).collect()
}

/// `is_sound` is whether no run of the program is known or feared to go wrong.
pub fn view(props: &TabProps, why: &WhyNot, is_sound: bool) -> Html {
    if why.explanations.is_empty() {
        let tone = if why.verdict == Verdict::Impossible && is_sound { "good" } else { "" };
        return html! { <>{answer(tone, &why.headline)}{why.argument.as_ref().map(argument)}</> };
    }
    let card = |(index, explanation): (usize, &Explanation)| {
        let is_new = why.explanations[..index].iter().all(|told| told.argument != explanation.argument);
        let lead = if index == 0 { &why.lead } else { "Also:" };
        html! {
            <li class="card">
                <p class={classes!((!explanation.is_replayable).then_some("wide"))}>
                    {quoted(&format!("{lead} {}", explanation.reason))}
                </p>
                if explanation.is_replayable { {showing(props, explanation).button("Show me", &props.dispatch)} }
                {explanation.argument.as_ref().filter(|_| is_new).map(argument)}
                if !explanation.is_replayable { {steps(&explanation.run)} }
            </li>
        }
    };
    html! {
        <>
            <ul class="cards">{for why.explanations.iter().enumerate().map(card)}</ul>
            if why.explanations.len() > 1 { <p class="soft">{"Each of these is enough by itself."}</p> }
            if let Some(bound) = why.bound { <p class="soft">{format!("There may be a smaller reason: {bound}.")}</p> }
        </>
    }
}

fn showing(props: &TabProps, explanation: &Explanation) -> Showing {
    Showing {
        source: explanation.source.clone(),
        model: (explanation.model != props.model.model).then(|| NamedModel::of(explanation.model)),
        run: explanation.run.iter().map(|line| line.step).collect(),
    }
}

fn argument(argument: &Argument) -> Html {
    let step = |step: &ChainStep| {
        html! {
            <>
                if !step.relation.is_empty() {
                    <div class={classes!("link", &step.relation)}><b>{&step.relation}</b>{" "}{&step.predicate}</div>
                }
                <div class={classes!("event", thread_class(Some(step.site.thread)))}>{quoted(&step.subject)}</div>
            </>
        }
    };
    html! {
        <>
            if !argument.chain.is_empty() {
                <div class="chain wide" data-testid="chain">{for argument.chain.iter().map(step)}</div>
            }
            <p class="soft wide">{quoted(&argument.conclusion)}</p>
        </>
    }
}

/// A run that no text in the editor has, told in place.
fn steps(run: &[TraceLine]) -> Html {
    let line = |line: &TraceLine| {
        Some(html! { <li class={thread_class(Some(line.step.thread))}>{quoted(line.sentence.as_ref()?)}</li> })
    };
    html! {
        <details class="told wide">
            <summary>{"The run that would follow"}</summary>
            <ol>{for run.iter().filter_map(line)}</ol>
        </details>
    }
}
