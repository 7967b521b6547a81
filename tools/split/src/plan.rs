//! Which modules each function and each byte of data goes to.

use std::collections::{BTreeMap, HashMap};
use std::iter::once;
use std::ops::Range;

use anyhow::{Result, ensure};
use rustc_demangle::demangle;

use crate::cuts::Cut;
use crate::graph::{Graph, Node};

/// The first module's place in [`Plan::names`].
pub const FIRST: usize = 0;

/// The modules that hold something: the first alone, or else any number of parts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Holders(u64);

impl Holders {
    pub const FIRST: Holders = Holders(1 << FIRST);

    pub fn has(self, module: usize) -> bool {
        self.0 >> module & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The first of them.
    pub fn one(self) -> usize {
        self.0.trailing_zeros() as usize
    }

    /// What the first module holds, a part has no need to.
    fn add(&mut self, others: Holders) {
        self.0 |= others.0;
        if self.has(FIRST) {
            *self = Holders::FIRST;
        }
    }
}

pub struct Plan<'a> {
    pub names: Vec<String>,
    /// By mangled name.
    pub functions: HashMap<&'a str, Holders>,
    /// By address.
    bytes: Vec<Holders>,
}

impl<'a> Plan<'a> {
    pub fn new(graph: &Graph<'a>, cuts: &[Cut]) -> Result<Plan<'a>> {
        let entries = entries(graph, cuts)?;
        ensure!(entries.len() < u64::BITS as usize, "there are too many parts");
        let mut is_entry = vec![false; graph.nodes.len()];
        entries.values().flatten().for_each(|&node| is_entry[node] = true);

        let mut holders = vec![Holders::default(); graph.nodes.len()];
        for (module, start) in once(&graph.roots).chain(entries.values()).enumerate() {
            let is_reached = graph.reach(start, |node| is_entry[node]);
            for (holders, _) in holders.iter_mut().zip(is_reached).filter(|(_, is_reached)| *is_reached) {
                holders.add(Holders(1 << module));
            }
        }

        let names = once("first".to_owned()).chain(entries.into_keys()).collect();
        let mut plan = Plan { names, functions: HashMap::new(), bytes: Vec::new() };
        for (node, holders) in graph.nodes.iter().zip(holders) {
            plan.assign(node, if holders.is_empty() { Holders::FIRST } else { holders });
        }
        Ok(plan)
    }

    /// Two nodes may have one name, or share bytes. Those go wherever either does.
    fn assign(&mut self, node: &Node<'a>, holders: Holders) {
        match node {
            Node::Function(name) => self.functions.entry(name).or_default().add(holders),
            Node::Constant(addresses) => self.assign_bytes(addresses.clone(), holders),
            // A second part that held it would set it back to its first value.
            Node::Static(addresses) => self.assign_bytes(addresses.clone(), Holders::FIRST),
        }
    }

    fn assign_bytes(&mut self, addresses: Range<usize>, holders: Holders) {
        self.bytes.resize(self.bytes.len().max(addresses.end), Holders::default());
        self.bytes[addresses].iter_mut().for_each(|byte| byte.add(holders));
    }

    /// None hold padding.
    pub fn holders_of_byte(&self, address: usize) -> Holders {
        self.bytes.get(address).copied().unwrap_or_default()
    }
}

/// Each part's name, with the functions that enter it.
fn entries(graph: &Graph, cuts: &[Cut]) -> Result<BTreeMap<String, Vec<usize>>> {
    let mut entries: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    let mut is_used = vec![false; cuts.len()];
    for (index, node) in graph.nodes.iter().enumerate() {
        let Node::Function(mangled) = node else { break };
        let name = format!("{:#}", demangle(mangled));
        if let Some((line, part)) = cuts.iter().enumerate().find_map(|(line, cut)| Some((line, cut.part_of(&name)?))) {
            is_used[line] = true;
            entries.entry(part.to_owned()).or_default().push(index);
        }
    }
    for (cut, is_used) in cuts.iter().zip(is_used) {
        ensure!(is_used, "no function matches {}; was it renamed, or inlined?", cut.pattern);
    }
    entries.remove("first");
    Ok(entries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_gets_what_only_its_entries_reach() {
        let functions = ["main", "one", "two", "helper", "of_both", "method", "unused"].map(Node::Function);
        let data = [Node::Constant(0..4), Node::Constant(8..12), Node::Constant(10..12)];
        let graph = Graph {
            nodes: functions.into_iter().chain(data).collect(),
            // `one` reaches `method` through the vtable at 0. The string of `two` is the tail of another.
            edges: [&[1, 2, 3][..], &[2, 3, 4, 7, 8], &[4, 9], &[], &[], &[], &[], &[5], &[], &[]]
                .map(Vec::from)
                .into(),
            roots: vec![0],
        };
        let plan = Plan::new(&graph, &crate::cuts::parse("a one\nb two").unwrap()).unwrap();

        let modules = |holders: Holders| {
            (0..3).filter(|&module| holders.has(module)).map(|module| &*plan.names[module]).collect::<String>()
        };
        let of_function = |function| modules(plan.functions[function]);
        assert_eq!(["main", "helper", "unused"].map(of_function), ["first"; 3]);
        assert_eq!(["one", "method", "two", "of_both"].map(of_function), ["a", "a", "b", "ab"]);
        assert_eq!([0, 4, 8, 10].map(|address| modules(plan.holders_of_byte(address))), ["a", "", "a", "ab"]);
    }

    #[test]
    fn a_static_stays_though_what_it_points_to_goes() {
        let nodes = vec![Node::Function("main"), Node::Function("one"), Node::Function("init"), Node::Static(0..4)];
        let graph = Graph { nodes, edges: vec![vec![1], vec![3], vec![], vec![2]], roots: vec![0] };
        let plan = Plan::new(&graph, &crate::cuts::parse("a one").unwrap()).unwrap();
        assert_eq!(plan.holders_of_byte(0), Holders::FIRST);
        assert_eq!(plan.names[plan.functions["init"].one()], "a");
    }

    #[test]
    fn a_cut_that_matches_nothing_is_an_error() {
        let graph = Graph { nodes: vec![Node::Function("main")], edges: vec![vec![]], roots: vec![0] };
        let error = Plan::new(&graph, &crate::cuts::parse("a gone").unwrap()).err().unwrap();
        assert!(error.to_string().contains("no function matches gone"));
    }
}
