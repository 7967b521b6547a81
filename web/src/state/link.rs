//! The state to a link, and back.

use fencepost_answers::{examples, models};
use fencepost_syntax::link::{Link, Opened, has_model_file};

use super::{Mode, State, Tab, Teaching};
use crate::parts;

/// What an address with no program in it opens.
const FIRST_EXAMPLE: &str = "SB";

impl State {
    /// A link that holds the program itself, since an example may change.
    pub fn link(&self) -> Link {
        let mut link = Link::to_source(self.source.as_str());
        link.model = Some(self.model.clone());
        link.view = (self.tab != Tab::default()).then(|| self.tab.name().to_owned());
        if let Some((_, run)) = self.current() {
            link.steps = run.steps().to_vec();
            link.position = Some(run.position()).filter(|&position| position < run.steps().len());
        }
        self.teaching.write(&mut link);
        link
    }

    /// The same for someone else, who gets the whole page.
    pub fn shared_link(&self) -> Link {
        State { teaching: Teaching { mode: Mode::Whole, ..self.teaching.clone() }, ..self.clone() }.link()
    }

    /// The fragment for the address bar, which can be read while it is only an example.
    pub(super) fn fragment(&self) -> String {
        let mut link = self.link();
        match self.example() {
            Some(example) if link.steps.is_empty() && models::named(&self.model.name) == Some(&self.model) => {
                link.source = None;
                link.example = Some(example.name.to_owned());
                link.readable_fragment()
            }
            _ => link.fragment(),
        }
    }

    /// Opens as much of a link as can be read, and says what could not.
    pub(super) fn open(&mut self, address: &str) {
        if parts::is_missing(parts::TOML) && has_model_file(address) {
            return self.wait_for(parts::TOML);
        }
        let Opened { link, problems } = Link::open(address);
        let mut notices: Vec<String> = problems.iter().map(ToString::to_string).collect();
        // A misspelt `model` would otherwise give another model's verdict in silence.
        let unknown = link.extras.keys().find(|name| !Teaching::FIELDS.contains(&name.as_str()));
        if let Some(name) = unknown.filter(|_| problems.is_empty()) {
            notices.push(format!("“{name:.60}” is no parameter of a link, so it was left out."));
        }
        let example = link.example.as_deref().and_then(examples::named).or_else(|| examples::named(FIRST_EXAMPLE));
        let (source, model) = match (&link.source, example) {
            (Some(source), _) => (source.as_str(), None),
            (None, _) if link.program().is_none() && !problems.is_empty() && self.loads > 0 => {
                // A link with nothing to open is no reason to lose the program.
                self.notice = Some(notices.join(" ").into());
                return;
            }
            (None, example) => example.map_or(("", None), |example| (example.source, models::named(example.model))),
        };
        // The editor has only one kind of line ending.
        self.load(&source.replace("\r\n", "\n").replace('\r', "\n"), link.model.as_ref().or(model));
        self.teaching = Teaching::read(&link, &self.source, &mut notices);
        self.tab = link.view.as_deref().and_then(Tab::named).unwrap_or_default();
        if self.current().is_some() {
            let taken = self.player.restore(&link.steps, link.position.unwrap_or(link.steps.len()));
            if taken < link.steps.len() {
                notices.push(format!(
                    "Only {taken} of this link's {} steps can be taken on this program and model.",
                    link.steps.len()
                ));
            }
        }
        self.notice = (!notices.is_empty()).then(|| notices.join(" ").into());
    }
}
