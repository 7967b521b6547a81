//! Pages of a long list, so that the page only ever holds a few of the worker's rows.

use std::ops::Range;

use yew::prelude::*;

use super::Icon;
use crate::words::number;

pub struct Pager {
    /// The items on the open page. It may run past the end of the list.
    pub range: Range<usize>,
    total: usize,
    turn: Callback<usize>,
}

/// The open page of `total` items.
#[hook]
pub fn use_pager(total: usize, size: usize) -> Pager {
    let page = use_state(|| 0);
    let start = size * (*page).min(total.saturating_sub(1) / size);
    Pager { range: start..start + size, total, turn: Callback::from(move |to| page.set(to)) }
}

impl Pager {
    /// Its buttons; nothing if all fits on one page.
    pub fn view(&self) -> Html {
        let size = self.range.len();
        let page = self.range.start / size;
        let last = self.total.saturating_sub(1) / size;
        let button =
            |icon: Icon, label, to: usize| icon.button(label, "quiet small", to != page, self.turn.reform(move |_| to));
        html! {
            if last > 0 {
                <div class="pager">
                    {button(Icon::RESTART, "First page", 0)}
                    {button(Icon::BACK, "Previous page", page.saturating_sub(1))}
                    <span>
                        {format!("{}–{} of {}", number(self.range.start + 1),
                            number(self.range.end.min(self.total)), number(self.total))}
                    </span>
                    {button(Icon::FORWARD, "Next page", last.min(page + 1))}
                    {button(Icon::END, "Last page", last)}
                </div>
            }
        }
    }
}
