//! Every claim in `static/lessons` is true of the engine, and every exercise there has an answer.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::rc::Rc;

use fencepost_answers::subject::Subject;
use fencepost_answers::{examples, models, repair};
use fencepost_core::analysis::fix::{ChangeKind, Goal, Verdict};
use fencepost_core::analysis::races::races;
use fencepost_core::{Model, Options, Program, Report, Search};
use fencepost_syntax::link::Link;
use fencepost_syntax::parse;

fn file(name: &str) -> String {
    fs::read_to_string(format!("{}/../../static/lessons/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A program on a model, searched to the end.
struct Case {
    source: String,
    program: Rc<Program>,
    model: Model,
    report: Report,
}

impl Case {
    fn new(source: &str, model: Model) -> Case {
        let parsed = parse(source).unwrap_or_else(|error| panic!("{error} in\n{source}"));
        assert_eq!((&parsed.warnings, model.refusal(&parsed.program)), (&Vec::new(), None), "{source}");
        let program = Rc::new(parsed.program);
        let report = Search::new(&program, model, Options::default()).finish().report();
        assert_eq!(report.bound, None, "{source}");
        Case { source: source.to_owned(), program, model, report }
    }

    fn is_allowed(&self) -> bool {
        let condition = self.program.condition.as_ref();
        let is_asked_for = |values| condition.is_some_and(|condition| condition.is_witnessed_by(values));
        self.report.outcomes.iter().any(|outcome| is_asked_for(&outcome.values)) || !self.report.faults.is_empty()
    }

    /// A claim, or the name of a kind of exercise, which claims that one can be set.
    fn bears_out(&self, claim: &str) -> bool {
        match claim {
            "allowed" | "reach" => self.is_allowed(),
            "forbidden" => self.program.condition.is_some() && !self.is_allowed(),
            "deadlock" => !self.report.deadlocks.is_empty(),
            "race" => races(&self.program, None, Options::default()).finish().race.violation().is_some(),
            "race-free" => races(&self.program, None, Options::default()).finish().race.holds(),
            "predict" => (1..=16).contains(&self.report.outcomes.len()),
            "fence" => {
                let fix = repair::fix(
                    &self.source,
                    &Subject::new(&self.program, self.model).unwrap(),
                    Goal::Stated,
                    Options::default(),
                )
                .finish();
                fix.verdict == Verdict::Repaired
                    && fix.repairs[0].changes.iter().all(|change| matches!(change.kind, ChangeKind::Fence(..)))
            }
            _ => claim == format!("{} states", self.report.outcomes.len()),
        }
    }
}

/// A lesson, read from the top.
#[derive(Default)]
struct Reading {
    /// The latest live program, which a link with no example means.
    source: String,
    models: BTreeMap<String, Model>,
    tasks: BTreeSet<String>,
    claims: usize,
    false_claims: Vec<String>,
}

impl Reading {
    fn check(&mut self, source: &str, model: &str, claim: &str) {
        let named = self.models.get(model).copied().or(models::named(model).map(|named| named.model));
        let case = Case::new(source, named.unwrap_or_else(|| panic!("there is no model {model}")));
        self.claims += 1;
        if !case.bears_out(claim) {
            self.false_claims.push(format!("{} on {model}: {claim}", case.program.name));
        }
    }

    fn block(&mut self, block: &str) {
        let (head, text) = block.split_once('\n').unwrap();
        let settings: BTreeMap<_, _> = head.split(' ').filter_map(|setting| setting.split_once('=')).collect();
        match head.split(' ').next().unwrap() {
            "toml" => drop(models::parse(text).map(|model| self.models.insert(model.name, model.model)).unwrap()),
            "live" => {
                assert!(!settings.is_empty(), "a live program needs a model to open on:\n{text}");
                self.source = text.to_owned();
                for (claim, models) in settings {
                    models.split(',').for_each(|model| self.check(text, model, claim));
                }
            }
            kind => {
                assert!(self.tasks.insert(settings["task"].to_owned()), "two exercises are called {head}");
                self.check(text, settings["model"], kind);
            }
        }
    }

    fn prose(&mut self, text: &str) {
        for link in text.split("](#").skip(1).map(|rest| rest.split_once(')').unwrap().0) {
            let (address, claims) = link.split_once(' ').unwrap_or((link, ""));
            let model = address.split('&').find_map(|field| field.strip_prefix("model=")).unwrap();
            let example = Link::open(address).link.example;
            let source = example.map_or(self.source.clone(), |name| examples::named(&name).unwrap().source.to_owned());
            claims.trim_matches('"').split_terminator(", ").for_each(|claim| self.check(&source, model, claim));
        }
    }
}

#[test]
fn every_claim_of_every_lesson_holds() {
    let list = file("README.md");
    let entries = list.lines().filter(|line| line.starts_with(|letter: char| letter.is_ascii_digit()));
    let mut false_claims = Vec::new();
    for entry in entries.clone() {
        let (title, name) = entry.split_once('[').unwrap().1.split_once(')').unwrap().0.split_once("](").unwrap();
        let text = file(name);
        let mut reading = Reading::default();
        assert!(text.starts_with(&format!("# {title}\n")), "{name} has another title");
        for (index, part) in text.split("```").enumerate() {
            if index % 2 == 0 { reading.prose(part) } else { reading.block(part) }
        }
        assert!(reading.tasks.len() >= 2 && reading.claims > reading.tasks.len(), "{name} has too little to check");
        false_claims.extend(reading.false_claims.iter().map(|claim| format!("{name}: {claim}")));
    }
    assert_eq!(false_claims, Vec::<String>::new());
    assert!(entries.count() >= 10);
}

#[test]
fn a_false_claim_is_caught() {
    let mut reading = Reading::default();
    reading.block(&format!("live allowed=sc,tso\n{}", examples::named("SB").unwrap().source));
    reading.prose("[a](#model=tso \"3 states, race\") and [b](#example=MP&model=pso \"forbidden\")");
    assert_eq!(reading.false_claims, ["SB on sc: allowed", "SB on tso: 3 states", "MP on pso: forbidden"]);
}
