//! What is wrong with the text, as the verdict shows it, with a button wherever one edit mends it.

use yew::prelude::*;

use crate::state::{Action, Dispatch, Problem};
use crate::words::{count, quoted};

/// More would bury the verdict. The editor shows them all.
const MOST_WARNINGS: usize = 3;

pub fn error(error: &Problem, dispatch: &Dispatch) -> Html {
    html! {
        <div class="problem">
            <p>{format!("Line {}, column {}: {}", error.line, error.column, error.message)}</p>
            {fix_button(error, dispatch)}
        </div>
    }
}

/// A verdict on a program that may not mean what its writer thinks says so, even where the editor is out of sight.
pub fn warnings(problems: &[Problem], dispatch: &Dispatch) -> Html {
    let warnings: Vec<&Problem> = problems.iter().filter(|problem| !problem.is_error).collect();
    let unlisted = warnings.len().saturating_sub(MOST_WARNINGS);
    let item = |warning: &&Problem| {
        html! {
            <li class="problem" data-testid="warning">
                <p><b>{format!("Line {}: ", warning.line)}</b>{&warning.message}</p>
                {fix_button(warning, dispatch)}
            </li>
        }
    };
    html! {
        if !warnings.is_empty() {
            <ul class="warnings" aria-label="Warnings">
                {for warnings.iter().take(MOST_WARNINGS).map(item)}
                if unlisted > 0 { <li>{format!("The editor shows {}.", count(unlisted, "more warning"))}</li> }
            </ul>
        }
    }
}

fn fix_button(problem: &Problem, dispatch: &Dispatch) -> Option<Html> {
    let fix = problem.fix.clone()?;
    let label = quoted(&fix.label);
    let onclick = dispatch.reform(move |_| Action::QuickFix(fix.clone()));
    Some(html! { <button class="button small" {onclick}>{label}</button> })
}
