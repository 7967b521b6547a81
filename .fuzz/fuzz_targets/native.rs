//! The native reader, with the printer and the export to herd's files.

#![no_main]

use fencepost_core::program::Dialect;
use fencepost_syntax::{decode, herd, parse, print};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = decode(bytes) else { return };
    fencepost_fuzz::tokens(&source);
    let program = match parse(&source) {
        Ok(parsed) => parsed.program,
        Err(error) => return fencepost_fuzz::diagnostic(&source, &error),
    };
    fencepost_fuzz::program(&source, &program);
    if program.dialect != Dialect::Native {
        return;
    }
    let exports = [Dialect::C, Dialect::X86, Dialect::X86_64, Dialect::AArch64, Dialect::RiscV]
        .map(|to| herd::export(&program, to));
    for text in exports.into_iter().flatten().chain([print(&program)]) {
        if let Err(error) = parse(&text) {
            assert!(error.message.contains("limit"), "{error}, in what was written:\n{text}");
        }
    }
});
