//! Writes the modules that a plan asks for.

mod links;
mod segments;

use std::collections::{BTreeSet, HashMap};
use std::convert::Infallible;

use anyhow::{Context, Result};
use wasm_encoder::reencode::{self, Reencode};
use wasm_encoder::{
    BlockType, CodeSection, CustomSection, EntityType, ExportKind, ExportSection, Function, FunctionSection,
    GlobalSection, ImportSection, MemorySection, NameMap, NameSection, TableSection, TypeSection,
};

use self::links::Links;
use crate::module::Module;
use crate::plan::{FIRST, Plan};

/// The export of `web/src/parts.rs` that a stub calls if its part is missing.
const ON_MISSING: &str = "partMissing";

/// Every module, with its name.
pub fn modules(whole: &Module, plan: &Plan) -> Result<Vec<(String, Vec<u8>)>> {
    let links = Links::new(whole, plan)?;
    let named = plan.names.iter().enumerate();
    named.map(|(module, name)| Ok((name.clone(), Writer::new(whole, plan, &links, module).write()?))).collect()
}

struct Writer<'a> {
    whole: &'a Module<'a>,
    plan: &'a Plan<'a>,
    links: &'a Links,
    /// The place in the plan of the module that is written.
    module: usize,
    /// The functions that have a body or a stub here, by their index in the whole.
    defined: Vec<u32>,
    /// The index here of each function that is imported or defined.
    indices: HashMap<u32, u32>,
    output: wasm_encoder::Module,
}

/// Types, tables, memories and globals have the same indices in every module. Only functions move.
impl Reencode for Writer<'_> {
    type Error = Infallible;

    fn function_index(&mut self, function: u32) -> Result<u32, reencode::Error> {
        Ok(self.indices[&function])
    }
}

