//! Links: a program, a model and a run, in the fragment of an address.
//!
//! A link is a list of named fields. A person writes them as parameters, `#example=SB&model=tso`;
//! Share packs the same fields as `#v=1&z=…`. A new field needs no new version, since a reader
//! keeps those that it does not know.

mod packed;
mod parameters;
mod steps;

use std::collections::BTreeMap;
use std::fmt;

use fencepost_core::machine::Step;

use crate::models::{self, NamedModel};
use crate::{Diagnostic, MAX_BYTES, text};

/// The version of the packed form that this build writes.
const VERSION: u32 = 1;
/// The most bytes in a link's fields, once they are inflated: the largest program, and as much again.
const MAX_INFLATED: usize = 2 * MAX_BYTES;
const OWN_FIELDS: [&str; 9] = ["source", "example", "model", "cold", "steps", "position", "view", "v", "z"];

type Field = (String, String);

/// What a link opens.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The program's text.
    pub source: Option<String>,
    /// The name of a bundled example, which is the program if there is no `source`.
    pub example: Option<String>,
    /// The model, built in or edited; none for the program's default.
    pub model: Option<NamedModel>,
    /// The steps taken.
    pub steps: Vec<Step>,
    /// How many of the steps have been played; none for all of them.
    pub position: Option<usize>,
    /// The name of the open view.
    pub view: Option<String>,
    /// Every other field, by name. One that has the name of a field above is never written.
    pub extras: BTreeMap<String, String>,
}

/// As much of a link as could be read, and what was wrong with the rest.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Opened {
    /// What could be read.
    pub link: Link,
    /// What to tell the person. Each prints as a sentence.
    pub problems: Vec<Problem>,
}

/// Why a part of a link could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// Its end is missing.
    CutShort,
    /// Its packed part has been altered.
    Damaged,
    /// It was made by a newer version, which is this.
    Newer(u32),
    /// It holds more than the limit.
    TooLarge,
    /// It names an example that is not bundled.
    UnknownExample(String),
    /// It names a model that is not built in.
    UnknownModel(String),
    /// Its model file has a mistake.
    BadModel(Diagnostic),
    /// The field with this name has a value that makes no sense.
    BadField(&'static str),
}

impl Link {
    /// A link to a program.
    pub fn to_source(source: impl Into<String>) -> Link {
        Link { source: Some(source.into()), ..Link::default() }
    }

    /// Reads a fragment, with or without its `#`, or a whole address.
    pub fn open(address: &str) -> Opened {
        let mut opened = Opened::default();
        let fields = parameters::read(&address[text::inside_fence(address)], &mut opened.problems);
        let value = |name: &str| fields.iter().find(|field| field.0 == name).map(|field| field.1.as_str());
        match value("v").map(str::parse) {
            Some(Ok(version)) if version > VERSION => opened.problems.push(Problem::Newer(version)),
            Some(_) if value("z").is_none() && fields.iter().all(|field| field.0 == "v") => {
                opened.problems.push(Problem::CutShort)
            }
            _ => {}
        }
        let inner = value("z").map(|text| packed::read(text, &mut opened.problems)).unwrap_or_default();
        if matches!(opened.problems.first(), Some(Problem::Newer(_))) {
            opened.problems.truncate(1);
        }
        // A parameter after the packed part overrides it, as in `…&position=0`.
        opened.take(inner.into_iter().chain(fields).collect());
        opened
    }

    /// The program's text: the link's own, or its example's.
    pub fn program(&self) -> Option<&str> {
        self.source
            .as_deref()
            .or_else(|| fencepost_gallery::named(self.example.as_deref()?).map(|example| example.source))
    }

    /// The compressed, versioned fragment, with its `#`.
    pub fn fragment(&self) -> String {
        format!("#v={VERSION}&z={}", packed::write(&self.fields()))
    }

    /// The same link as a person could write it, with its `#`.
    pub fn readable_fragment(&self) -> String {
        let mut fields = self.fields();
        fields.sort_by_key(|(name, _)| name == "source");
        parameters::write(&fields)
    }

