//! The keys that move through a run, and those of Present mode.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::document;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use crate::state::{Action, Dispatch, Mode, Move, Teach, Teaching};

/// Where every key has a meaning already.
const TYPING: &str =
    "textarea, select, dialog, [contenteditable], input:not([type=range], [type=checkbox], [type=radio])";
/// Where the arrows, Home and End have one.
const ARROWS: &str = "input[type=range], input[type=radio], [role=tablist]";
/// Where the space bar has one.
const SPACE: &str = "button, summary, [role=button], input:not([type=range])";

#[hook]
pub fn use_keys(teaching: &Teaching, dispatch: &Dispatch) {
    let is_revealed = (teaching.mode == Mode::Present).then_some(teaching.is_revealed);
    use_effect_with((dispatch.clone(), is_revealed), move |(dispatch, _)| {
        let dispatch = dispatch.clone();
        let listener = EventListener::new_with_options(
            &document(),
            "keydown",
            EventListenerOptions::enable_prevent_default(),
            move |event| {
                if let Some(action) = event.dyn_ref().and_then(|event| press(event, is_revealed)) {
                    event.prevent_default();
                    dispatch.emit(action);
                }
            },
        );
        move || drop(listener)
    });
}

/// `is_revealed` is none unless the page is being presented.
fn press(event: &KeyboardEvent, is_revealed: Option<bool>) -> Option<Action> {
    let target: Element = event.target_dyn_into()?;
    // A key is left to any control that has a use for it, and to the browser's shortcuts.
    let is_in = |selector| matches!(target.closest(selector), Ok(Some(_)));
    if event.ctrl_key() || event.meta_key() || event.alt_key() || event.default_prevented() || is_in(TYPING) {
        return None;
    }
    let key = event.key();
    is_revealed.and_then(|is_revealed| in_talk(&key, is_revealed)).or_else(|| movement(&key, is_in).map(Action::Move))
}

/// A clicker sends these keys, wherever the focus happens to be.
fn in_talk(key: &str, is_revealed: bool) -> Option<Action> {
    Some(Action::Teach(match key {
        "PageDown" | "ArrowRight" | "ArrowDown" => Teach::Next(Move::dice()),
        "PageUp" | "ArrowLeft" | "ArrowUp" => Teach::Previous,
        "o" | "O" | "." | "b" | "B" => Teach::Reveal(!is_revealed),
        "Escape" => Teach::Show(Mode::Whole),
        _ => return None,
    }))
}

fn movement(key: &str, is_in: impl Fn(&'static str) -> bool) -> Option<Move> {
    match key {
        " " if !is_in(SPACE) => Some(Move::PlayOrPause),
        "p" | "P" => Some(Move::PlayOrPause),
        "r" | "R" => Some(Move::Random(Move::dice())),
        "?" => {
            document().query_selector(".keys-button").ok()??.unchecked_into::<HtmlElement>().click();
            None
        }
        _ if is_in(ARROWS) => None,
        "ArrowLeft" => Some(Move::Back),
        "ArrowRight" => Some(Move::Forward),
        "Home" => Some(Move::Seek(0)),
        "End" => Some(Move::Seek(usize::MAX)),
        _ => None,
    }
}

/// The list of keys, for a person.
pub fn sheet() -> Html {
    const KEYS: [(&[&str], &str); 10] = [
        (&["Tab"], "Go to the next step's button, or any other control"),
        (&["Enter"], "Take that step"),
        (&["←", "→"], "Undo or redo a step"),
        (&["Home", "End"], "Go to the start or the end of the run"),
        (&["Space", "P"], "Play or pause"),
        (&["R"], "Take a random step"),
        (&["PgUp", "PgDn"], "Presenting: go back, or go on"),
        (&["O"], "Presenting: reveal or hide the outcomes"),
        (&["Esc"], "Stop presenting"),
        (&["?"], "Show this list"),
    ];
    let row = |(keys, meaning): &(&[&'static str], &'static str)| {
        html! { <><dt>{for keys.iter().map(|&key| html! { <kbd>{key}</kbd> })}</dt><dd>{*meaning}</dd></> }
    };
    html! { <dl class="keys">{for KEYS.iter().map(row)}</dl> }
}
