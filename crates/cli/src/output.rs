//! What a command says, and the status that it ends with.

use std::io::{self, Write};
use std::process::ExitCode;

use serde::Serialize;

use crate::diagnostic::Diagnostic;

/// How a command ends. Where several apply, the greatest wins: a failure that was found stands
/// even if the search was cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    #[default]
    Complete,
    Bounded,
    Failed,
    BadInput,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> ExitCode {
        ExitCode::from(match exit {
            Exit::Complete => 0,
            Exit::Failed => 1,
            Exit::BadInput => 2,
            Exit::Bounded => 3,
        })
    }
}

/// Text for the two streams, and a status.
#[derive(Default)]
pub struct Reply {
    pub out: String,
    pub err: String,
    pub exit: Exit,
}

impl Reply {
    pub fn text(out: impl Into<String>) -> Reply {
        Reply { out: out.into(), ..Reply::default() }
    }

    pub fn json(value: &impl Serialize) -> Reply {
        Reply::text(crate::json::text(value) + "\n")
    }

    pub fn refusal(diagnostic: &Diagnostic, json: bool) -> Reply {
        let mut reply = if json { Reply::json(&diagnostic.to_json()) } else { Reply::default() };
        reply.refuse(diagnostic);
        reply
    }

    pub fn refuse(&mut self, diagnostic: &Diagnostic) {
        self.note(Exit::BadInput, &diagnostic.text("error"));
    }

    /// Adds lines to standard error, and raises the status.
    pub fn note(&mut self, exit: Exit, lines: &str) {
        self.err.push_str(lines.trim_end());
        self.err.push('\n');
        self.exit = self.exit.max(exit);
    }

    /// Writes both streams, and gives the status. It is an `Err` if nothing more can be written.
    pub fn print(&self) -> Result<Exit, Exit> {
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(self.out.as_bytes()).and_then(|()| stdout.flush());
        _ = io::stderr().write_all(self.err.as_bytes());
        match written {
            Ok(()) => Ok(self.exit),
            // The reader has all that it wants, as with `| head`.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(self.exit),
            Err(error) => {
                _ = writeln!(io::stderr(), "fencepost: error: cannot write the output: {error}");
                Err(Exit::BadInput)
            }
        }
    }
}

/// Rows as aligned columns, with two spaces between them.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let mut text = String::new();
    for row in rows {
        for (cell, width) in row.iter().zip(&widths) {
            text.push_str(cell);
            text.extend(std::iter::repeat_n(' ', width + 2 - cell.chars().count()));
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}
