//! Many models in order of strength.

use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::MOST_ACCESSES;
use super::survey::Survey;
use crate::analysis::{Inquiry, Named, Reprint};
use crate::explore::{Bound, Options};

/// Models ordered by what they allow, as far as programs of up to so many accesses can tell.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Map {
    pub accesses: usize,
    /// The names of the models that no program told apart.
    pub groups: Vec<Vec<String>>,
    /// From each group to the next stronger ones.
    pub edges: Vec<Edge>,
}

/// One group allows all that another does, and more. Each is known by its first name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Edge {
    pub weaker: String,
    pub stronger: String,
    /// A smallest program whose `exists` only the weaker can meet.
    pub source: String,
}

impl Map {
    /// The row to draw a group in, given its first name: 0 for the strongest, and above all that it is weaker than.
    pub fn height(&self, name: &str) -> usize {
        self.edges
            .iter()
            .filter(|edge| edge.weaker == name)
            .map(|edge| self.height(&edge.stronger) + 1)
            .max()
            .unwrap_or(0)
    }
}

/// Compares every model with every other.
pub fn map(models: Vec<Named>, accesses: usize, reprint: Reprint, options: Options) -> Inquiry<Result<Map, Bound>> {
    Inquiry::new(options, async move |meter| {
        let mut survey = Survey::new(models.iter().map(|named| named.model).collect());
        while survey.accesses < accesses.min(MOST_ACCESSES) {
            survey.grow(meter).await?;
        }
        Ok(arranged(&survey, &models, reprint))
    })
}

fn arranged(survey: &Survey, models: &[Named], reprint: Reprint) -> Map {
    let exceeds = |one: usize, other: usize| {
        survey.findings.iter().any(|finding| (finding.allows, finding.forbids) == (one, other))
    };
    let is_weaker = |one, other| exceeds(one, other) && !exceeds(other, one);
    let equals = |one: usize| (0..models.len()).filter(move |&other| !exceeds(one, other) && !exceeds(other, one));
    let firsts: Vec<usize> = (0..models.len()).filter(|&one| equals(one).next() == Some(one)).collect();
    let is_edge = |weaker, stronger| {
        let has_between = firsts.iter().any(|&between| is_weaker(weaker, between) && is_weaker(between, stronger));
        firsts.contains(&weaker) && firsts.contains(&stronger) && is_weaker(weaker, stronger) && !has_between
    };
    let mut findings: Vec<_> =
        survey.findings.iter().filter(|finding| is_edge(finding.allows, finding.forbids)).collect();
    findings.sort_by_key(|finding| (finding.forbids, finding.allows));
    let name = |model: usize| models[model].name.clone();
    let edges = findings.into_iter().filter_map(|finding| {
        Some(Edge {
            weaker: name(finding.allows),
            stronger: name(finding.forbids),
            source: finding.written(models, reprint)?.source,
        })
    });
    let groups = firsts.iter().map(|&first| equals(first).map(name).collect()).collect();
    Map { accesses: survey.accesses, groups, edges: edges.collect() }
}
