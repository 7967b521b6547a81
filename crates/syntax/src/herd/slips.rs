//! Locations whose names or first values read, though their writer probably meant something else.

use fencepost_core::program::Dialect;

use super::Result;
use super::code::Code;
use super::registers;
use super::scanner::{Scanner, shortened};
use super::symbols::{Location, Symbols};
use super::types::fits_in;
use crate::Diagnostic;

/// Checks every location. The first `known` of them were mentioned before the end of the code.
pub(super) fn check_locations(scanner: &Scanner, symbols: &mut Symbols, threads: &[Code], known: usize) -> Result<()> {
    let dialect = symbols.dialect;
    let mut warnings = std::mem::take(&mut symbols.warnings);
    for (index, location) in symbols.locations.iter().enumerate() {
        let name = shortened(&location.name);
        let about = |message: String| scanner.error(location.first_mention.clone(), message);
        let register = registers::named(if dialect == Dialect::X86 { Dialect::X86_64 } else { dialect }, name);
        let user = register.and_then(|part| threads.iter().position(|code| code.mentioned(part.number).is_some()));
        let with_thread = |diagnostic: Diagnostic| {
            diagnostic.suggesting(format!("name its thread too, as in `{}:{name}`", user.unwrap_or(0)))
        };
        if index >= known && register.is_some() {
            return Err(with_thread(about(format!("`{name}` is a register, and each thread has its own"))));
        } else if index >= known {
            let others = symbols.locations[..known].iter().map(|other| &*other.name);
            warnings.add(|| {
                about(format!("neither the initial state nor the code mentions `{name}`"))
                    .suggesting_nearest(name, others)
            });
        } else if register.is_some() && !location.is_reached {
            warnings.add(|| with_thread(about(format!("this declares a location `{name}`, and sets no register"))));
        } else if user.is_some() && !location.is_declared {
            warnings.add(|| about(format!("`{name}` is the address of a location here, and not the register")));
        } else if let Some(twin) = lower_case_twin(symbols, location) {
            warnings.add(|| about(format!("`{name}` and `{}` are two locations", shortened(&twin))));
        }
    }
    symbols.warnings = warnings;
    Ok(())
}

/// Warns of each first value that is too wide for its location, once that has its type.
pub(super) fn check_first_values(scanner: &Scanner, symbols: &mut Symbols) {
    for location in &symbols.locations {
        let bits = location.shown_as().bits;
        if location.initial.iter().any(|&value| !fits_in(value, bits)) {
            symbols.warnings.add(|| {
                let message = format!("`{}` keeps only {bits} bits of its first value", shortened(&location.name));
                scanner.error(location.first_mention.clone(), message)
            });
        }
    }
}

/// Instructions and registers take either letter case, so people expect locations to.
fn lower_case_twin(symbols: &Symbols, location: &Location) -> Option<String> {
    if !location.name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        return None;
    }
    let name = location.name.to_ascii_lowercase();
    symbols.named(&name).is_some_and(|twin| !(twin.is_declared && location.is_declared)).then_some(name)
}
