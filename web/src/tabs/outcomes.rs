//! Every final state, a page at a time, with those that SC forbids and those now out of reach marked.

use fencepost_answers::verdict::{Row, Summary};
use fencepost_core::program::{Observed, Quantifier};
use fencepost_core::{Program, Value};
use yew::prelude::*;

use super::TabProps;
use crate::components::show_button;
use crate::drawings::shared::thread_class;
use crate::jobs::explore::{Answer, Filter, Question};
use crate::jobs::reach::Reach;
use crate::widgets::use_pager;
use crate::words::{self, count, number};
use crate::worker::{use_answer, use_job};

/// About how many values a page holds.
const CELLS: usize = 400;
/// A final state with more values shows only the first so many.
pub(super) const MOST_COLUMNS: usize = 64;

#[component]
pub fn Outcomes(props: &TabProps) -> Html {
    let program = &props.subject.program;
    let summary = props.exploration.report.clone().unwrap_or_default();
    let chosen = use_state(Filter::default);
    let filters = filters(program, &summary);
    let (filter, _, total) = *filters.iter().find(|(filter, ..)| *filter == *chosen).unwrap_or(&filters[0]);
    let pager = use_pager(total, (CELLS / program.observed.len().max(1)).clamp(8, 64));
    let question = Question::Rows { filter, skip: pager.range.start, take: pager.range.len() };
    let (is_fresh, rows) = match use_answer(&props.exploration, question.clone()) {
        Some((asked, Answer::Rows(rows))) => {
            (asked == question && rows.len() == pager.range.len().min(total - pager.range.start), rows)
        }
        _ => (false, Vec::new()),
    };
    let (reachable, lost) = use_reach(props, &rows);
    let is_busy = !is_fresh || (props.run.position() > 0 && reachable.is_none());
    let filter_button = |&(this, label, total): &(Filter, &'static str, usize)| {
        let chosen = chosen.setter();
        html! {
            <button aria-pressed={(this == filter).to_string()} onclick={move |_| chosen.set(this)}>
                {label}{" "}
                <span>{number(total)}</span>
            </button>
        }
    };
    let here = props.run.outcome();
    html! {
        <div class="outcomes" aria-busy={is_busy.to_string()}>
            <div class="toolbar">
                if filters.len() > 1 {
                    <div class="segments" role="group" aria-label="Final states to list">
                        {for filters.iter().map(filter_button)}
                    </div>
                } else {
                    <p class="soft">{count(summary.outcomes, "final state")}</p>
                }
                {pager.view()}
            </div>
            if !rows.is_empty() {
                <div class="scroller">
                    <table>
                        <thead>
                            <tr>
                                {for program.observed.iter().take(MOST_COLUMNS).map(|&observed| {
                                    heading(program, observed, "col")
                                })}
                                <td colspan="2" />
                            </tr>
                        </thead>
                        <tbody>
                            {for rows.iter().map(|row| {
                                view_row(props, row, lost.contains(&row.values), here.as_ref() == Some(&row.values))
                            })}
                        </tbody>
                    </table>
                </div>
            }
            if let Some(reachable) = reachable.filter(|_| here.is_none()) {
                <p class="footnote">{reach_note(reachable)}</p>
            }
            if program.observed.len() > MOST_COLUMNS {
                <p class="footnote">
                    {format!("Only the first {MOST_COLUMNS} of {} values are shown. ", program.observed.len())}
                    {"Name those that matter with “observe”."}
                </p>
            }
        </div>
    }
}

fn reach_note(reachable: usize) -> String {
    let states = if reachable == 0 { "no final state".to_owned() } else { count(reachable, "final state") };
    format!("From this step, {states} can be reached.")
}

/// What the condition makes of a final state that it picks out.
pub(super) fn asked_for_label(program: &Program) -> &'static str {
    match program.condition.as_ref().map(|condition| condition.quantifier) {
        Some(Quantifier::Exists) => "Asked for",
        _ => "Failing",
    }
}

/// The filters that would list something, each with how many.
fn filters(program: &Program, summary: &Summary) -> Vec<(Filter, &'static str, usize)> {
    let mut filters = vec![
        (Filter::All, "All", summary.outcomes),
        (Filter::Weak, "Not on SC", summary.weak.unwrap_or(0)),
        (Filter::AskedFor, asked_for_label(program), summary.asked_for),
    ];
    filters.retain(|&(filter, _, total)| filter == Filter::All || total > 0);
    filters
}

/// How many final states the run can still reach, once that is known, and which of `rows` it cannot.
#[hook]
fn use_reach(props: &TabProps, rows: &[Row]) -> (Option<usize>, Vec<Vec<Value>>) {
    let steps = props.run.steps()[..props.run.position()].to_vec();
    let here = Reach { setup: props.subject.setup.clone(), steps };
    let job = use_job((!here.steps.is_empty()).then(|| here.clone()));
    let reachable = job.report.as_ref().and_then(|prospect| prospect.outcomes);
    let answer = use_answer(&job, rows.iter().map(|row| row.values.clone()).collect());
    // What was out of reach earlier in this run still is, so its marks need not flicker.
    let known = use_mut_ref(|| None::<(Reach, Vec<Vec<Value>>)>);
    let mut known = known.borrow_mut();
    known.take_if(|(earlier, _)| earlier.setup != here.setup || !here.steps.starts_with(&earlier.steps));
    let is_answered = answer.as_ref().is_some_and(|(asked, _)| asked.iter().eq(rows.iter().map(|row| &row.values)));
    if let Some((_, lost)) = answer.filter(|_| reachable.is_some()) {
        *known = Some((here, lost));
    }
    (reachable.filter(|_| is_answered), known.as_ref().map(|(_, lost)| lost.clone()).unwrap_or_default())
}

/// The name of a part of a final state, in its thread's colour.
pub(super) fn heading(program: &Program, observed: Observed, scope: &'static str) -> Html {
    let thread = match observed {
        Observed::Register(thread, _) => Some(thread),
        Observed::Location(_) => None,
    };
    html! {
        <th {scope} class={classes!("observed", thread_class(thread))}>{words::observed_name(program, observed)}</th>
    }
}

fn view_row(props: &TabProps, row: &Row, is_lost: bool, is_here: bool) -> Html {
    let program = &props.subject.program;
    let is_weak = row.on_sc == Some(false);
    html! {
        <tr class={classes!(is_lost.then_some("lost"), is_here.then_some("here"), row.is_asked_for.then_some("asked"))}
            data-testid="outcome" data-values={words::values(program, &row.values)} data-weak={is_weak.to_string()}
            data-reachable={(!is_lost).to_string()}>
            {for row.values.iter().take(MOST_COLUMNS).map(|&value| html! {
                <td class="value">{program.value_text(value)}</td>
            })}
            <td class="notes">
                if is_weak {
                    <span class="badge warn" data-tip="No interleaving of the threads gives this">{"not on SC"}</span>
                }
                if row.is_asked_for && !is_weak {
                    <span class="badge">{asked_for_label(program).to_ascii_lowercase()}</span>
                }
                if is_here { <span class="badge good">{"this run"}</span> }
                if is_lost { <span>{"out of reach"}</span> }
            </td>
            <td class="show">{show_button(props, row.witness, "quiet small")}</td>
        </tr>
    }
}
