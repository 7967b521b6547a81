//! The tabs under the verdict. A new one is a component that takes [`TabProps`], and a line in [`ALL`].

mod graph;
mod models;
mod outcomes;

use std::rc::Rc;

use fencepost_core::Run;
use fencepost_syntax::models::NamedModel;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use crate::jobs::explore::Explore;
use crate::state::{Action, Dispatch, Subject};
use crate::worker::JobHandle;

/// The first is open unless a link says otherwise.
pub static ALL: &[Tab] = &[
    Tab { name: "outcomes", title: "Outcomes", view: |props| html! { <outcomes::Outcomes ..props /> } },
    Tab { name: "graph", title: "Graph", view: |props| html! { <graph::GraphTab ..props /> } },
    Tab { name: "models", title: "Models", view: |props| html! { <models::Models ..props /> } },
];

pub struct Tab {
    /// What a link calls it, for ever.
    pub name: &'static str,
    title: &'static str,
    view: fn(TabProps) -> Html,
}

impl PartialEq for Tab {
    fn eq(&self, other: &Tab) -> bool {
        self.name == other.name
    }
}

pub fn named(name: &str) -> Option<&'static Tab> {
    ALL.iter().find(|tab| tab.name == name)
}

/// What every tab is given. Only the open tab exists, so its jobs end when it closes.
#[derive(Clone, PartialEq, Properties)]
pub struct TabProps {
    pub subject: Rc<Subject>,
    pub model: NamedModel,
    pub run: Run,
    /// The search of the subject, which goes on whichever tab is open.
    pub exploration: JobHandle<Explore>,
    pub dispatch: Dispatch,
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub open: &'static Tab,
    /// None while the program has an error.
    pub answers: Option<TabProps>,
    pub dispatch: Dispatch,
}

#[component]
pub fn Tabs(Props { open, answers, dispatch }: &Props) -> Html {
    let button = |tab: &'static Tab| {
        html! {
            <button role="tab" id={format!("tab-{}", tab.name)} aria-selected={(tab == *open).to_string()}
                aria-controls="tab-panel"
                tabindex={if tab == *open { "0" } else { "-1" }}
                onclick={dispatch.reform(move |_| Action::OpenTab(tab))}>
                {tab.title}
            </button>
        }
    };
    let index = ALL.iter().position(|tab| tab == *open).unwrap_or(0);
    html! {
        <div class="tabs">
            <div role="tablist" onkeydown={move |event| { follow_arrow(&event, index); }}>
                {for ALL.iter().map(button)}
            </div>
            <div role="tabpanel" id="tab-panel" aria-labelledby={format!("tab-{}", open.name)} tabindex="0">
                {answers.clone().map_or_else(|| html! { <p class="empty">{"Answers follow as soon as the program can be run."}</p> }, open.view)}
            </div>
        </div>
    }
}

fn follow_arrow(event: &KeyboardEvent, index: usize) -> Option<()> {
    let next = match event.key().as_str() {
        "ArrowLeft" => index + ALL.len() - 1,
        "ArrowRight" => index + 1,
        "Home" => 0,
        "End" => ALL.len() - 1,
        _ => return None,
    };
    event.prevent_default();
    let button: HtmlElement =
        gloo::utils::document().get_element_by_id(&format!("tab-{}", ALL[next % ALL.len()].name))?.unchecked_into();
    button.click();
    button.focus().ok()
}
