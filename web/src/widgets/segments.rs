//! A row of buttons, one of them pressed.

use yew::prelude::*;

/// A choice of one among a few, as a row of buttons.
pub fn segments<T: Copy + PartialEq + 'static>(
    label: &'static str,
    options: &[(T, &'static str)],
    chosen: T,
    choose: &Callback<T>,
) -> Html {
    let button = |&(option, text): &(T, &'static str)| {
        html! {
            <button aria-pressed={(option == chosen).to_string()} onclick={choose.reform(move |_| option)}>
                {text}
            </button>
        }
    };
    html! { <div class="segments" role="group" aria-label={label}>{for options.iter().map(button)}</div> }
}
