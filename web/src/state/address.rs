//! Keeps the address bar in step with the state, so that Back and reload lose nothing.

use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use gloo::utils::{history, window};
use wasm_bindgen::JsValue;
use yew::prelude::*;

use super::{Action, Dispatch, State};
use crate::host::now;

/// Browsers refuse more than about a hundred writes to the history in this many milliseconds.
const PERIOD: f64 = 10_000.0;
/// How many of those are made at once. Any more wait for a pause.
const PROMPT_WRITES: u32 = 60;
const PAUSE: u32 = 300;

#[derive(Default)]
struct Writer {
    /// The fragment for the state that the address stands for; none just after the address was opened.
    fragment: Option<String>,
    visits: u32,
    period_start: f64,
    writes: u32,
    delayed: Option<Timeout>,
}

impl Writer {
    fn write(&mut self, fragment: String, visits: u32) {
        let is_visit = std::mem::replace(&mut self.visits, visits) != visits;
        // An address that has just been opened stays as it was written, until something changes.
        if self.fragment.replace(fragment.clone()).is_none_or(|last| last == fragment) {
            return;
        }
        if now() > self.period_start + PERIOD {
            self.period_start = now();
            self.writes = 0;
        }
        self.writes += 1;
        self.delayed = None;
        let replace = |fragment: &str| drop(history().replace_state_with_url(&JsValue::NULL, "", Some(fragment)));
        // Only a visit gets an entry of its own, or Back would go through every keystroke.
        if is_visit {
            history().push_state_with_url(&JsValue::NULL, "", Some(&fragment)).ok();
        } else if self.writes <= PROMPT_WRITES {
            replace(&fragment);
        } else {
            self.delayed = Some(Timeout::new(PAUSE, move || replace(&fragment)));
        }
    }
}

/// The fragment in the address bar.
pub fn current_link() -> String {
    window().location().hash().unwrap_or_default()
}

/// Writes each change to the address, and opens the address when the person changes it.
#[hook]
pub fn use_address(state: &State, dispatch: &Dispatch) {
    let writer = use_mut_ref(Writer::default);
    let opener = writer.clone();
    let first = use_memo((), |()| current_link());
    use_effect_with(dispatch.clone(), move |dispatch| {
        // The address may have changed between the first drawing and now.
        if *first != current_link() {
            dispatch.emit(Action::OpenLink(current_link()));
        }
        let dispatch = dispatch.clone();
        let listener = EventListener::new(&window(), "popstate", move |_| {
            let mut writer = opener.borrow_mut();
            writer.fragment = None;
            writer.delayed = None;
            drop(writer);
            dispatch.emit(Action::OpenLink(current_link()));
        });
        move || drop(listener)
    });
    use_effect_with(state.clone(), move |state| writer.borrow_mut().write(state.fragment(), state.visits));
}
