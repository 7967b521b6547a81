//! The flags that several commands share: which model, and how far to search.

use std::path::Path;
use std::time::{Duration, Instant};

use clap::Args;
use fencepost_answers::models::{self, NamedModel};
use fencepost_answers::subject::Subject;
use fencepost_core::analysis::Inquiry;
use fencepost_core::{Bound, Limits, Options, Search};

use crate::diagnostic::Diagnostic;
use crate::input::{self, Test};

/// How many states are searched between looks at the clock.
const BATCH: usize = 1024;

#[derive(Args)]
pub struct ModelFlags {
    /// A model's name or a model file [default: armv8 for AArch64, rvwmo for RISC-V, cpp20 for C, else tso]
    #[arg(short, long, value_name = "M")]
    model: Option<String>,
    /// Start a cache model with empty caches
    #[arg(long)]
    cold: bool,
}

impl ModelFlags {
    /// The models in a list with commas, where `all` is every built-in one. None without the flag.
    pub fn several(&self) -> Result<Vec<NamedModel>, Diagnostic> {
        let mut chosen = Vec::new();
        let has_commas_in_its_name =
            self.model.as_ref().is_some_and(|word| word.contains(',') && Path::new(word).is_file());
        for word in
            self.model.iter().flat_map(|words| words.split(|character| character == ',' && !has_commas_in_its_name))
        {
            match word.trim() {
                "all" => chosen.extend_from_slice(models::builtin()),
                word => chosen.push(find_model(word)?),
            }
        }
        if self.cold && !chosen.iter().any(|named| named.model.switched("cold", true).is_some()) {
            return Err(
                Diagnostic::new("`--cold` needs a model with caches").suggesting("add such as `--model cache-update`")
            );
        }
        Ok(chosen.into_iter().map(|named| if self.cold { named.cold() } else { named }).collect())
    }

    /// The model of a command that takes no list. None without the flag.
    pub fn single(&self) -> Result<Option<NamedModel>, Diagnostic> {
        let mut chosen = self.several()?;
        if chosen.len() > 1 {
            return Err(Diagnostic::new("this command takes one model").suggesting("`fencepost run` takes several"));
        }
        Ok(chosen.pop())
    }

    /// The one model for a test, which must be able to run it.
    pub fn one(&self, test: &Test) -> Result<NamedModel, Diagnostic> {
        self.subject(test).map(|(model, _)| model)
    }

    /// The one model for a test, and the test on it.
    pub fn subject(&self, test: &Test) -> Result<(NamedModel, Subject), Diagnostic> {
        let model = self.single()?.unwrap_or_else(|| models::default_for(test.program.dialect).clone());
        test.on(&model).map(|subject| (model, subject))
    }
}

/// A built-in model by its name, or else a model file.
pub fn find_model(word: &str) -> Result<NamedModel, Diagnostic> {
    if let Some(builtin) = models::named(word) {
        return Ok(builtin.clone());
    }
    let path = Path::new(word);
    if !word.contains(['/', '\\']) && !word.ends_with(".toml") && !path.is_file() {
        let advice = models::nearest(word)
            .map_or("`fencepost models` lists them".to_owned(), |meant| format!("did you mean `{meant}`?"));
        return Err(Diagnostic::new(format!("there is no model `{word}`")).suggesting(advice));
    }
    let text = input::read_text(path)?;
    let mut named = models::parse(&text).map_err(|error| Diagnostic::of(path, &text, error))?;
    if named.name == models::CUSTOM {
        named.name = input::stem(path);
    }
    Ok(named)
}

#[derive(Args)]
#[command(next_help_heading = "Bounds")]
pub struct SearchFlags {
    /// The most states to store
    #[arg(long, value_name = "N", default_value_t = Limits::default().states, value_parser = positive)]
    max_states: usize,
    /// The most memory for one search, in megabytes
    #[arg(long, value_name = "MB", default_value_t = Limits::default().megabytes, value_parser = positive)]
    max_memory: usize,
    /// The most entries that a loop may leave in one buffer, queue or history
    #[arg(long, value_name = "N", default_value_t = Limits::default().buffer, value_parser = positive)]
    max_buffer: usize,
    /// The most loop iterations that a thread may run on unconfirmed guesses
    #[arg(long, value_name = "N", default_value_t = Limits::default().run_ahead, value_parser = positive)]
    run_ahead: usize,
    /// The most time for one search, or for one question
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Try every step in every state: far slower, and the check on the usual search
    #[arg(long)]
    plain: bool,
}

fn positive(text: &str) -> Result<usize, String> {
    let number = text.replace('_', "").parse::<u32>().ok().filter(|&number| number > 0);
    number.map(|number| number as usize).ok_or_else(|| format!("expected a whole number from 1 to {}", u32::MAX))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|&seconds| seconds > 0.0);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds above 0, such as 2.5")
}

impl SearchFlags {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.limits.states = self.max_states;
        options.limits.megabytes = self.max_memory;
        options.limits.buffer = self.max_buffer;
        options.limits.run_ahead = self.run_ahead;
        options.plain = self.plain;
        options
    }

    /// Calls `advance` with a budget until it says that it is done, or the time is up.
    pub fn drive(&self, mut advance: impl FnMut(usize) -> bool) {
        let start = Instant::now();
        while !advance(BATCH) && self.timeout.is_none_or(|timeout| start.elapsed() < timeout) {}
    }

    /// A search that has gone as far as the flags allow.
    pub fn search(&self, subject: &Subject) -> Search {
        let mut search = subject.search(self.options());
        self.drive(|budget| search.advance(budget));
        search
    }

    /// An inquiry's answer, or what it knows when the time is up.
    pub fn answer<T: 'static>(&self, mut inquiry: Inquiry<T>) -> T {
        self.drive(|budget| inquiry.advance(budget));
        inquiry.stop()
    }

    /// What cut a search, and the flag that raises it.
    pub fn describe(&self, bound: Bound) -> String {
        let cause = match self.timeout {
            Some(timeout) if bound == Bound::Stopped => {
                format!("the search reached its limit of {} s", timeout.as_secs_f64())
            }
            _ => bound.to_string(),
        };
        let advice = flag_for(bound).map(|flag| format!("; raise it with {flag}")).unwrap_or_default();
        format!("{cause}, so there may be more to find{advice}")
    }
}

/// The flag that raises a bound, if it has one.
pub fn flag_for(bound: Bound) -> Option<&'static str> {
    match bound {
        Bound::States(_) => Some("--max-states"),
        Bound::Memory(_) => Some("--max-memory"),
        Bound::Buffer(_) => Some("--max-buffer"),
        Bound::RunAhead(_) => Some("--run-ahead"),
        Bound::Stopped => Some("--timeout"),
        _ => None,
    }
}
