//! The smallest programs that tell two models apart.

use fencepost_answers::compare::Comparison;
use fencepost_answers::models::{self, NamedModel};
use fencepost_core::Model;
use fencepost_core::analysis::compare::{MOST_ACCESSES, Reach};
use fencepost_core::program::Dialect;
use web_sys::HtmlSelectElement;
use yew::prelude::*;

use super::map::ModelMap;
use super::{Choices, Showing, answer, found, progress, section, use_choices};
use crate::jobs::ask::{Ask, Found};
use crate::tabs::TabProps;
use crate::widgets::DialogButton;
use crate::worker::use_job;

#[component]
pub fn Compare(props: &TabProps) -> Html {
    let choices = use_choices();
    let accesses = use_state(|| Reach::default().accesses);
    let pair = choices.pair.clone().unwrap_or_else(|| first_pair(&props.model));
    let ask = |both_directions| {
        Ask::Compare(
            pair.clone().map(|named| (named.name, named.model)),
            Reach { accesses: *accesses, both_directions },
        )
    };
    // One direction is usually found at once, while ruling out the other takes every program.
    let quick = use_job(Some(ask(false)));
    let first = comparison(found(&quick));
    let is_one_sided = first.is_some_and(|Comparison { found, .. }| {
        found.bound.is_none() && found.accesses < *accesses && found.differences.contains(&None)
    });
    let thorough = use_job(is_one_sided.then(|| ask(true)));
    let shown = comparison(found(&thorough))
        .filter(|second| first.is_some_and(|first| second.found.accesses >= first.found.accesses))
        .or(first);

    let settle = {
        let choices = choices.clone();
        Callback::from(move |pair| choices.set(Choices { pair: Some(pair), ..Choices::clone(&choices) }))
    };
    let all = choices.models();
    let side = |side: usize, label| {
        let pair = pair.clone();
        let all = all.clone();
        let names = all.iter().map(|model| model.name.clone()).collect();
        let chosen = all.iter().position(|model| *model == pair[side]);
        menu(
            label,
            names,
            chosen,
            settle.reform(move |index: usize| {
                let mut pair = pair.clone();
                pair[side] = all[index].clone();
                pair
            }),
        )
    };
    let sizes = (2..=MOST_ACCESSES).map(|size| format!("up to {size} accesses")).collect();
    let set_size = {
        let accesses = accesses.setter();
        Callback::from(move |index: usize| accesses.set(index + 2))
    };
    // Stepping a program changes the page's model, which must not change the question.
    let keep_pair = {
        let pair = pair.clone();
        settle.reform(move |_: MouseEvent| pair.clone())
    };
    let card = |shown: &Comparison, side: usize| {
        let difference = shown.found.differences[side].as_ref();
        let showing = difference.map(|found| Showing {
            source: Some(found.source.clone()),
            model: Some(pair[side].clone()),
            run: found.run.clone(),
        });
        html! {
            <li class="card" data-testid="direction" onclick={&keep_pair}>
                <p>{&shown.directions[side]}</p>
                {showing.map(|showing| showing.button("Step it", &props.dispatch))}
                if let Some(found) = difference {
                    <pre class="wide" tabindex="0">{found.source.trim()}</pre>
                }
            </li>
        }
    };
    let content = html! {
        <>
            <div class="pair">{side(0, "First model")}<span class="soft">{"and"}</span>{side(1, "Second model")}</div>
            <div class="pair">
                {menu("Size of the programs", sizes, Some(*accesses - 2), set_size)}
                <DialogButton label="Map of all models" title="The built-in models, weaker above stronger">
                    <ModelMap dispatch={&props.dispatch} />
                </DialogButton>
            </div>
            if let Some(shown) = shown {
                {answer("", &shown.sentence)}
                if shown.found.smallest().is_some() {
                    <ul class="cards">{for [0, 1].map(|side| card(shown, side))}</ul>
                }
            }
            if is_one_sided { {progress(&thorough)} }
        </>
    };
    section("comparison", "How two models differ", &quick, content)
}

fn comparison(found: Option<&Found>) -> Option<&Comparison> {
    if let Some(Found::Comparison(comparison)) = found { Some(comparison) } else { None }
}

/// The page's model against the default one, or against SC if it is the default.
fn first_pair(model: &NamedModel) -> [NamedModel; 2] {
    let usual = models::default_for(Dialect::Native);
    [model.clone(), if model.model == usual.model { NamedModel::of(Model::SC) } else { usual.clone() }]
}

fn menu(label: &'static str, options: Vec<String>, chosen: Option<usize>, choose: Callback<usize>) -> Html {
    let option = |(index, text): (usize, String)| html! { <option selected={Some(index) == chosen}>{text}</option> };
    let onchange = choose
        .reform(|event: Event| event.target_unchecked_into::<HtmlSelectElement>().selected_index().max(0) as usize);
    html! {
        <select class="button" aria-label={label} {onchange}>{for options.into_iter().enumerate().map(option)}</select>
    }
}