    /// The source comes first, so that a link which is cut short loses it last.
    fn fields(&self) -> Vec<Field> {
        let own = [
            ("source", self.source.clone()),
            ("example", self.example.clone()),
            ("model", self.model.as_ref().map(model_to_text)),
            ("view", self.view.clone()),
            ("position", self.position.map(|position| position.to_string())),
        ];
        let extras = self
            .extras
            .iter()
            .map(|(name, value)| (name.as_str(), Some(value.clone())))
            .filter(|(name, _)| !OWN_FIELDS.contains(name));
        let steps = ("steps", (!self.steps.is_empty()).then(|| steps::write(&self.steps)));
        own.into_iter()
            .chain(extras)
            .chain([steps])
            .filter_map(|(name, value)| Some((name.to_owned(), value?)))
            .collect()
    }
}

impl Opened {
    fn take(&mut self, mut fields: BTreeMap<String, String>) {
        let Opened { link, problems } = self;
        link.source = fields.remove("source");
        link.example = fields.remove("example");
        link.view = fields.remove("view");
        if link.program().is_none() {
            problems.extend(link.example.clone().map(Problem::UnknownExample));
        }
        link.model = fields
            .remove("model")
            .and_then(|text| model_from_text(&text).map_err(|problem| problems.push(problem)).ok());
        if fields
            .remove("cold")
            .is_some_and(|value| !matches!(&*value.to_ascii_lowercase(), "0" | "false" | "no" | "off"))
        {
            link.model = link.model.take().map(NamedModel::cold);
        }
        link.steps = fields.remove("steps").map(|text| steps::read(&text, problems)).unwrap_or_default();
        let position = fields
            .remove("position")
            .and_then(|text| text.parse().map_err(|_| problems.push(Problem::BadField("position"))).ok());
        link.position = position.map(|position: usize| position.min(link.steps.len()));
        fields.retain(|name, _| !OWN_FIELDS.contains(&name.as_str()));
        link.extras = fields;
    }
}

/// A model as a field's value: a built-in one's name, or else its file.
pub fn model_to_text(model: &NamedModel) -> String {
    if models::named(&model.name) == Some(model) { model.name.clone() } else { models::print(model) }
}

fn is_model_file(text: &str) -> bool {
    text.contains('=')
}

/// Whether opening an address may read a model file. The page fetches that reader only then.
#[doc(hidden)]
pub fn has_model_file(address: &str) -> bool {
    let fields = parameters::read(address, &mut Vec::new());
    let inner = fields.iter().find(|(name, _)| name == "z").map(|(_, text)| packed::read(text, &mut Vec::new()));
    fields.iter().chain(inner.iter().flatten()).any(|(name, value)| name == "model" && is_model_file(value))
}

/// Reads what [`model_to_text`] wrote.
///
/// # Errors
/// If the name is unknown, or the file has a mistake.
pub fn model_from_text(text: &str) -> Result<NamedModel, Problem> {
    if is_model_file(text) {
        return models::parse(text).map_err(Problem::BadModel);
    }
    models::named(text.trim()).cloned().ok_or_else(|| Problem::UnknownModel(text.to_owned()))
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Problem::CutShort => {
                write!(formatter, "This link is cut short, so its end is missing. Ask for the whole of it.")
            }
            Problem::Damaged => {
                write!(formatter, "This link was altered on its way, so what it opens may be wrong. Ask for it again.")
            }
            Problem::Newer(version) => write!(
                formatter,
                "This link is from a newer Fencepost (link version {version}), so a part may be missing."
            ),
            Problem::TooLarge => {
                write!(formatter, "This link is past the limit of {MAX_INFLATED} bytes once inflated.")
            }
            Problem::UnknownExample(name) => {
                write!(formatter, "This link names the example “{name:.60}”, which does not exist.")
            }
            Problem::UnknownModel(name) => {
                write!(formatter, "This link names the model “{name:.60}”, which does not exist.")?;
                models::nearest(name).map_or(Ok(()), |meant| write!(formatter, " It may mean {meant}."))
            }
            Problem::BadModel(cause) => {
                write!(formatter, "This link's model has a mistake on line {}: {}.", cause.line, cause.message)
            }
            Problem::BadField(name) => write!(formatter, "This link's {name} could not be read in full."),
        }
    }
}

impl std::error::Error for Problem {}
