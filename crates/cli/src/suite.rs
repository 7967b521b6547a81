//! A command that takes many paths: each test's reply in turn, and a count at the end.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Instant;

use fencepost_answers::words::counted;

use crate::diagnostic::Diagnostic;
use crate::input::Test;
use crate::output::{Exit, Reply};
use crate::{batch, paths};

/// The tests that a command was given.
pub struct Suite<'a> {
    pub paths: &'a [PathBuf],
    pub jobs: Option<NonZero<usize>>,
    /// Whether the replies are the items of one JSON array.
    pub json: bool,
}

impl Suite<'_> {
    /// Prints the reply to each test, and gives the last one, to which `conclude` may add.
    pub fn print(&self, answer: impl Fn(&Test) -> Reply + Sync, conclude: impl FnOnce(&mut Reply)) -> Reply {
        let start = Instant::now();
        let entries = paths::expand(self.paths);
        let printed = batch::print_all(entries.len(), self.jobs, |index| {
            let test = entries[index].as_ref().map_err(Diagnostic::clone).and_then(|path| Test::read(path));
            let mut reply = test.map_or_else(|diagnostic| Reply::refusal(&diagnostic, self.json), |test| answer(&test));
            if self.json {
                let before = if index == 0 { "[\n" } else { "" };
                let after = if index + 1 == entries.len() { "\n]\n" } else { ",\n" };
                reply.out = format!("{before}{}{after}", reply.out.trim_end());
            }
            reply
        });
        let exits = match printed {
            Ok(exits) => exits,
            Err(exit) => return Reply { exit, ..Reply::default() },
        };
        let mut last = Reply { exit: exits.iter().copied().max().unwrap_or_default(), ..Reply::default() };
        conclude(&mut last);
        // A folder or a list is counted even if it holds one test.
        if entries.len() > 1 || entries[0].as_ref().is_ok_and(|path| *path != self.paths[0]) {
            last.note(Exit::Complete, &count(&exits, start));
        }
        last
    }
}

fn count(exits: &[Exit], start: Instant) -> String {
    let words = [
        (Exit::Complete, "complete"),
        (Exit::Failed, "failed"),
        (Exit::Bounded, "cut by a bound"),
        (Exit::BadInput, "refused"),
    ];
    let counts = words.map(|(kind, word)| (exits.iter().filter(|&&exit| exit == kind).count(), word));
    let parts: Vec<_> =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, word)| format!("{count} {word}")).collect();
    format!("{} in {:.2} s: {}", counted(exits.len(), "test"), start.elapsed().as_secs_f64(), parts.join(", "))
}