impl<'a> Writer<'a> {
    fn new(whole: &'a Module, plan: &'a Plan, links: &'a Links, module: usize) -> Writer<'a> {
        let functions = whole.functions().map(|(function, _)| function);
        let mut defined: Vec<u32> = functions.filter(|&function| links.holders(function).has(module)).collect();
        let mut imported: Vec<u32> = links.imports[module].iter().copied().collect();
        if module == FIRST {
            imported.extend(0..whole.imports.len() as u32);
            defined.extend(&links.entries);
        }
        let indices = imported.into_iter().chain(defined.iter().copied()).zip(0..).collect();
        Writer { whole, plan, links, module, defined, indices, output: wasm_encoder::Module::new() }
    }

    fn write(mut self) -> Result<Vec<u8>> {
        let mut types = TypeSection::new();
        self.parse_type_section(&mut types, self.whole.types.clone().context("the module has no types")?)?;
        let imports = self.imports()?;
        let mut signatures = FunctionSection::new();
        for &function in &self.defined {
            signatures.function(self.whole.signatures[function as usize]);
        }
        self.output.section(&types).section(&imports).section(&signatures);
        if self.module == FIRST {
            self.define_shared_state()?;
        }
        let exports = self.exports()?;
        let elements = segments::elements(self.slots());
        let code = self.code()?;
        let data = segments::data(&self.whole.segments, self.plan, self.module);
        let names = self.names();
        self.output.section(&exports).section(&elements).section(&code).section(&data).section(&names);
        if self.module == FIRST {
            let parts = self.plan.names[FIRST + 1..].join(" ");
            self.output.section(&CustomSection { name: "parts".into(), data: parts.as_bytes().into() });
        }
        Ok(self.output.finish())
    }

    /// The tables, memories and globals, each with the name under which the first module exports it.
    fn shared_state(&mut self) -> Result<Vec<(String, u32, EntityType)>> {
        let mut state = Vec::new();
        for (index, &table) in (0..).zip(&self.whole.tables) {
            let mut table = self.table_type(table)?;
            if index == 0 {
                table.minimum += self.links.entries.len() as u64;
                table.maximum = Some(table.minimum);
            }
            state.push((format!("table{index}"), index, table.into()));
        }
        for (index, &memory) in (0..).zip(&self.whole.memories) {
            state.push((format!("memory{index}"), index, self.memory_type(memory)?.into()));
        }
        for (index, global) in (0..).zip(self.whole.globals.clone().into_iter().flatten()) {
            state.push((format!("global{index}"), index, self.global_type(global?.ty)?.into()));
        }
        Ok(state)
    }

    fn define_shared_state(&mut self) -> Result<()> {
        let mut tables = TableSection::new();
        let mut memories = MemorySection::new();
        for (_, _, entity) in self.shared_state()? {
            if let EntityType::Table(table) = entity {
                tables.table(table);
            } else if let EntityType::Memory(memory) = entity {
                memories.memory(memory);
            }
        }
        let mut globals = GlobalSection::new();
        self.parse_global_section(&mut globals, self.whole.globals.clone().context("the module has no globals")?)?;
        self.output.section(&tables).section(&memories).section(&globals);
        Ok(())
    }

    fn imports(&mut self) -> Result<ImportSection> {
        let mut imports = ImportSection::new();
        if self.module == FIRST {
            self.whole.imports.iter().try_for_each(|&import| self.parse_import(&mut imports, import))?;
            return Ok(imports);
        }
        for (name, _, entity) in self.shared_state()? {
            imports.import(&self.plan.names[FIRST], &name, entity);
        }
        for &function in &self.links.imports[self.module] {
            let signature = EntityType::Function(self.whole.signatures[function as usize]);
            imports.import(&self.plan.names[FIRST], &function.to_string(), signature);
        }
        Ok(imports)
    }

    fn exports(&mut self) -> Result<ExportSection> {
        let mut exports = ExportSection::new();
        if self.module != FIRST {
            return Ok(exports);
        }
        self.whole.exports.iter().try_for_each(|&export| self.parse_export(&mut exports, export))?;
        for (name, index, entity) in self.shared_state()? {
            let kind = match entity {
                EntityType::Table(_) => ExportKind::Table,
                EntityType::Memory(_) => ExportKind::Memory,
                _ => ExportKind::Global,
            };
            exports.export(&name, kind, index);
        }
        for function in self.links.imports.iter().flatten().collect::<BTreeSet<_>>() {
            exports.export(&function.to_string(), ExportKind::Func, self.indices[function]);
        }
        Ok(exports)
    }

    /// Each entry has a new slot at the table's end, through which its stub calls it.
    fn entry_slots(&self) -> impl Iterator<Item = (u32, u32)> {
        (self.whole.tables[0].initial as u32..).zip(self.links.entries.iter().copied())
    }

    /// The slots that this module fills, each with its function's index here.
    fn slots(&self) -> impl Iterator<Item = (u32, u32)> {
        let all = self.whole.slots.iter().copied().chain(self.entry_slots());
        all.filter(|&(_, function)| self.links.holders(function).has(self.module))
            .map(|(slot, function)| (slot, self.indices[&function]))
    }

    fn code(&mut self) -> Result<CodeSection> {
        let mut code = CodeSection::new();
        for function in self.defined.clone() {
            if self.links.holders(function).has(self.module) {
                let body = self.whole.bodies[function as usize - self.whole.imports.len()].clone();
                self.parse_function_body(&mut code, body)?;
            } else {
                code.function(&self.stub(function)?);
            }
        }
        Ok(code)
    }

    /// Asks for an entry's part if its slot is empty, and then passes the call on.
    fn stub(&self, entry: u32) -> Result<Function> {
        let (slot, _) = self.entry_slots().find(|&(_, function)| function == entry).context("an entry has no slot")?;
        let on_missing = self.whole.exports.iter().find(|export| export.name == ON_MISSING);
        let on_missing = self.indices[&on_missing.with_context(|| format!("{ON_MISSING} is not exported"))?.index];
        let signature = self.whole.signatures[entry as usize];
        let types = self.whole.types.clone().context("the module has no types")?;
        let parameters =
            types.into_iter_err_on_gc_types().nth(signature as usize).context("no such type")??.params().len();

        let mut stub = Function::new([]);
        let mut code = stub.instructions();
        code.i32_const(slot as i32).table_get(0).ref_is_null().if_(BlockType::Empty);
        // The list of parts leaves out the first module.
        code.i32_const(self.links.holders(entry).one() as i32 - 1).call(on_missing).end();
        for parameter in 0..parameters as u32 {
            code.local_get(parameter);
        }
        code.i32_const(slot as i32).call_indirect(0, signature).end();
        Ok(stub)
    }

    /// wasm-opt sorts the functions by these, so that like code compresses together, and then drops them.
    fn names(&self) -> NameSection {
        let mut functions = NameMap::new();
        for function in &self.defined {
            if let Some(name) = self.whole.names.get(function) {
                functions.append(self.indices[function], &rustc_demangle::demangle(name).to_string());
            }
        }
        let mut names = NameSection::new();
        names.functions(&functions);
        names
    }
}
