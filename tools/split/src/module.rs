//! A module's sections, read as far as the splitter needs.

use std::collections::HashMap;
use std::ops::Range;

use anyhow::{Result, bail};
use wasmparser::{
    ConstExpr, DataKind, ElementItems, ElementKind, Export, FunctionBody, GlobalSectionReader, Import, KnownCustom,
    LinkingSectionReader, MemoryType, Name, Operator, Parser, Payload, RelocationEntry, TableType, TypeRef,
    TypeSectionReader,
};

/// Bytes that are copied to memory when the module is instantiated.
pub struct Segment<'a> {
    pub address: usize,
    pub bytes: &'a [u8],
    /// Where the bytes are in the file.
    pub in_file: Range<usize>,
}

#[derive(Default)]
pub struct Module<'a> {
    pub types: Option<TypeSectionReader<'a>>,
    /// They are all functions, and have the first indices.
    pub imports: Vec<Import<'a>>,
    /// The type of every function, imported or not.
    pub signatures: Vec<u32>,
    pub tables: Vec<TableType>,
    pub memories: Vec<MemoryType>,
    pub globals: Option<GlobalSectionReader<'a>>,
    pub exports: Vec<Export<'a>>,
    /// The slots of table 0, each with its function.
    pub slots: Vec<(u32, u32)>,
    pub bodies: Vec<FunctionBody<'a>>,
    pub segments: Vec<Segment<'a>>,
    pub names: HashMap<u32, &'a str>,
    pub linking: Option<LinkingSectionReader<'a>>,
    /// Each with its place in the file.
    pub relocations: Vec<(usize, RelocationEntry)>,
}

impl<'a> Module<'a> {
    /// Refuses whatever rustc and wasm-bindgen do not write today, so that nothing is silently dropped.
    pub fn parse(bytes: &'a [u8]) -> Result<Module<'a>> {
        let mut module = Module::default();
        // A relocation counts its offset from the start of a section, which it names by number.
        let mut section_starts = Vec::new();
        for payload in Parser::new(0).parse_all(bytes) {
            let payload = payload?;
            section_starts.extend(payload.as_section().map(|(_, range)| range.start));
            module.read(payload, &section_starts)?;
        }
        Ok(module)
    }

    /// The functions that have a body here, each with its index.
    pub fn functions(&self) -> impl Iterator<Item = (u32, &FunctionBody<'a>)> {
        (self.imports.len() as u32..).zip(&self.bodies)
    }

    fn read(&mut self, payload: Payload<'a>, section_starts: &[usize]) -> Result<()> {
        match payload {
            Payload::TypeSection(types) => self.types = Some(types),
            Payload::ImportSection(imports) => {
                for import in imports.into_imports() {
                    let import = import?;
                    let TypeRef::Func(signature) = import.ty else { bail!("{} is not a function", import.name) };
                    self.signatures.push(signature);
                    self.imports.push(import);
                }
            }
            Payload::FunctionSection(signatures) => {
                self.signatures.extend(signatures.into_iter().collect::<Result<Vec<_>, _>>()?);
            }
            Payload::TableSection(tables) => {
                self.tables = tables.into_iter().map(|table| Ok(table?.ty)).collect::<Result<_>>()?;
            }
            Payload::MemorySection(memories) => self.memories = memories.into_iter().collect::<Result<_, _>>()?,
            Payload::GlobalSection(globals) => self.globals = Some(globals),
            Payload::ExportSection(exports) => self.exports = exports.into_iter().collect::<Result<_, _>>()?,
            Payload::ElementSection(elements) => {
                for element in elements {
                    let element = element?;
                    let (
                        ElementKind::Active { table_index: None | Some(0), offset_expr },
                        ElementItems::Functions(items),
                    ) = (element.kind, element.items)
                    else {
                        bail!("an element segment is not a list of functions for table 0");
                    };
                    for (slot, function) in (constant(&offset_expr)?..).zip(items) {
                        self.slots.push((slot, function?));
                    }
                }
            }
            Payload::CodeSectionEntry(body) => self.bodies.push(body),
            Payload::DataSection(segments) => {
                for segment in segments {
                    let segment = segment?;
                    let DataKind::Active { offset_expr, .. } = segment.kind else { bail!("a data segment is passive") };
                    let in_file = segment.range.end - segment.data.len()..segment.range.end;
                    self.segments.push(Segment {
                        address: constant(&offset_expr)? as usize,
                        bytes: segment.data,
                        in_file,
                    });
                }
            }
            Payload::CustomSection(section) => self.read_custom(section.as_known(), section_starts)?,
            Payload::Version { .. }
            | Payload::DataCountSection { .. }
            | Payload::CodeSectionStart { .. }
            | Payload::End(_) => {}
            other => bail!("the module has a section that is not understood: {other:?}"),
        }
        Ok(())
    }

    fn read_custom(&mut self, section: KnownCustom<'a>, section_starts: &[usize]) -> Result<()> {
        match section {
            KnownCustom::Name(subsections) => {
                for subsection in subsections {
                    let Name::Function(names) = subsection? else { continue };
                    for naming in names {
                        let naming = naming?;
                        self.names.insert(naming.index, naming.name);
                    }
                }
            }
            KnownCustom::Linking(linking) => self.linking = Some(linking),
            KnownCustom::Reloc(relocations) => {
                // wasm-bindgen leaves these in place, and by then their sections may be gone.
                let Some(start) = section_starts.get(relocations.section_index() as usize) else { return Ok(()) };
                for entry in relocations.entries() {
                    let entry = entry?;
                    self.relocations.push((start + entry.offset as usize, entry));
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn constant(expression: &ConstExpr) -> Result<u32> {
    match expression.get_operators_reader().read()? {
        Operator::I32Const { value } => Ok(value as u32),
        other => bail!("a segment's offset is not a constant: {other:?}"),
    }
}
