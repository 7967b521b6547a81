//! The reader of model files, with their printer.

#![no_main]

use fencepost_syntax::{decode, models};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = decode(bytes) else { return };
    match models::parse(&source) {
        Ok(model) => assert_eq!(models::parse(&models::print(&model)), Ok(model)),
        Err(error) => fencepost_fuzz::diagnostic(&source, &error),
    }
});
