//! `--against LOG`: the states that herd7 computed, or that litmus7 saw on hardware.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fencepost_answers::words::counted;
use serde::Serialize;

use super::answer::Answer;
use crate::diagnostic::Diagnostic;
use crate::input;
use crate::output::{Exit, Reply};
use crate::states::StateWriter;

/// How many differing states are printed for one test. JSON has them all.
const SHOWN: usize = 10;

/// Each state as it was written, by its canonical form.
type States = BTreeMap<String, String>;

struct Block {
    states: States,
    /// Whether it lists only some of what can happen: a hardware run, or a search that herd7 cut.
    is_sample: bool,
}

pub struct SavedLog {
    path: PathBuf,
    /// Tests in different folders may share a name.
    blocks: HashMap<String, Vec<Block>>,
    compared: AtomicUsize,
    differing: AtomicUsize,
    absent: AtomicUsize,
}

#[derive(Serialize)]
pub struct Comparison {
    only_in_log: Vec<String>,
    only_in_model: Vec<String>,
}

impl SavedLog {
    pub fn read(path: &Path) -> Result<SavedLog, Diagnostic> {
        let text = input::read_long_text(path)?;
        let mut blocks = HashMap::<String, Vec<Block>>::new();
        let (mut lines, mut name) = (text.lines().zip(1..).peekable(), None);
        while let Some((line, number)) = lines.next() {
            let (count, is_hardware) = match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["Test", test, ..] => {
                    name = Some(test);
                    continue;
                }
                ["States", count] => (count, false),
                ["Histogram", count, ..] => (count.trim_start_matches('('), true),
                _ => continue,
            };
            let (Some(name), Ok(count)) = (name.take(), count.parse::<usize>()) else { continue };
            let listed: Vec<&str> =
                lines.by_ref().take(count).map(|(line, _)| line).take_while(|line| is_state(line)).collect();
            if listed.len() < count {
                let diagnostic = Diagnostic::about(
                    path,
                    format!("{name} should have {} here, and has {}", counted(count, "state"), listed.len()),
                );
                return Err(diagnostic.at(&text, number, 1, line.len()));
            }
            let is_sample = is_hardware || lines.peek().is_some_and(|(verdict, _)| verdict.starts_with("Loop"));
            blocks.entry(key(name)).or_default().push(Block { states: states(listed), is_sample });
        }
        if blocks.is_empty() {
            return Err(Diagnostic::about(
                path,
                "this is not a log of herd7 or litmus7: it has no `Test` line with states after it",
            ));
        }
        Ok(SavedLog { path: path.to_owned(), blocks, compared: 0.into(), differing: 0.into(), absent: 0.into() })
    }

    /// Notes any difference in the reply. None if the log lacks the test.
    pub fn compare(&self, answer: &Answer<'_>, reply: &mut Reply) -> Option<Comparison> {
        let remark = |remark: &str| answer.test.remark(answer.model, remark);
        let Some(blocks) = self.blocks.get(&key(&answer.test.name())) else {
            self.absent.fetch_add(1, Relaxed);
            reply.note(Exit::Complete, &remark(&format!("the log has no test {} to compare with", answer.test.name())));
            return None;
        };
        let writer = StateWriter::new(&answer.test.program);
        let found = states(answer.report.outcomes.iter().map(|outcome| writer.line(&outcome.values)));
        let mut comparison = closest(blocks, &found);
        // A search that was cut may simply not have reached them.
        comparison.only_in_log.retain(|_| answer.report.bound.is_none());
        self.compared.fetch_add(1, Relaxed);
        if comparison.size() > 0 {
            self.differing.fetch_add(1, Relaxed);
            reply.note(Exit::Failed, &remark(&comparison.text()));
        }
        Some(comparison)
    }

    /// A comparison that compared nothing must not pass.
    pub fn conclude(&self, reply: &mut Reply) {
        let [compared, differing, absent] =
            [&self.compared, &self.differing, &self.absent].map(|count| count.load(Relaxed));
        if compared == 0 {
            return reply.refuse(&Diagnostic::about(&self.path, "it has none of these tests"));
        }
        reply.note(
            Exit::Complete,
            &format!(
                "against {}: {} agree, {differing} differ, {absent} not in the log",
                self.path.display(),
                compared - differing
            ),
        );
    }
}

/// Of several blocks with one name, each sample must be allowed, and one full list must match.
fn closest(blocks: &[Block], found: &States) -> Comparison {
    let beyond = |one: &States, other: &States| {
        Vec::from_iter(one.iter().filter(|(state, _)| !other.contains_key(*state)).map(|(_, text)| text.clone()))
    };
    let full = blocks.iter().filter(|block| !block.is_sample);
    let comparisons = full.map(|block| Comparison {
        only_in_log: beyond(&block.states, found),
        only_in_model: beyond(found, &block.states),
    });
    let mut comparison = comparisons
        .min_by_key(Comparison::size)
        .unwrap_or(Comparison { only_in_log: Vec::new(), only_in_model: Vec::new() });
    let sampled: States =
        blocks.iter().filter(|block| block.is_sample).flat_map(|block| block.states.clone()).collect();
    comparison.only_in_log.extend(beyond(&sampled, found));
    comparison
}

impl Comparison {
    fn size(&self) -> usize {
        self.only_in_log.len() + self.only_in_model.len()
    }

    fn text(&self) -> String {
        let mut text = "the states differ from the log's:\n".to_owned();
        for (states, label) in
            [(&self.only_in_log, "in the log, but forbidden"), (&self.only_in_model, "allowed, but not in the log")]
        {
            states.iter().take(SHOWN).for_each(|state| _ = writeln!(text, "  {label}: {state}"));
            if states.len() > SHOWN {
                _ = writeln!(text, "  and {} more", states.len() - SHOWN);
            }
        }
        text
    }
}

fn key(name: &str) -> String {
    name.strip_suffix(".litmus").unwrap_or(name).to_owned()
}

/// Without the count that litmus7 puts first, as in `499  *>0:EAX=0;`.
fn without_count(line: &str) -> &str {
    line.split_once('>').map_or(line, |(_, state)| state).trim()
}

fn is_state(line: &str) -> bool {
    without_count(line).split_terminator(';').all(|item| item.contains('='))
}

fn states(lines: impl IntoIterator<Item = impl AsRef<str>>) -> States {
    lines
        .into_iter()
        .map(|line| without_count(line.as_ref()).to_owned())
        .map(|state| (canonical(&state), state))
        .collect()
}

/// The tools differ in order, in brackets round a location, in a register's letter case and in radix.
fn canonical(state: &str) -> String {
    let item = |(name, value): (&str, &str)| {
        let (name, value) = (name.trim().replace(['[', ']'], ""), value.trim());
        let number =
            value.strip_prefix("0x").map_or_else(|| value.parse().ok(), |digits| u64::from_str_radix(digits, 16).ok());
        let value = number.map_or_else(|| value.to_owned(), |number| number.cast_signed().to_string());
        format!("{}={value}", if name.contains(':') { name.trim_start_matches('P').to_lowercase() } else { name })
    };
    let mut items: Vec<String> = state.split(';').filter_map(|item| item.split_once('=')).map(item).collect();
    items.sort_unstable();
    items.join(";")
}
