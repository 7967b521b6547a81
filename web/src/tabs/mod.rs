//! The tabs under the verdict. A new one is a component that takes [`TabProps`], and a line in [`ALL`].

mod graph;
mod models;
mod outcomes;
mod questions;

use std::rc::Rc;

use fencepost_answers::models::NamedModel;
use fencepost_core::Run;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use self::questions::{Chosen, compare, fix, races, segments, table, use_kept_choices, why};
use crate::jobs::explore::Explore;
use crate::state::{Action, Dispatch, Subject};
use crate::worker::JobHandle;

/// The first is open unless a link says otherwise.
pub static ALL: &[Tab] = &[
    Tab::new("outcomes", "Outcomes", |props| html! { <outcomes::Outcomes ..props /> }),
    Tab::new("graph", "Graph", |props| html! { <graph::GraphTab ..props /> }),
    Tab::new("models", "Models", |props| html! { <models::Models ..props /> }).within("models", "All models"),
    Tab::new("rules", "Models", |props| html! { <table::Table ..props /> }).within("models", "Edit the rules"),
    Tab::new("compare", "Models", |props| html! { <compare::Compare ..props /> }).within("models", "Compare"),
    Tab::new("why", "Why", |props| html! { <why::Why ..props /> }),
    Tab::new("races", "Races", |props| html! { <races::Races ..props /> }),
    Tab::new("fix", "Fix", |props| html! { <fix::FixTab ..props /> }),
];

/// A tab, or one of a tab's several views.
pub struct Tab {
    /// What a link calls it, for ever.
    pub name: &'static str,
    title: &'static str,
    /// The name of the tab that it is a view of, which may be its own.
    parent: &'static str,
    /// What it is called among that tab's views.
    subtitle: &'static str,
    view: fn(TabProps) -> Html,
}

impl Tab {
    const fn new(name: &'static str, title: &'static str, view: fn(TabProps) -> Html) -> Tab {
        Tab { name, title, parent: name, subtitle: "", view }
    }

    const fn within(self, parent: &'static str, subtitle: &'static str) -> Tab {
        Tab { parent, subtitle, ..self }
    }
}

fn top_level() -> Vec<&'static Tab> {
    ALL.iter().filter(|tab| tab.parent == tab.name).collect()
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
    let choices = use_kept_choices(answers.as_ref().map(|answers| &answers.model));
    let button = |tab: &'static Tab| {
        let is_open = tab.name == open.parent;
        html! {
            <button role="tab" id={format!("tab-{}", tab.name)} aria-selected={is_open.to_string()}
                aria-controls="tab-panel"
                tabindex={if is_open { "0" } else { "-1" }} onclick={dispatch.reform(move |_| Action::OpenTab(tab))}>
                {tab.title}
            </button>
        }
    };
    let index = top_level().iter().position(|tab| tab.name == open.parent).unwrap_or(0);
    let views: Vec<_> = ALL.iter().filter(|tab| tab.parent == open.parent).map(|tab| (tab, tab.subtitle)).collect();
    html! {
        <div class="tabs">
            <div role="tablist" onkeydown={move |event| { follow_arrow(&event, index); }}>
                {for top_level().into_iter().map(button)}
            </div>
            if views.len() > 1 {
                <div class="toolbar views">
                    {segments(open.title, &views, *open, &dispatch.reform(Action::OpenTab))}
                </div>
            }
            <div role="tabpanel" id="tab-panel" aria-labelledby={format!("tab-{}", open.parent)} tabindex="0">
                <ContextProvider<Chosen> context={choices}>
                    {answers.clone().map_or_else(|| html! {
                        <p class="empty">{"Answers follow as soon as the program can be run."}</p>
                    }, open.view)}
                </ContextProvider<Chosen>>
            </div>
        </div>
    }
}

fn element(id: &str) -> Option<HtmlElement> {
    gloo::utils::document().get_element_by_id(id).map(JsCast::unchecked_into)
}

fn focus_panel() {
    element("tab-panel").iter().for_each(|panel| drop(panel.focus()));
}

fn follow_arrow(event: &KeyboardEvent, index: usize) -> Option<()> {
    let tabs = top_level();
    let next = match event.key().as_str() {
        "ArrowLeft" => index + tabs.len() - 1,
        "ArrowRight" => index + 1,
        "Home" => 0,
        "End" => tabs.len() - 1,
        _ => return None,
    };
    event.prevent_default();
    let button = element(&format!("tab-{}", tabs[next % tabs.len()].name))?;
    button.click();
    button.focus().ok()
}
