//! Line icons on a 16 × 16 grid. Each is decoration: its button has the words.

use yew::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub struct Icon(&'static str);

impl Icon {
    pub const BACK: Icon = Icon("M10 3.5 5.5 8l4.5 4.5");
    pub const CHEVRON: Icon = Icon("m4.5 6.5 3.5 3.5 3.5-3.5");
    pub const CLOSE: Icon = Icon("m4 4 8 8m0-8-8 8");
    pub const DICE: Icon = Icon(
        "M4.5 2h7A2.5 2.5 0 0 1 14 4.5v7a2.5 2.5 0 0 1-2.5 2.5h-7A2.5 2.5 0 0 1 2 11.5v-7A2.5 2.5 0 0 1 4.5 2Zm.8 3.3h.1M8 8h.1m2.6 2.7h.1",
    );
    pub const END: Icon = Icon("M12 3.5v9m-8-9L8.5 8 4 12.5");
    pub const ENVELOPE: Icon = Icon("M2 4h12v8.5H2Zm0 0 6 5 6-5");
    pub const EXPAND: Icon = Icon("M2.5 6V2.5H6m4 0h3.5V6m0 4v3.5H10m-4 0H2.5V10");
    pub const FORWARD: Icon = Icon("M6 3.5 10.5 8 6 12.5");
    pub const LINK: Icon =
        Icon("m6.2 9.8 3.6-3.6M7.3 4.2l1-1a3.2 3.2 0 0 1 4.5 4.5l-1 1M8.7 11.8l-1 1a3.2 3.2 0 0 1-4.5-4.5l1-1");
    pub const OPEN_ENVELOPE: Icon = Icon("M2 6.5 8 2l6 4.5V14H2Zm0 0 6 4.5 6-4.5");
    pub const PAUSE: Icon = Icon("M5.5 3.5v9m5-9v9");
    pub const PLAY: Icon = Icon("M5 3v10l8-5Z");
    pub const RESTART: Icon = Icon("M4 3.5v9m8-9L7.5 8l4.5 4.5");
    pub const TICK: Icon = Icon("m3.5 8.5 3 3 6-7");
    pub const WAIT: Icon = Icon("M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11ZM8 5v3l2 1.5");

    pub fn view(self) -> Html {
        html! { <svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d={self.0} /></svg> }
    }

    /// A button that shows only this icon. It keeps the focus while it cannot be used.
    pub fn button(
        self,
        label: &'static str,
        class: &'static str,
        enabled: bool,
        onclick: Callback<MouseEvent>,
    ) -> Html {
        html! {
            <button class={classes!("button", "square", class)} aria-label={label} data-tip={label}
                aria-disabled={(!enabled).then_some("true")} onclick={enabled.then_some(onclick)}>
                {self.view()}
            </button>
        }
    }
}
