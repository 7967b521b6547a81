//! Small parts that panes, tabs and drawings share. None knows of the page's state.

mod dialog;
mod figure;
mod icon;
mod pager;
mod segments;

use fencepost_core::program::ThreadId;
use yew::prelude::*;

pub use dialog::{DialogButton, close_dialog};
pub use figure::{figure_exports, figure_view};
pub use icon::Icon;
pub use pager::use_pager;
pub use segments::segments;

pub fn logo() -> Html {
    html! {
        <svg class="logo" viewBox="4 4 24 24" aria-hidden="true">
            <path d="M4 14h24M4 22h24" />
            <path class="thread-0" d="M7 28V8l3-4 3 4v20z" />
            <path class="thread-1" d="M19 28V8l3-4 3 4v20z" />
        </svg>
    }
}

/// The class that sets `--thread`, `--thread-tint` and `--thread-line` to a thread's colour, or to grey.
pub fn thread_class(thread: Option<ThreadId>) -> &'static str {
    const CLASSES: [&str; 8] =
        ["thread-0", "thread-1", "thread-2", "thread-3", "thread-4", "thread-5", "thread-6", "thread-7"];
    thread.map_or("thread-none", |thread| CLASSES[usize::from(thread) % CLASSES.len()])
}
