//! Model files: TOML that holds a family's table of settings, a base model, or both.

use std::fmt::Write;
use std::ops::Range;

use fencepost_core::Model;
use fencepost_core::machines::family::Setting;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::{CUSTOM, NamedModel, settings};
use crate::{Diagnostic, limits, text};

const TEXT_KEYS: [&str; 3] = ["name", "summary", "base"];

type Entry<'a> = (&'a Spanned<DeString<'a>>, &'a Spanned<DeValue<'a>>);

/// Reads a model file. A model that gives no name is called `custom`.
///
/// # Errors
/// The first mistake, with its key and line.
#[inline(never)] // The page is cut here.
pub fn parse(source: &str) -> Result<NamedModel, Diagnostic> {
    limits::MODEL_SIZE.check(source.len(), "", &(0..0))?;
    let unfenced = text::without_fence(source);
    let plain = text::plain_punctuation(&unfenced);
    let file = File { source };
    let document = DeTable::parse(&plain).map_err(|error| file.not_toml(&error))?;
    let mut named = NamedModel { name: CUSTOM.to_owned(), summary: String::new(), model: Model::SC };
    let mut base = None;
    let mut table = None;
    for entry @ (key, _) in in_order(document.get_ref()) {
        match key.get_ref().as_ref() {
            "name" => named.name = file.line_of_text(entry)?,
            "summary" => named.summary = file.line_of_text(entry)?,
            "base" => base = Some(file.base(entry)?),
            name if !settings::table_names().contains(&name) => return Err(file.unknown_top_key(key)),
            _ if table.is_none() => table = Some(entry),
            _ => return Err(file.error(key.span(), format!("a model has one table, and `[{key}]` is a second"))),
        }
    }
    named.model = match (table, base) {
        (Some(table), _) => file.model(table, base)?,
        (None, Some(base)) => base,
        (None, None) => {
            let tables = Model::blanks().filter_map(settings::table_name).map(|name| format!("a `[{name}]` table"));
            return Err(
                file.error(0..0, format!("a model file needs {} or a `base`", Vec::from_iter(tables).join(", ")))
            );
        }
    };
    Ok(named)
}

/// Writes a model as a file that [`parse`] reads back.
pub fn print(named: &NamedModel) -> String {
    let mut text = format!("name = {}\n", quoted(&named.name));
    if !named.summary.is_empty() {
        _ = writeln!(text, "summary = {}", quoted(&named.summary));
    }
    let mut model = named.model;
    if settings::table_name(model).and_then(blank).is_none() {
        _ = writeln!(text, "base = {}", quoted(&NamedModel::of(model).name));
    }
    if let Some(table) = settings::table_name(model) {
        _ = writeln!(text, "\n[{table}]");
    }
    for (key, setting) in settings::of(&mut model) {
        _ = writeln!(text, "{key} = {}", settings::spellings(setting)[setting.chosen()]);
    }
    text
}

/// The model that a table of this name starts from, if it needs no base.
fn blank(table: &str) -> Option<Model> {
    Model::blanks().find(|&model| settings::table_name(model) == Some(table))
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", one_line(text).replace('\\', "\\\\").replace('"', "\\\""))
}

fn one_line(text: &str) -> String {
    text.replace(|character: char| character.is_control() || text::is_blank(character), " ").trim().to_owned()
}

fn in_order<'a>(table: &'a DeTable<'a>) -> Vec<Entry<'a>> {
    let mut entries = Vec::from_iter(table);
    entries.sort_unstable_by_key(|(key, _)| key.span().start);
    entries
}

/// `same location`, `same_location` and `Same-Location` are one word.
fn hyphenated(word: &str) -> String {
    let parts = word.split([' ', '_', '-', '\u{a0}', '−', '–', '‐', '‑']).filter(|part| !part.is_empty());
    parts.collect::<Vec<_>>().join("-").to_ascii_lowercase()
}

struct File<'a> {
    source: &'a str,
}

