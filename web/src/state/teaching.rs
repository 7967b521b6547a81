//! Which lesson and exercise are open and how the page is shown, and the fields of a link that say so.

use std::rc::Rc;

use fencepost_syntax::link::Link;

use crate::jobs::judge::Kind;

#[derive(Clone, Default, PartialEq)]
pub struct Teaching {
    /// The open lesson's name; empty for the list of lessons.
    pub lesson: Option<String>,
    pub exercise: Option<Rc<Exercise>>,
    pub mode: Mode,
    /// Whether a talk's outcomes are on show.
    pub is_revealed: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Mode {
    #[default]
    Whole,
    /// The machine and the narration alone, in large type.
    Present,
    /// The compact view for a frame in someone else's page.
    Embed,
}

/// A task on the page's model. It has no answer in it: the engine works that out.
#[derive(Clone, PartialEq)]
pub struct Exercise {
    pub kind: Kind,
    /// The program as it was set, before any fence was added.
    pub original: String,
    pub caption: String,
    /// What its lesson calls it, if it is in one.
    pub name: String,
}

#[derive(Clone)]
pub enum Teach {
    /// Opens a lesson, or the list of them, beside the program; or closes it.
    Lesson(Option<String>),
    /// Ends the exercise, and keeps its program.
    LeaveExercise,
    Show(Mode),
    Reveal(bool),
    /// A talk's next step, with a number for picking one if none is recorded. After the last, its outcomes.
    Next(usize),
    Previous,
    /// Starts the exercise again, from this program or else from the one that was set.
    Restart(Option<String>),
}

impl Teaching {
    /// The fields of a link that [`Teaching::read`] takes.
    pub(super) const FIELDS: [&str; 6] = ["lesson", "exercise", "caption", "original", "task", "mode"];

    pub fn kind(&self) -> Option<Kind> {
        self.exercise.as_ref().map(|exercise| exercise.kind)
    }

    /// Whether a lesson or an exercise stands beside the machine.
    pub fn has_guide(&self) -> bool {
        self.mode != Mode::Present && (self.lesson.is_some() || self.exercise.is_some())
    }

    /// Whether the verdict and the outcomes are kept back.
    pub fn conceals(&self) -> bool {
        if self.mode == Mode::Present { !self.is_revealed } else { self.exercise.is_some() }
    }

    /// What a link to this program asks for. Adds a sentence to `notices` if that cannot be had.
    pub fn read(link: &Link, source: &str, notices: &mut Vec<String>) -> Teaching {
        let field = |name: &str| link.extras.get(name).cloned();
        let kind = field("exercise").and_then(|name| {
            let kind = Kind::ALL.into_iter().find(|kind| kind.name() == name);
            if kind.is_none() {
                notices.push(format!("This link sets an exercise of the kind “{name:.40}”, which does not exist."));
            }
            kind
        });
        let exercise = kind.map(|kind| Exercise {
            kind,
            original: field("original").filter(|_| kind == Kind::Fence).unwrap_or_else(|| source.to_owned()),
            caption: field("caption").unwrap_or_default(),
            name: field("task").unwrap_or_default(),
        });
        let mode = match field("mode").as_deref() {
            Some("present") => Mode::Present,
            Some("embed") => Mode::Embed,
            _ => Mode::Whole,
        };
        Teaching { lesson: field("lesson"), exercise: exercise.map(Rc::new), mode, is_revealed: false }
    }

    /// Adds its fields to a link that has the program already.
    pub fn write(&self, link: &mut Link) {
        let mut set = |name: &str, value: &str| drop(link.extras.insert(name.to_owned(), value.to_owned()));
        if let Some(lesson) = &self.lesson {
            set("lesson", lesson);
        }
        match self.mode {
            Mode::Whole => {}
            Mode::Present => set("mode", "present"),
            Mode::Embed => set("mode", "embed"),
        }
        let Some(exercise) = &self.exercise else { return };
        let original = if link.source.as_ref() == Some(&exercise.original) { "" } else { &exercise.original };
        let fields = [
            ("exercise", exercise.kind.name()),
            ("caption", &exercise.caption),
            ("task", &exercise.name),
            ("original", original),
        ];
        fields.into_iter().filter(|(_, value)| !value.is_empty()).for_each(|(name, value)| set(name, value));
    }
}
