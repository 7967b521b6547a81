//! Saying which final states are expected: whatever SC allows, or those that are ticked.

use fencepost_core::{Program, Value};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::{Choices, segments, use_choices};
use crate::jobs::explore::{Answer, Filter, Question};
use crate::tabs::TabProps;
use crate::words::final_state;
use crate::worker::use_answer;

/// How many of the model's final states are offered for ticking.
const MOST_OFFERED: usize = 64;

/// Ticks last through an edit, for as long as final states mean the same.
fn shape(program: &Program) -> Vec<String> {
    let observed = program.observed.iter().map(|&observed| program.observed_name(observed));
    observed.chain(program.objects.iter().map(|object| object.name.clone())).collect()
}

/// The final states that are ticked; none for whatever SC allows.
pub fn ticked(choices: &Choices, program: &Program) -> Option<Vec<Vec<Value>>> {
    choices.ticked.clone().filter(|(names, _)| *names == shape(program)).map(|(_, states)| states)
}

#[component]
pub fn Ticks(props: &TabProps) -> Html {
    let program = &props.subject.program;
    let choices = use_choices();
    let entry = use_node_ref();
    let is_misread = use_state(|| false);
    let rows = match use_answer(&props.exploration, Question::Rows { filter: Filter::All, skip: 0, take: MOST_OFFERED })
    {
        Some((_, Answer::Rows(rows))) => rows,
        _ => Vec::new(),
    };
    let set = {
        let choices = choices.clone();
        let shape = shape(program);
        Callback::from(move |states: Option<_>| {
            choices.set(Choices { ticked: states.map(|states| (shape.clone(), states)), ..Choices::clone(&choices) })
        })
    };
    let states = ticked(&choices, program);
    let on_sc: Vec<_> = rows.iter().filter(|row| row.on_sc == Some(true)).map(|row| row.values.clone()).collect();
    let choose = set.reform(move |by_hand: bool| by_hand.then(|| on_sc.clone()));
    let switch =
        segments("What you expect", &[(false, "Whatever SC allows"), (true, "What I tick")], states.is_some(), &choose);
    let Some(states) = states else { return switch };

    let mut offered: Vec<Vec<Value>> = rows.into_iter().map(|row| row.values).collect();
    offered.extend(states.iter().filter(|state| !offered.contains(state)).cloned().collect::<Vec<_>>());
    let tick = |values: Vec<Value>| {
        let is_ticked = states.contains(&values);
        let text = final_state(program, &values);
        let others = states.iter().filter(|&state| *state != values).cloned();
        let toggled: Vec<_> = others.chain((!is_ticked).then(|| values.clone())).collect();
        html! {
            <li>
                <label>
                    <input type="checkbox" checked={is_ticked} onchange={set.reform(move |_| Some(toggled.clone()))} />
                    <code>{text}</code>
                </label>
            </li>
        }
    };
    let onsubmit = {
        let entry = entry.clone();
        let program = program.clone();
        let states = states.clone();
        let set = set.clone();
        let is_misread = is_misread.setter();
        move |event: SubmitEvent| {
            event.prevent_default();
            let Some(entry) = entry.cast::<HtmlInputElement>() else { return };
            let state = read_state(&program, &entry.value());
            is_misread.set(state.is_none());
            if let Some(state) = state {
                set.emit(Some(states.iter().filter(|&other| *other != state).chain([&state]).cloned().collect()));
                entry.set_value("");
            }
        }
    };
    let example = final_state(program, &vec![Value::ZERO; program.observed.len()]);
    html! {
        <>
            {switch}
            <ul class="ticks">{for offered.into_iter().map(tick)}</ul>
            <form class="actions" {onsubmit}>
                <input ref={entry} class="field" aria-label="Another final state" placeholder={example.clone()}
                    spellcheck="false" autocapitalize="off" />
                <button class="button">{"Expect it too"}</button>
            </form>
            if *is_misread { <p role="alert">{format!("Give a value for each part, in this order: {example}")}</p> }
        </>
    }
}

/// A final state as it is listed, `r1=0 r2=&x`, or its values alone.
fn read_state(program: &Program, text: &str) -> Option<Vec<Value>> {
    let value = |(word, &observed): (&str, _)| {
        let (name, value) = word.split_once('=').unwrap_or(("", word));
        let is_named_rightly =
            ["", &program.observed_name(observed), &crate::words::observed_name(program, observed)].contains(&name);
        let address = || {
            let object = program.objects.iter().position(|object| Some(&*object.name) == value.strip_prefix('&'))?;
            Some(Value::Address { object: object as u16, offset: 0 })
        };
        value.parse().ok().map(Value::Int).or_else(address).filter(|_| is_named_rightly)
    };
    let text = text.replace(" = ", "=");
    let words: Vec<&str> = text.split([' ', ',', ';']).filter(|word| !word.is_empty()).collect();
    (words.len() == program.observed.len()).then(|| words.into_iter().zip(&program.observed).map(value).collect())?
}
