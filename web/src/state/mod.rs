//! All that the page remembers, and the one reducer that changes it.

mod address;
mod link;
mod player;
mod tab;
mod teach;
mod teaching;
#[cfg(test)]
mod tests;
mod waiting;

use std::ops::Range;
use std::rc::Rc;

use fencepost_answers::examples::{self, Example};
use fencepost_answers::models::{self, NamedModel};
use fencepost_answers::subject;
use fencepost_core::program::Dialect;
use fencepost_core::{Program, Run, Value};
use fencepost_syntax::{Diagnostic, Parsed, QuickFix};
use yew::prelude::*;

pub use address::{current_link, use_address};
pub use player::{Move, Player, Playing};
pub use tab::{Tab, TabProps};
pub use teaching::{Exercise, Mode, Teach, Teaching};

use self::waiting::Replay;
use crate::jobs::Setup;
use crate::parts::{self, Part};
use crate::words;

/// How a component changes the state.
pub type Dispatch = Callback<Action>;

#[derive(Clone, PartialEq)]
pub struct State {
    /// The editor's text, readable or not.
    pub source: AttrValue,
    pub model: NamedModel,
    /// What is wrong with the text: one error, or any warnings.
    pub problems: Rc<[Problem]>,
    /// The last text that could be run. While there is an error it is out of date.
    pub subject: Option<Rc<Subject>>,
    /// The run of that subject.
    pub player: Player,
    pub tab: Tab,
    pub teaching: Teaching,
    /// A final state to show the run of, once the search has found it.
    pub wanted: Option<Vec<Value>>,
    /// What to tell the person about a link or a file.
    pub notice: Option<AttrValue>,
    /// Counts the times that the page, not typing, replaced the text.
    pub loads: u32,
    /// Counts the changes that get an entry of their own in the browser's history.
    pub visits: u32,
    awaited: Option<Part>,
    replay: Option<Rc<Replay>>,
}

/// A program on a model that can run it.
#[derive(PartialEq, Eq)]
pub struct Subject {
    /// Its text and model, as a job takes them.
    pub setup: Setup,
    /// As the model runs it, with its orderings compiled. Steps and faults name this one's instructions.
    pub program: Rc<Program>,
    /// As it was written, for an export or another model.
    pub written: Rc<Program>,
}

/// An error or a warning, at its place in the text.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub span: Range<usize>,
    pub line: u32,
    pub column: u32,
    pub message: String,
    pub is_error: bool,
    pub fix: Option<QuickFix>,
}

#[derive(Clone)]
pub enum Action {
    /// The person typed, and this is the text now.
    Edit(String),
    /// Replaces the program, in a way that Back and the editor's undo both reverse.
    Load(String),
    /// Follows the suggestion of an error or a warning.
    QuickFix(QuickFix),
    ChooseExample(&'static Example),
    ChooseModel(NamedModel),
    /// Shows a run to this final state on the chosen model.
    Want(Vec<Value>),
    /// Opens an address or its fragment.
    OpenLink(String),
    OpenTab(Tab),
    Move(Move),
    Teach(Teach),
    Notify(Option<String>),
    /// The part of the page that was awaited has come.
    Resume,
}

impl Reducible for State {
    type Action = Action;

    fn reduce(mut self: Rc<Self>, action: Action) -> Rc<Self> {
        let state = Rc::make_mut(&mut self);
        match action {
            Action::Resume => state.resume(),
            action => state.apply_or_record(action),
        }
        self
    }
}

impl State {
    /// The page as an address opens it.
    pub fn at(address: &str) -> State {
        let mut state = State {
            source: AttrValue::default(),
            model: models::default_for(Dialect::Native).clone(),
            problems: Rc::default(),
            subject: None,
            player: Player::default(),
            tab: Tab::default(),
            teaching: Teaching::default(),
            wanted: None,
            notice: None,
            loads: 0,
            visits: 0,
            awaited: None,
            replay: None,
        };
        state.apply_or_record(Action::OpenLink(address.to_owned()));
        state
    }

    pub fn error(&self) -> Option<&Problem> {
        self.problems.iter().find(|problem| problem.is_error)
    }

    /// The subject and its run, unless they are out of date.
    pub fn current(&self) -> Option<(&Rc<Subject>, &Run)> {
        self.subject.as_ref().zip(self.player.run.as_ref()).filter(|_| self.error().is_none())
    }

    /// The example that the text is, if it has not been edited.
    pub fn example(&self) -> Option<&'static Example> {
        examples::all().iter().find(|example| self.source == example.source)
    }