impl File<'_> {
    fn error(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.source, span, message)
    }

    fn not_toml(&self, cause: &toml::de::Error) -> Diagnostic {
        let at = self.error(cause.span().unwrap_or_default(), "");
        let line = self.source.lines().nth(at.line as usize - 1).unwrap_or_default();
        let key = line.split_once('=').map(|(key, _)| key.trim()).filter(|key| key.len() < 40);
        let place = key.map_or_else(String::new, |key| format!(" at `{key}`"));
        let error = self.error(at.span, format!("this is not TOML{place}: {}", one_line(cause.message())));
        if line.contains("//") { error.suggesting("a comment here starts with `#`") } else { error }
    }

    fn unknown_top_key(&self, key: &Spanned<DeString<'_>>) -> Diagnostic {
        let error = self.error(key.span(), format!("a model file has no key `{key}`"));
        let holds_it = |model: &Model| {
            settings::of(&mut model.clone()).iter().any(|(known, _)| *known == hyphenated(key.get_ref()))
        };
        match Model::blanks().find(holds_it).and_then(settings::table_name) {
            Some(table) => error.suggesting(format!("it goes under `[{table}]`")),
            None => {
                let keys = [&TEXT_KEYS[..], &settings::table_names()].concat();
                error.suggesting(format!("its keys are {}", keys.join(", "))).suggesting_nearest(key.get_ref(), keys)
            }
        }
    }

    fn line_of_text(&self, (key, value): Entry<'_>) -> Result<String, Diagnostic> {
        let text = value.get_ref().as_str().map(one_line).filter(|text| !text.is_empty() || key.get_ref() == "summary");
        text.ok_or_else(|| self.error(value.span(), format!("`{key}` must be some text in quotes")))
    }

    fn base(&self, entry: Entry<'_>) -> Result<Model, Diagnostic> {
        let name = hyphenated(&self.line_of_text(entry)?);
        super::named(&name).map(|base| base.model).ok_or_else(|| {
            let error = self.error(entry.1.span(), format!("`base` must be a built-in model, and `{name}` is none"));
            match super::nearest(&name) {
                Some(meant) => error.suggesting(format!("did you mean `{meant}`?")),
                None => error,
            }
        })
    }

    fn model(&self, (name, value): Entry<'_>, base: Option<Model>) -> Result<Model, Diagnostic> {
        let DeValue::Table(table) = value.get_ref() else {
            return Err(self
                .error(name.span(), format!("`{name}` must be a table"))
                .suggesting(format!("write `[{name}]`, and its keys below")));
        };
        let mut model = base.or_else(|| blank(name.get_ref())).unwrap_or(Model::SC);
        if settings::table_name(model) != Some(name.get_ref()) {
            return Err(self.error(name.span(), format!("`[{name}]` needs a `base` that has such a table")));
        }
        let mut given = Vec::new();
        for (key, value) in in_order(table) {
            let mut settings = settings::of(&mut model);
            let Some(place) = settings.iter().position(|(known, _)| *known == hyphenated(key.get_ref())) else {
                let keys: Vec<_> = settings.iter().map(|(known, _)| *known).collect();
                let error = self.error(key.span(), format!("`[{name}]` has no key `{key}`"));
                if TEXT_KEYS.contains(&key.get_ref().as_ref()) {
                    return Err(error.suggesting(format!("move it above `[{name}]`")));
                }
                return Err(error
                    .suggesting(format!("its keys are {}", keys.join(", ")))
                    .suggesting_nearest(key.get_ref(), keys));
            };
            if given.contains(&settings[place].0) {
                return Err(self.error(key.span(), format!("`{key}` is given twice")));
            }
            given.push(settings[place].0);
            self.set(settings[place].1, (key, value))?;
        }
        let required = model.table().map(|table| table.required).unwrap_or_default();
        match required.iter().find(|key| base.is_none() && !given.contains(key)) {
            Some(key) => Err(self
                .error(name.span(), format!("`[{name}]` lacks `{key}`"))
                .suggesting("add it, or start from a model with such as `base = \"tso\"`")),
            None => Ok(model),
        }
    }

    fn set(&self, setting: &mut dyn Setting, (key, value): Entry<'_>) -> Result<(), Diagnostic> {
        let spelling = match value.get_ref() {
            DeValue::String(word) => format!("\"{}\"", hyphenated(word)),
            DeValue::Boolean(truth) => truth.to_string(),
            _ => String::new(),
        };
        let choices = settings::spellings(setting);
        let index = choices.iter().position(|choice| *choice == spelling).ok_or_else(|| {
            self.error(value.span(), format!("`{key}` must be one of {}", choices.join(", ")))
                .suggesting_nearest(&spelling, choices.iter().map(String::as_str))
        })?;
        setting.choose(index);
        Ok(())
    }
}
