//! What refers to what in the linker's module.

use std::ops::Range;

use anyhow::{Context, Result};
use wasmparser::{ExternalKind, Linking, RelocationType, SymbolInfo};

use crate::module::Module;

pub enum Node<'a> {
    /// A function, with its mangled name.
    Function(&'a str),
    /// A constant, at these addresses. Constants with equal bytes may overlap.
    Constant(Range<usize>),
    /// Data that may be written to.
    Static(Range<usize>),
}

pub struct Graph<'a> {
    /// The functions come first, so a function's index is its node's.
    pub nodes: Vec<Node<'a>>,
    /// For each node, the nodes that it calls or holds the address of.
    pub edges: Vec<Vec<usize>>,
    /// What JavaScript can call.
    pub roots: Vec<usize>,
}

impl<'a> Graph<'a> {
    pub fn new(module: &Module<'a>) -> Result<Graph<'a>> {
        let name = |function| module.names.get(&function).copied().unwrap_or_default();
        let mut nodes: Vec<Node> =
            (0..module.signatures.len() as u32).map(|index| Node::Function(name(index))).collect();
        // Where each node's bytes are in the file. A relocation in those bytes is an edge from it.
        let mut extents: Vec<(usize, Range<usize>)> =
            module.functions().map(|(index, body)| (index as usize, body.range())).collect();

        let exported = module.exports.iter().filter(|export| export.kind == ExternalKind::Func);
        let roots: Vec<usize> = exported.map(|export| export.index as usize).collect();
        let (symbols, segment_names) = read_linking(module)?;
        let mut node_of_symbol = Vec::new();
        for symbol in symbols {
            node_of_symbol.push(match symbol {
                SymbolInfo::Func { index, .. } => Some(index as usize),
                // A static that starts as zeros is in no segment.
                SymbolInfo::Data { symbol: Some(data), .. } => {
                    module.segments.get(data.index as usize).map(|segment| {
                        let from =
                            |start: usize| start + data.offset as usize..start + (data.offset + data.size) as usize;
                        let is_constant = segment_names.get(data.index as usize) == Some(&".rodata");
                        extents.push((nodes.len(), from(segment.in_file.start)));
                        let addresses = from(segment.address);
                        nodes.push(if is_constant { Node::Constant(addresses) } else { Node::Static(addresses) });
                        nodes.len() - 1
                    })
                }
                _ => None,
            });
        }

        let mut references: Vec<(usize, usize)> = (module.relocations.iter())
            // The index of this kind is a type's, not a symbol's.
            .filter(|(_, entry)| entry.ty != RelocationType::TypeIndexLeb)
            .filter_map(|(place, entry)| Some((*place, node_of_symbol[entry.index as usize]?)))
            .collect();
        references.sort_unstable();
        let mut edges = vec![Vec::new(); nodes.len()];
        for (node, extent) in extents {
            let rest = &references[references.partition_point(|(place, _)| *place < extent.start)..];
            edges[node].extend(rest.iter().take_while(|(place, _)| *place < extent.end).map(|(_, target)| target));
        }

        Ok(Graph { nodes, edges, roots })
    }

    /// Which nodes can be reached from some, without going through any for which `is_barred` holds.
    pub fn reach(&self, from: &[usize], is_barred: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut is_reached = vec![false; self.nodes.len()];
        let mut pending = from.to_vec();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                pending.extend(self.edges[node].iter().filter(|&&next| !is_barred(next)));
            }
        }
        is_reached
    }
}

/// The symbols, and the names of the data segments.
fn read_linking<'a>(module: &Module<'a>) -> Result<(Vec<SymbolInfo<'a>>, Vec<&'a str>)> {
    let linking = module.linking.as_ref().context("the module was not linked with --emit-relocs; is RUSTFLAGS set?")?;
    let mut symbols = Vec::new();
    let mut segment_names = Vec::new();
    for subsection in linking.subsections() {
        match subsection? {
            Linking::SymbolTable(table) => symbols = table.into_iter().collect::<Result<_, _>>()?,
            Linking::SegmentInfo(segments) => {
                segment_names = segments.into_iter().map(|segment| Ok(segment?.name)).collect::<Result<_>>()?;
            }
            _ => {}
        }
    }
    Ok((symbols, segment_names))
}
