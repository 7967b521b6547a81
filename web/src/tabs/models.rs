//! This program's final states against every model: a row for each model, a column for each state.

use fencepost_answers::models::NamedModel;
use fencepost_answers::portability::{self, HiddenOnX86};
use fencepost_answers::subject::Refusal;
use fencepost_core::Program;
use yew::prelude::*;

use super::TabProps;
use super::outcomes::{MOST_COLUMNS, asked_for_label, heading};
use super::questions::use_choices;
use crate::components::job_controls;
use crate::jobs::grid::{Column, Ending, Grid, Tally};
use crate::state::{Action, Tab};
use crate::widgets::use_pager;
use crate::words::{final_state, quoted, sentence};
use crate::worker::{Phase, use_answer, use_job};

/// How many final states a page holds.
const COLUMNS: usize = 8;

#[component]
pub fn Models(props: &TabProps) -> Html {
    let program = &props.subject.program;
    let models = use_choices().models();
    let job = use_job(Some(Grid {
        source: props.subject.setup.source.clone(),
        models: models.iter().map(|model| model.model).collect(),
    }));
    let pager = use_pager(job.report.as_ref().map_or(0, |report| report.outcomes), COLUMNS);
    let columns = use_answer(&job, pager.range.clone()).map(|(_, columns)| columns);
    let is_busy = job.phase == Phase::Running || columns.is_none();
    let columns = columns.unwrap_or_default();
    let tallies = job.report.as_ref().map_or(vec![Tally::default(); models.len()], |report| report.tallies.clone());
    let ended = tallies.iter().filter(|tally| tally.ending.is_some()).count();
    let row = |(index, (model, tally)): (usize, _)| Row { props, model, tally, bit: 1_u64 << index }.view(&columns);
    html! {
        <div class="grid" aria-busy={is_busy.to_string()}>
            if let Some(hidden) = job.report.as_ref().and_then(|report| report.hidden.as_ref()) {
                {why_not_on_x86(props, hidden)}
            }
            <div class="toolbar">
                if let Phase::Failed(cause) = &job.phase { <p>{cause}</p> }
                if job.phase == Phase::Done { <p class="soft">{"Press a dot to see its run."}</p> }
                {job_controls(&job, format!("{ended} of {} models", models.len()))}
                {pager.view()}
            </div>
            <div class="scroller" hidden={matches!(job.phase, Phase::Failed(_))}>
                <table>
                    <thead>{header(program, &columns)}</thead>
                    <tbody>{for models.iter().zip(&tallies).enumerate().map(row)}</tbody>
                </table>
            </div>
            <p class="footnote">
                <span>{"● can happen"}</span><span>{"– cannot"}</span>
                if tallies.iter().any(|tally| tally.ending != Some(Ending::Complete)) { <span>{"? unknown"}</span> }
                if columns.iter().any(|column| column.is_asked_for) {
                    <span class="asked">{asked_for_label(program).to_ascii_lowercase()}</span>
                }
            </p>
        </div>
    }
}

fn why_not_on_x86(props: &TabProps, hidden: &HiddenOnX86) -> Html {
    let dispatch = props.dispatch.clone();
    let ask_why = move |_| {
        dispatch.emit(Action::ChooseModel(portability::x86().clone()));
        dispatch.emit(Action::OpenTab(Tab::Why));
    };
    html! {
        <details class="portability" data-testid="portability" open=true>
            <summary>{"Why did I never see this on x86?"}</summary>
            <p>
                {hidden.explanation(&props.subject.program)}{" "}
                if hidden.is_reordering() { <button onclick={ask_why}>{"See what stops it"}</button> }
            </p>
        </details>
    }
}

fn header(program: &Program, columns: &[Column]) -> Html {
    let row = |(index, &observed)| {
        let value = |column: &Column| {
            html! {
                <th scope="col" class={classes!("value", column.is_asked_for.then_some("asked"))}>
                    {program.value_text(column.values[index])}
                </th>
            }
        };
        html! { <tr>{heading(program, observed, "row")}{for columns.iter().map(value)}<td /></tr> }
    };
    program.observed.iter().take(MOST_COLUMNS).enumerate().map(row).collect()
}

struct Row<'a> {
    props: &'a TabProps,
    model: &'a NamedModel,
    tally: &'a Tally,
    bit: u64,
}

impl Row<'_> {
    fn view(&self, columns: &[Column]) -> Html {
        let model = self.model.clone();
        let is_chosen = model == self.props.model;
        html! {
            <tr class={classes!(is_chosen.then_some("here"))} data-model={self.model.name.clone()}>
                <th scope="row">
                    <button aria-pressed={is_chosen.to_string()} data-tip={self.model.summary.clone()}
                        onclick={self.props.dispatch.reform(move |_| Action::ChooseModel(model.clone()))}>
                        {&self.model.name}
                    </button>
                </th>
                {for columns.iter().map(|column| self.cell(column))}
                <td class="notes">{self.notes()}</td>
            </tr>
        }
    }

    fn cell(&self, column: &Column) -> Html {
        let (state, content) = if column.models & self.bit != 0 {
            let label =
                format!("Show {} on {}", final_state(&self.props.subject.program, &column.values), self.model.name);
            let dispatch = self.props.dispatch.clone();
            let model = self.model.clone();
            let values = column.values.clone();
            let onclick = move |_| {
                [Action::ChooseModel(model.clone()), Action::Want(values.clone())]
                    .into_iter()
                    .for_each(|action| dispatch.emit(action))
            };
            ("allowed", html! { <button class="dot" aria-label={label} {onclick} /> })
        } else if column.ruled_out & self.bit != 0 {
            ("forbidden", html! { <span role="img" aria-label="cannot happen">{"–"}</span> })
        } else {
            ("unknown", html! { <span role="img" aria-label="not known">{"?"}</span> })
        };
        html! { <td class={classes!("cell", column.is_asked_for.then_some("asked"))} data-cell={state}>{content}</td> }
    }

    fn notes(&self) -> Html {
        let note = |class: &'static str, text: &'static str, tip: String| {
            html! { <span class={classes!("badge", class)} tabindex="0" data-tip={tip}>{text}</span> }
        };
        let ending = match &self.tally.ending {
            None => html! { <i class="spinner" role="img" aria-label="searching" /> },
            Some(Ending::Complete) => Html::default(),
            Some(Ending::Bounded(bound)) => note("warn", "cut", sentence(&bound.to_string())),
            Some(Ending::Refused(Refusal { line, cause })) => {
                note("", "refused", format!("Line {line}: {}.", quoted(cause)))
            }
        };
        html! {
            <>
                {for self.tally.failures.iter().map(|verdict| note("bad", verdict.badge(), verdict.meaning().to_owned()))}
                {ending}
            </>
        }
    }
}
