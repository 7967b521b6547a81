//! The `fencepost` binary, run as a person runs it.

mod batches;
mod check;
mod commands;
mod hangs;
mod herd_tools;
mod questions;
mod run;
mod textbook;
mod undefined;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// Store buffering, with no name of its own.
const BUFFERING: &str =
    "thread Left { a = 1; r1 = b }\nthread Right { b = 1; r1 = a }\nexists 0:r1 == 0 && 1:r1 == 0\n";
const ENDLESS: &str = "thread { while true { n++ } }";

struct Outcome {
    status: i32,
    out: String,
    err: String,
}

impl Outcome {
    /// Standard output, of a command that must have succeeded.
    #[track_caller]
    fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    #[track_caller]
    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }

    /// Checks the status, and that standard error says each of these.
    #[track_caller]
    fn ends(self, status: i32, phrases: &[&str]) -> Outcome {
        assert_eq!(self.status, status, "{}", self.err);
        phrases.iter().for_each(|phrase| assert!(self.err.contains(phrase), "no {phrase:?} in {}", self.err));
        self
    }
}

/// A scratch folder to run in.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fencepost"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.feed(arguments, "")
    }

    fn feed(&self, arguments: &str, input: &str) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        // A command that refuses its flags never reads its input.
        _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }
}

/// Runs a command on a program given on standard input.
fn on(program: &str, arguments: &str) -> Outcome {
    Folder::with(&[]).feed(&format!("{arguments} -"), program)
}

fn lines_starting<'a>(text: &'a str, start: &str) -> Vec<&'a str> {
    text.lines().filter(|line| line.starts_with(start)).collect()
}
