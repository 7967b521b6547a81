//! Lessons, exercises and the ways of showing the page to others.
//!
//! The engine's part is here. The lessons' text and the exercises' controls are in `web/js/guide`,
//! which is fetched only when one is opened.

mod gallery;
mod guide;
mod judge;
mod present;
mod setting;
mod share;

use web_sys::HtmlInputElement;
use yew::prelude::*;

pub use gallery::Gallery;
pub use guide::Guide;
pub use present::{EmbeddedBar, PresentBar, Revealed, use_presenting};
pub use setting::{Exercise, Kind, Mode, Teach, Teaching};
pub use share::Share;

use crate::worker::{self, AnyTask};

/// Starts a job whose kind begins with "teaching".
pub fn start_job(_kind: &str, job: &[u8]) -> Result<Box<dyn AnyTask>, String> {
    worker::start::<judge::Judge>(job)
}

/// Keeps what is typed into a box.
fn typed(text: &UseStateHandle<String>) -> Callback<InputEvent> {
    let text = text.setter();
    Callback::from(move |event: InputEvent| text.set(event.target_unchecked_into::<HtmlInputElement>().value()))
}
