//! Finding each test's states in a log.

use std::collections::HashMap;
use std::path::Path;

use fencepost_answers::words::counted;

use crate::diagnostic::Diagnostic;
use crate::input;

/// What a log says of one test.
pub struct Block {
    /// Each state, as it was written.
    pub states: Vec<String>,
    /// Whether it lists only some of what can happen: a hardware run, or a search that herd7 cut.
    pub is_sample: bool,
    pub hash: Option<String>,
}

/// A log's blocks by [`key`]. Tests in different folders may share a name.
pub type Blocks = HashMap<String, Vec<Block>>;

pub fn key(name: &str) -> &str {
    name.strip_suffix(".litmus").unwrap_or(name)
}

pub fn read(path: &Path) -> Result<Blocks, Diagnostic> {
    let text = input::read_long_text(path)?;
    let mut blocks = Blocks::new();
    let mut lines = text.lines().zip(1..).peekable();
    let mut name = None;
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
        let Some((name, count)) = name.take().zip(count.parse::<usize>().ok()) else { continue };
        let listed = lines.by_ref().take(count).map(|(line, _)| without_count(line));
        let states: Vec<String> = listed.take_while(|line| is_state(line)).map(str::to_owned).collect();
        if states.len() < count {
            let message = format!("{name} should have {} here, and has {}", counted(count, "state"), states.len());
            return Err(Diagnostic::about(path, message).at(&text, number, 1, line.len()));
        }
        let is_sample = is_hardware || lines.peek().is_some_and(|(verdict, _)| verdict.starts_with("Loop"));
        let mut rest = lines.clone().map(|(line, _)| line.trim()).take_while(|line| !line.starts_with("Test"));
        let hash = rest.find_map(|line| line.strip_prefix("Hash=")).map(str::to_owned);
        blocks.entry(key(name).to_owned()).or_default().push(Block { states, is_sample, hash });
    }
    if blocks.is_empty() {
        let message = "this is not a log of herd7 or litmus7: it has no `Test` line with states after it";
        return Err(Diagnostic::about(path, message));
    }
    Ok(blocks)
}

/// Without the count that litmus7 puts first, as in `499  *>0:EAX=0;`.
fn without_count(line: &str) -> &str {
    line.split_once('>').map_or(line, |(_, state)| state).trim()
}

fn is_state(line: &str) -> bool {
    line.split_terminator(';').all(|item| item.contains('='))
}
