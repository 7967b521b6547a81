//! What a module writes to the table and to memory when it is instantiated.

use wasm_encoder::{ConstExpr, DataSection, ElementSection, Elements};

use crate::module::Segment;
use crate::plan::{FIRST, Plan};

/// A segment for each run of neighbouring slots. Each pair is a slot and its function.
pub fn elements(slots: impl Iterator<Item = (u32, u32)>) -> ElementSection {
    let slots: Vec<(u32, u32)> = slots.collect();
    let mut section = ElementSection::new();
    for run in slots.chunk_by(|(slot, _), (next, _)| slot + 1 == *next) {
        let functions = run.iter().map(|(_, function)| *function).collect();
        section.active(None, &ConstExpr::i32_const(run[0].0 as i32), Elements::Functions(functions));
    }
    section
}

/// A segment for each run of a module's own bytes. It must write no others, since they may be in use.
pub fn data(segments: &[Segment], plan: &Plan, module: usize) -> DataSection {
    let mut section = DataSection::new();
    for segment in segments {
        let mut is_own = false;
        let marked: Vec<(bool, u8)> = (segment.address..)
            .zip(segment.bytes)
            .map(|(address, &byte)| {
                // Padding goes with what it follows, so that it does not end a run. Any other byte that
                // no symbol claims stays in the first module.
                let holders = plan.holders_of_byte(address);
                if !holders.is_empty() {
                    is_own = holders.has(module);
                } else if byte != 0 {
                    is_own = module == FIRST;
                }
                (is_own, byte)
            })
            .collect();
        let mut address = segment.address;
        for run in marked.chunk_by(|(one, _), (other, _)| one == other) {
            if run[0].0 {
                section.active(0, &ConstExpr::i32_const(address as i32), run.iter().map(|(_, byte)| *byte));
            }
            address += run.len();
        }
    }
    section
}
