//! Lessons, exercises and the ways of showing the page to others.
//!
//! `jobs::judge` marks the exercises. The lessons' text and the exercises' controls are in `web/js/guide`,
//! which is fetched only when one is opened.

mod gallery;
mod guide;
mod present;
mod share;

use web_sys::HtmlInputElement;
use yew::prelude::*;

pub use gallery::Gallery;
pub use guide::Guide;
pub use present::{EmbeddedBar, PresentBar, Revealed, use_presenting};
pub use share::Share;

/// Keeps what is typed into a box.
fn typed(text: &UseStateHandle<String>) -> Callback<InputEvent> {
    let text = text.setter();
    Callback::from(move |event: InputEvent| text.set(event.target_unchecked_into::<HtmlInputElement>().value()))
}
