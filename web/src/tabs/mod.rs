//! The tabs under the verdict. Each is a component that takes [`TabProps`].

mod graph;
mod models;
mod outcomes;
mod questions;

use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use self::questions::{Chosen, compare, fix, races, segments, table, use_kept_choices, why};
use crate::parts::{self, Part, use_parts};
use crate::state::{Action, Dispatch, Tab, TabProps};

/// The parts of the page that a tab needs.
fn parts_of(tab: Tab) -> Vec<Part> {
    match tab {
        Tab::Outcomes => Vec::new(),
        Tab::Graph => vec![parts::GRAPH],
        _ => parts::analyses(),
    }
}

fn view(tab: Tab, props: TabProps) -> Html {
    match tab {
        Tab::Outcomes => html! { <outcomes::Outcomes ..props /> },
        Tab::Graph => graph_view(props),
        _ => analysis_view(tab, props),
    }
}

#[inline(never)] // The page is cut here.
fn graph_view(props: TabProps) -> Html {
    html! { <graph::GraphTab ..props /> }
}

#[inline(never)] // The page is cut here.
fn analysis_view(tab: Tab, props: TabProps) -> Html {
    match tab {
        Tab::Outcomes | Tab::Graph => Html::default(),
        Tab::Models => html! { <models::Models ..props /> },
        Tab::Rules => html! { <table::Table ..props /> },
        Tab::Compare => html! { <compare::Compare ..props /> },
        Tab::Why => html! { <why::Why ..props /> },
        Tab::Races => html! { <races::Races ..props /> },
        Tab::Fix => html! { <fix::FixTab ..props /> },
    }
}

/// The row of tabs, each with its title.
const ROW: [(Tab, &str); 6] = [
    (Tab::Outcomes, "Outcomes"),
    (Tab::Graph, "Graph"),
    (Tab::Models, "Models"),
    (Tab::Why, "Why"),
    (Tab::Races, "Races"),
    (Tab::Fix, "Fix"),
];

/// The views of the Models tab.
const MODEL_VIEWS: [(Tab, &str); 3] =
    [(Tab::Models, "All models"), (Tab::Rules, "Edit the rules"), (Tab::Compare, "Compare")];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub open: Tab,
    /// None while the program has an error.
    pub answers: Option<TabProps>,
    pub dispatch: Dispatch,
}

#[component]
pub fn Tabs(Props { open, answers, dispatch }: &Props) -> Html {
    let choices = use_kept_choices(answers.as_ref().map(|answers| &answers.model));
    let fetch = use_parts(parts_of(*open));
    let has_views = MODEL_VIEWS.iter().any(|(view, _)| view == open);
    let selected = if has_views { Tab::Models } else { *open };
    let button = |(tab, title): (Tab, &'static str)| {
        let is_open = tab == selected;
        html! {
            <button role="tab" id={format!("tab-{}", tab.name())} aria-selected={is_open.to_string()}
                aria-controls="tab-panel"
                tabindex={if is_open { "0" } else { "-1" }} onclick={dispatch.reform(move |_| Action::OpenTab(tab))}>
                {title}
            </button>
        }
    };
    let index = ROW.iter().position(|&(tab, _)| tab == selected).unwrap_or(0);
    html! {
        <div class="tabs">
            <div role="tablist" onkeydown={move |event| { follow_arrow(&event, index); }}>
                {for ROW.into_iter().map(button)}
            </div>
            if has_views {
                <div class="toolbar views">
                    {segments("Models", &MODEL_VIEWS, *open, &dispatch.reform(Action::OpenTab))}
                </div>
            }
            <div role="tabpanel" id="tab-panel" aria-labelledby={format!("tab-{}", selected.name())} tabindex="0">
                <ContextProvider<Chosen> context={choices}>
                    {answers.clone().map_or_else(|| html! {
                        <p class="empty">{"Answers follow as soon as the program can be run."}</p>
                    }, |props| fetch.show(|| view(*open, props)))}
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
    let next = match event.key().as_str() {
        "ArrowLeft" => index + ROW.len() - 1,
        "ArrowRight" => index + 1,
        "Home" => 0,
        "End" => ROW.len() - 1,
        _ => return None,
    };
    event.prevent_default();
    let button = element(&format!("tab-{}", ROW[next % ROW.len()].0.name()))?;
    button.click();
    button.focus().ok()
}
