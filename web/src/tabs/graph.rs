//! The execution graph of the run so far, with a switch for each relation.

use std::rc::Rc;

use fencepost_core::Run;
use fencepost_core::execution::Relation;
use fencepost_figures::{GraphOptions, Pen, meaning};
use yew::prelude::*;

use super::TabProps;
use crate::pointing::use_pointing;
use crate::widgets::{DialogButton, figure_exports, figure_view};

/// A graph of more events than this is too large to read, and slow to lay out.
pub const MOST_EVENTS: usize = 250;

#[component]
pub fn GraphTab(props: &TabProps) -> Html {
    let hidden = use_state(Vec::new);
    let pointing = use_pointing();
    let execution = use_memo(props.run.clone(), Run::execution);
    let is_too_large = execution.events().count() > MOST_EVENTS;
    let figure = use_memo((props.run.clone(), (*hidden).clone()), |(run, hidden)| {
        let mut options = GraphOptions::default();
        options.hidden.clone_from(hidden);
        if is_too_large { Default::default() } else { fencepost_figures::graph(run, &options) }
    });
    if is_too_large {
        return html! {
            <p class="empty">
                {format!("The graph is drawn for up to {MOST_EVENTS} events. Go back along the timeline to see it.")}
            </p>
        };
    }
    let program = &props.subject.program;
    let drawn = figure_view(&figure, program, &execution, pointing);
    let saved = Rc::clone(&figure);
    html! {
        <div class="graph">
            <div class="toolbar relations" role="group" aria-label="Relations to draw">
                {for Relation::ALL.map(|relation| switch(relation, &hidden))}
            </div>
            if figure.nodes.is_empty() {
                <p class="empty">{"Take a step, and the graph grows with the run."}</p>
            } else {
                {drawn.clone()}
                if figure.edges.iter().any(|edge| edge.highlighted) {
                    <p class="footnote" data-testid="cycle">
                        <mark>{"A cycle"}</mark>
                        {" shows that no interleaving gives this run."}
                    </p>
                }
                if !execution.races.is_empty() {
                    <p class="footnote" data-testid="race">
                        {"The marked accesses race: no path of po and sw edges leads from one to the other, \
                          so neither happens before the other."}
                    </p>
                }
                if execution.release_sequence.is_some() {
                    <p class="footnote">{"In the standard's words, po is “sequenced before” and co the modification order."}</p>
                }
                <div class="toolbar">
                    {figure_exports(program, "graph", Callback::from(move |()| (*saved).clone()))}
                    <DialogButton class="quiet small" label="Enlarge" title="Execution graph">{drawn}</DialogButton>
                </div>
            }
        </div>
    }
}

fn switch(relation: Relation, hidden: &UseStateHandle<Vec<Relation>>) -> Html {
    let is_shown = !hidden.contains(&relation);
    let hidden = hidden.clone();
    let onclick = move |_| {
        hidden.set(Relation::ALL.into_iter().filter(|&other| hidden.contains(&other) != (other == relation)).collect())
    };
    html! {
        <button class={classes!("edge", relation.name())} aria-pressed={is_shown.to_string()}
            data-tip={meaning(relation)} {onclick}>
            <svg viewBox="0 0 16 4" aria-hidden="true">
                <path class="line" d="M0 2h16" stroke-dasharray={Pen::of(relation).dash_array()} />
            </svg>
            {relation.name()}
        </button>
    }
}
