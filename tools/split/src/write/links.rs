//! How each module comes by the functions that it calls and does not hold.

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use wasmparser::{ExternalKind, FunctionBody, Operator};

use crate::module::Module;
use crate::plan::{FIRST, Holders, Plan};

pub struct Links {
    /// For each function, the modules that hold its body.
    holders: Vec<Holders>,
    /// For each module, the functions that it imports from the first.
    pub imports: Vec<BTreeSet<u32>>,
    /// The functions that are called while their part may be missing. The first module has a stub for each.
    pub entries: BTreeSet<u32>,
}

impl Links {
    pub fn new(module: &Module, plan: &Plan) -> Result<Links> {
        let mut holders = vec![Holders::FIRST; module.imports.len()];
        for (function, _) in module.functions() {
            let name = module.names.get(&function).copied().unwrap_or_default();
            holders.push(match plan.functions.get(name) {
                Some(&holders) => holders,
                None if name.contains("::") => bail!("wasm-bindgen has demangled the names, such as {name}"),
                // One of wasm-bindgen's own shims.
                None => Holders::FIRST,
            });
        }

        let mut links = Links { holders, imports: vec![BTreeSet::new(); plan.names.len()], entries: BTreeSet::new() };
        for export in module.exports.iter().filter(|export| export.kind == ExternalKind::Func) {
            links.note_call(FIRST, export.index);
        }
        for (function, body) in module.functions() {
            let callers = links.holders(function);
            for callee in callees(body)? {
                (0..plan.names.len())
                    .filter(|&caller| callers.has(caller))
                    .for_each(|caller| links.note_call(caller, callee));
            }
        }
        Ok(links)
    }

    pub fn holders(&self, function: u32) -> Holders {
        self.holders[function as usize]
    }

    fn note_call(&mut self, module: usize, callee: u32) {
        let holders = self.holders(callee);
        if holders.has(module) {
            return;
        }
        if !holders.has(FIRST) {
            self.entries.insert(callee);
        }
        if module != FIRST {
            self.imports[module].insert(callee);
        }
    }
}

fn callees(body: &FunctionBody) -> Result<Vec<u32>> {
    let mut callees = Vec::new();
    for operator in body.get_operators_reader()? {
        match operator? {
            Operator::Call { function_index } | Operator::ReturnCall { function_index } => callees.push(function_index),
            Operator::RefFunc { .. } => bail!("a function is referred to by ref.func, and not by its slot"),
            _ => {}
        }
    }
    Ok(callees)
}
