//! The bundled programs, grouped, with a box that narrows them down.

use fencepost_answers::examples::{self, Example};
use fencepost_answers::models;
use yew::prelude::*;

use super::typed;
use crate::components::StateProps;
use crate::state::Action;
use crate::widgets::close_dialog;
use crate::words::count;

#[component]
pub fn Gallery(StateProps { state, dispatch }: &StateProps) -> Html {
    let query = use_state(String::new);
    let found: Vec<&'static Example> = examples::all().iter().filter(|example| matches(example, &query)).collect();
    let dispatch = dispatch.clone();
    let choose = Callback::from(move |example| {
        close_dialog();
        dispatch.emit(Action::ChooseExample(example));
    });
    let best = found.iter().find(|example| example.name.eq_ignore_ascii_case(query.trim())).or(found.first()).copied();
    let choose_best = choose.clone();
    let on_enter = move |event: KeyboardEvent| {
        if let Some(example) = best.filter(|_| event.key() == "Enter") {
            // The same press would otherwise go on to the button that gets the focus back, and open this again.
            event.prevent_default();
            choose_best.emit(example);
        }
    };
    let current = state.example();
    let card = |&example: &&'static Example| {
        html! {
            <li>
                <button aria-current={(current == Some(example)).then_some("true")}
                    onclick={choose.reform(move |_| example)}>
                    <b>{example.name}</b><span>{example.about}</span><small>{allowed_on(example)}</small>
                </button>
            </li>
        }
    };
    html! {
        <>
            <div class="actions">
                <input class="field" type="search" aria-label="Search the examples"
                    placeholder="A name, an idea or a model" onkeydown={on_enter}
                    oninput={typed(&query)} />
                <span class="soft" role="status">{count(found.len(), "program")}</span>
            </div>
            <div class="shelves">
                for group in found.chunk_by(|one, other| one.group == other.group) {
                    <section><h3 class="heading">{group[0].group}</h3><ul>{for group.iter().map(card)}</ul></section>
                }
                if found.is_empty() { <p class="empty">{"No example has all of those words."}</p> }
            </div>
        </>
    }
}

/// Each word of the query is in the example's words, or names a model that allows it.
fn matches(example: &Example, query: &str) -> bool {
    let words = format!("{} {} {}", example.name, example.group, example.about).to_ascii_lowercase();
    let is_found = |word: &str| words.contains(word) || example.allowed_on().any(|model| model == word);
    query.to_ascii_lowercase().split_whitespace().all(is_found)
}

/// The models that allow it, by whichever list is the shorter.
fn allowed_on(example: &Example) -> String {
    let (allowing, others): (Vec<_>, Vec<_>) =
        models::names().partition(|&name| example.allowed_on().any(|model| model == name));
    match (allowing.len(), others.len()) {
        (0, _) => "Allowed on no model".to_owned(),
        (_, 0) => "Allowed on every model".to_owned(),
        (some, more) if some <= more => format!("Allowed on {}", allowing.join(", ")),
        _ => format!("Allowed on every model but {}", others.join(", ")),
    }
}