    fn apply(&mut self, action: Action) {
        match action {
            Action::Edit(text) if self.teaching.exercise.is_some() => {
                self.source = text.into();
                self.read(parse(&self.source));
            }
            Action::Edit(text) => self.edit(text),
            Action::Load(text) => {
                self.visit();
                self.loads += 1;
                self.subject = None;
                self.edit(text);
            }
            Action::QuickFix(fix) => {
                if let Some(text) = fix.apply(&self.source) {
                    self.loads += 1;
                    self.apply(Action::Edit(text));
                }
            }
            Action::ChooseExample(example) => {
                self.visit();
                self.load(example.source, models::named(example.model));
            }
            Action::ChooseModel(model) if model == self.model => {}
            Action::ChooseModel(model) => {
                self.visit();
                self.model = model;
                self.read(parse(&self.source));
            }
            Action::Want(values) => self.wanted = Some(values),
            Action::OpenLink(address) => self.open(&address),
            Action::OpenTab(tab) => self.tab = tab,
            Action::Move(_) if self.current().is_none() => {}
            Action::Move(movement) => {
                self.wanted = None;
                if let Err(cause) = self.player.apply(movement) {
                    self.notice = Some(cause.into());
                }
            }
            Action::Teach(teach) => self.teach(teach),
            Action::Notify(notice) => self.notice = notice.map(AttrValue::from),
            Action::Resume => {}
        }
    }

    /// An exercise is of one program on one model, so it ends here.
    fn visit(&mut self) {
        self.teaching.exercise = None;
        self.visits += 1;
        self.notice = None;
    }

    /// Machine code that takes another language's place brings its own model.
    fn edit(&mut self, text: String) {
        let parsed = parse(&text);
        let before = self.subject.as_ref().map(|subject| subject.program.dialect);
        if let Some(dialect) =
            dialect_of(&parsed).filter(|&dialect| dialect != Dialect::Native && Some(dialect) != before)
        {
            self.model = models::default_for(dialect).clone();
        }
        self.source = text.into();
        self.read(parsed);
    }

    /// Starts afresh, on the given model or else the program's default.
    fn load(&mut self, text: &str, model: Option<&NamedModel>) {
        let parsed = parse(text);
        self.model = model.unwrap_or_else(|| models::default_for(dialect_of(&parsed).unwrap_or_default())).clone();
        self.source = text.to_owned().into();
        self.loads += 1;
        self.subject = None;
        self.read(parsed);
    }

    fn read(&mut self, reading: Reading) {
        self.wanted = None;
        self.awaited = None;
        self.player.playing = Playing::No;
        let parsed = match reading {
            Ok(parsed) => parsed,
            Err(reader) => return self.wait_for(reader),
        };
        let accepted = parsed
            .map_err(|error| Problem::of(&error, true))
            .and_then(|Parsed { program, warnings }| Ok((self.accept(program)?, warnings)));
        let machine = parts::machine(self.model.model);
        match accepted {
            Ok(_) if parts::is_missing(machine) => self.wait_for(machine),
            Ok((accepted, warnings)) => {
                self.problems = warnings.iter().map(|warning| Problem::of(warning, false)).collect();
                self.begin(&accepted);
            }
            Err(error) => self.problems = Rc::new([error]),
        }
    }

    fn wait_for(&mut self, part: Part) {
        self.awaited = Some(part);
        self.subject = None;
        self.problems = Rc::default();
    }

    /// The program on the chosen model, unless the model refuses it.
    fn accept(&self, program: Program) -> Result<subject::Subject, Problem> {
        subject::Subject::new(&Rc::new(program), self.model.model).map_err(|refusal| {
            let span = refusal.span(&self.source);
            let column = subject::column(&self.source, span.start);
            Problem {
                span,
                line: refusal.line,
                column,
                message: words::quoted(&refusal.cause),
                is_error: true,
                fix: None,
            }
        })
    }

    /// An edit that changes no instruction, such as one to a comment or the condition, keeps the run.
    fn begin(&mut self, accepted: &subject::Subject) {
        let program = Rc::clone(accepted.program());
        let model = accepted.model();
        let runs_alike = self.subject.as_ref().is_some_and(|old| {
            let same_code = old
                .program
                .threads
                .iter()
                .map(|thread| &thread.code)
                .eq(program.threads.iter().map(|thread| &thread.code));
            old.setup.model == model && same_code && old.program.memory == program.memory
        });
        let old = self.player.run.replace(accepted.run());
        if let Some(old) = old.filter(|_| runs_alike) {
            self.player.restore(old.steps(), old.position());
        }
        self.subject = Some(Rc::new(Subject {
            setup: Setup { source: self.source.to_string(), model },
            program,
            written: Rc::clone(accepted.written()),
        }));
    }
}

/// What came of parsing a text, or else the part that must be fetched to parse it.
type Reading = Result<Result<Parsed, Diagnostic>, Part>;

fn parse(source: &str) -> Reading {
    match parts::reader(source) {
        Some(reader) if parts::is_missing(reader) => Err(reader),
        _ => Ok(fencepost_syntax::parse(source)),
    }
}

fn dialect_of(reading: &Reading) -> Option<Dialect> {
    Some(reading.as_ref().ok()?.as_ref().ok()?.program.dialect)
}

impl Problem {
    pub fn of(diagnostic: &Diagnostic, is_error: bool) -> Problem {
        let message = match &diagnostic.suggestion {
            Some(suggestion) => format!("{}; {suggestion}", diagnostic.message),
            None => diagnostic.message.clone(),
        };
        let message = words::quoted(&message);
        let fix = diagnostic.fix.as_deref().cloned();
        Problem {
            span: diagnostic.span.clone(),
            line: diagnostic.line,
            column: diagnostic.column,
            message,
            is_error,
            fix,
        }
    }
}
