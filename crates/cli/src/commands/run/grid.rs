//! One test's final states against several models.

use std::collections::BTreeSet;

use fencepost_answers::models::NamedModel;
use fencepost_core::Value;

use super::answer::Answer;
use crate::diagnostic::Diagnostic;
use crate::input::Test;
use crate::output::table;
use crate::states::StateWriter;

pub fn text(test: &Test, models: &[NamedModel], answers: &[Result<Answer<'_>, Diagnostic>]) -> String {
    let program = &test.program;
    let states: BTreeSet<&[Value]> = answers
        .iter()
        .flatten()
        .flat_map(|answer| &answer.report.outcomes)
        .map(|outcome| &outcome.values[..])
        .collect();
    let writer = StateWriter::new(program);
    let label = |values: &&[Value]| {
        let is_asked = program.condition.as_ref().is_some_and(|condition| condition.is_witnessed_by(values));
        format!("{} {}", if is_asked { '*' } else { ' ' }, writer.line(values))
    };
    let mut rows = vec![vec![String::new()]];
    rows.extend(states.iter().map(label).chain(["States", "Verdict"].map(String::from)).map(|label| vec![label]));
    for (model, answer) in models.iter().zip(answers) {
        let column = [model.name.clone()].into_iter().chain(cells(&states, answer.as_ref().ok()));
        rows.iter_mut().zip(column).for_each(|(row, cell)| row.push(cell));
    }
    format!(
        "Test {}\nCondition {}\n{}\n",
        test.name(),
        fencepost_syntax::logged_condition(program),
        bands(&rows).join("\n")
    )
}

fn cells(states: &BTreeSet<&[Value]>, answer: Option<&Answer<'_>>) -> Vec<String> {
    let absent = if answer.is_some_and(|answer| answer.report.bound.is_none()) { "-" } else { "?" };
    let mark = |values: &&[Value]| {
        if answer.is_some_and(|answer| answer.report.outcome(values).is_some()) { "yes" } else { absent }.to_owned()
    };
    let totals = answer.map_or([absent.to_owned(), "refused".to_owned()], |answer| {
        [answer.report.outcomes.len().to_string(), answer.verdict()]
    });
    states.iter().map(mark).chain(totals).collect()
}

/// The table, cut into several if it is wider than the terminal that shows it.
fn bands(rows: &[Vec<String>]) -> Vec<String> {
    let room = terminal_size::terminal_size_of(std::io::stdout()).map_or(usize::MAX, |(width, _)| usize::from(width.0));
    let width = |column: usize| 2 + rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    // The column at which each band starts. The states, in column 0, are repeated in every band.
    let mut starts = vec![1];
    let mut used = width(0);
    for column in 1..rows[0].len() {
        if used + width(column) > room && column > 1 {
            starts.push(column);
            used = width(0);
        }
        used += width(column);
    }
    starts.push(rows[0].len());
    starts
        .windows(2)
        .map(|band| table(&Vec::from_iter(rows.iter().map(|row| [&row[..1], &row[band[0]..band[1]]].concat()))))
        .collect()
}
