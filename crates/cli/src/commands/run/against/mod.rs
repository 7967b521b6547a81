//! `--against LOG`: the states that herd7 computed, or that litmus7 saw on hardware.

mod blocks;
mod spelling;

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fencepost_syntax::herd;
use serde::Serialize;

use self::blocks::{Block, Blocks};
use self::spelling::{Speller, State};
use super::answer::Answer;
use crate::diagnostic::Diagnostic;
use crate::output::{Exit, Reply};
use crate::states::StateWriter;

/// How many differing states are printed for one test. JSON has them all.
const SHOWN: usize = 10;

/// Each state as it was written, by its one spelling.
type States = BTreeMap<State, String>;

pub struct SavedLog {
    path: PathBuf,
    blocks: Blocks,
    compared: AtomicUsize,
    differing: AtomicUsize,
    absent: AtomicUsize,
}

#[derive(Default, Serialize)]
pub struct Comparison {
    only_in_log: Vec<String>,
    only_in_model: Vec<String>,
}

impl SavedLog {
    pub fn read(path: &Path) -> Result<SavedLog, Diagnostic> {
        let blocks = blocks::read(path)?;
        Ok(SavedLog { path: path.to_owned(), blocks, compared: 0.into(), differing: 0.into(), absent: 0.into() })
    }

    /// Notes any difference in the reply. None if the log lacks the test.
    pub fn compare(&self, answer: &Answer<'_>, reply: &mut Reply) -> Option<Comparison> {
        let remark = |remark: &str| answer.test.remark(answer.model, remark);
        let name = answer.test.name();
        let namesakes = self.blocks.get(blocks::key(&name)).map_or(&[][..], Vec::as_slice);
        let speller = Speller::new(answer.test);
        let logged = same_test(namesakes, &speller, herd::hash(&answer.test.source));
        if logged.is_empty() {
            self.absent.fetch_add(1, Relaxed);
            let cause = match namesakes {
                [] => format!("the log has no test {name} to compare with"),
                _ => format!("the log's {name} is another test, which observes other registers or locations"),
            };
            reply.note(Exit::Complete, &remark(&cause));
            return None;
        }
        let writer = StateWriter::new(&answer.test.program);
        let lines = answer.report.outcomes.iter().map(|outcome| writer.line(&outcome.values));
        let found: States = lines.filter_map(|line| Some((speller.state(&line)?, line))).collect();
        let mut comparison = closest(&logged, &found);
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

/// The blocks that observe what the test does, with their states. If any has the test's hash, only those that do.
fn same_test<'l>(namesakes: &'l [Block], speller: &Speller<'_>, hash: Option<&str>) -> Vec<(&'l Block, States)> {
    let states = |block: &Block| -> Option<States> {
        block.states.iter().map(|line| Some((speller.state(line)?, line.clone()))).collect()
    };
    let mut logged: Vec<_> = namesakes.iter().filter_map(|block| Some((block, states(block)?))).collect();
    let has_hash = |(block, _): &(&Block, States)| hash.is_some() && block.hash.as_deref() == hash;
    if logged.iter().any(has_hash) {
        logged.retain(has_hash);
    }
    logged
}

/// Of several blocks for one test, each sample must be allowed, and one full list must match.
fn closest(logged: &[(&Block, States)], found: &States) -> Comparison {
    let beyond = |one: &States, other: &States| {
        Vec::from_iter(one.iter().filter(|(state, _)| !other.contains_key(*state)).map(|(_, text)| text.clone()))
    };
    let (samples, full): (Vec<_>, Vec<_>) = logged.iter().partition(|(block, _)| block.is_sample);
    let comparisons = full
        .iter()
        .map(|(_, states)| Comparison { only_in_log: beyond(states, found), only_in_model: beyond(found, states) });
    let mut comparison = comparisons.min_by_key(Comparison::size).unwrap_or_default();
    let sampled: States = samples.iter().flat_map(|(_, states)| states.clone()).collect();
    comparison.only_in_log.extend(beyond(&sampled, found));
    comparison.only_in_log.sort_unstable();
    comparison.only_in_model.sort_unstable();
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
