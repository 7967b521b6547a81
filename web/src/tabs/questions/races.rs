//! Race freedom and the barrier condition, each with the run that breaks it.

use fencepost_answers::models::NamedModel;
use fencepost_answers::races::Answer;
use fencepost_core::analysis::races::{Access, Race, Stretch, Verdict};
use fencepost_core::{Model, Run, Step};
use fencepost_figures::GraphOptions;
use yew::prelude::*;

use super::{Showing, answer, found, section};
use crate::findings::{Finding, use_marking};
use crate::jobs::Setup;
use crate::jobs::ask::{Ask, Found};
use crate::pointing::use_pointing;
use crate::tabs::TabProps;
use crate::tabs::graph::MOST_EVENTS;
use crate::widgets::{DialogButton, figure_view};
use crate::words::{model_title, quoted};
use crate::worker::use_job;

#[component]
pub fn Races(props: &TabProps) -> Html {
    // Only a language's model changes the question, so a change to any other asks nothing anew.
    let Setup { source, model } = props.subject.setup.clone();
    let model = if model.descriptor().is_language { model } else { Model::SC };
    let job = use_job(Some(Ask::Races(Setup { source, model })));
    let races = if let Some(Found::Races(races)) = found(&job) { Some(races) } else { None };
    let race = races.and_then(|races| races.race.verdict.violation());
    use_marking(
        race.iter()
            .flat_map(|Race { accesses: [one, other], .. }| [finding(one, other), finding(other, one)])
            .collect(),
    );
    let Some(races) = races else { return section("races", "Data races", &job, Html::default()) };

    let racing = race.map(|Race { accesses, model, run }| {
        html! { <MarkedRun tab={props.clone()} model={*model} run={run.clone()} accesses={accesses.to_vec()} /> }
    });
    let stretch = races.barrier.verdict.violation().map(|Stretch { races, run, start }| {
        html! {
            <>
                <p class="soft">{format!("The stretch is steps {} to {} of this run.", start + 1, run.len())}</p>
                <MarkedRun tab={props.clone()} model={Model::SC} run={run.clone()} accesses={races.concat()} />
            </>
        }
    });
    html! {
        <>
            {section("races", "Data races", &job, verdict(&races.race, racing))}
            {section("barrier", "The barrier condition", &job, verdict(&races.barrier, stretch))}
        </>
    }
}

fn finding(access: &Access, other: &Access) -> Finding {
    Finding::at(&access.site, format!("Races with line {}", other.site.line))
}

fn verdict<T>(found: &Answer<T>, run: Option<Html>) -> Html {
    let tone = match found.verdict {
        Verdict::Holds(_) => "good",
        Verdict::Violated(_) => "warn",
        Verdict::Unknown(_) => "",
    };
    html! { <>{answer(tone, &found.sentence)}<p class="soft">{quoted(&found.guarantee)}</p>{run}</> }
}

#[derive(PartialEq, Properties)]
struct MarkedRunProps {
    tab: TabProps,
    model: Model,
    run: Vec<Step>,
    accesses: Vec<Access>,
}

/// The happens-before graph of a run, with some accesses marked.
#[component]
fn MarkedRun(MarkedRunProps { tab, model, run: steps, accesses }: &MarkedRunProps) -> Html {
    let pointing = use_pointing();
    let drawn = use_memo((tab.subject.clone(), *model, steps.clone()), |(subject, model, steps)| {
        let mut run = Run::new(&subject.written, *model);
        let options =
            GraphOptions { marked: accesses.iter().map(|access| access.event).collect(), ..GraphOptions::default() };
        (steps.len() <= MOST_EVENTS && run.replay(steps).is_ok())
            .then(|| (fencepost_figures::graph(&run, &options), run.execution(), run))
    });
    let named = NamedModel::of(*model);
    let label = format!("Show me, on {}", model_title(&named));
    let showing = Showing { model: Some(named), ..Showing::of(steps) };
    let graph =
        Option::as_ref(&drawn).map(|(figure, execution, run)| figure_view(figure, run.program(), execution, pointing));
    html! {
        <>
            {graph.clone()}
            <div class="actions">
                {showing.button(&label, &tab.dispatch)}
                if let Some(graph) = graph {
                    <DialogButton class="quiet small" label="Enlarge" title="The accesses that conflict">
                        {graph}
                    </DialogButton>
                }
            </div>
        </>
    }
}
