//! A run as text. Each step is `thread:action:item`, with `:choice` unless that is 0, and commas go between.

use fencepost_core::machine::{Action, Step};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::Problem;
use super::parameters::unescape;

const SEPARATORS: &AsciiSet = &CONTROLS.add(b':').add(b',').add(b'%');

pub(super) fn write(steps: &[Step]) -> String {
    let one = |step: &Step| {
        let choice = if step.choice == 0 { String::new() } else { format!(":{}", step.choice) };
        format!("{}:{}:{}{choice}", step.thread, utf8_percent_encode(&step.action.name(), SEPARATORS), step.item)
    };
    steps.iter().map(one).collect::<Vec<_>>().join(",")
}

/// The steps before the first that cannot be read.
pub(super) fn read(text: &str, problems: &mut Vec<Problem>) -> Vec<Step> {
    let steps: Vec<Step> = text.split_terminator(',').map_while(step).collect();
    if steps.len() < text.split_terminator(',').count() {
        problems.push(Problem::BadField("steps"));
    }
    steps
}

fn step(text: &str) -> Option<Step> {
    let mut parts = text.splitn(4, ':');
    let thread = parts.next()?.parse().ok()?;
    let name = Some(unescape(parts.next()?)).filter(|name| !name.contains(char::is_control))?;
    let step = Step::new(thread, Action::parse(&name)?, parts.next()?.parse::<u32>().ok()?);
    Some(step.choosing(parts.next().map_or(Ok(0), str::parse::<i64>).ok()?))
}
