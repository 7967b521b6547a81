//! The reader of herd's files, with the insertion of fences.

#![no_main]

use fencepost_core::program::Kinds;
use fencepost_syntax::decode;
use fencepost_syntax::herd::{Insertion, insert_fences, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = decode(bytes) else { return };
    fencepost_fuzz::tokens(&source);
    let program = match parse(&source) {
        Ok(parsed) => parsed.program,
        Err(error) => return fencepost_fuzz::diagnostic(&source, &error),
    };
    fencepost_fuzz::program(&source, &program);

    let mut insertions = Vec::new();
    for thread in program.thread_ids() {
        let count = program.thread(thread).statements.len();
        let places = (0..=count).filter(|_| count > 0).take(8);
        insertions.extend(places.map(|statement| Insertion {
            thread,
            statement,
            before: Kinds::Both,
            after: Kinds::Both,
        }));
    }
    let fenced = insert_fences(&source, &program, &insertions).expect("every place can take a fence");
    let statements =
        |program: &fencepost_core::Program| program.threads.iter().map(|thread| thread.statements.len()).sum::<usize>();
    match parse(&fenced) {
        Ok(longer) => assert_eq!(statements(&longer.program), statements(&program) + insertions.len(), "{fenced}"),
        Err(error) => assert!(error.message.contains("limit"), "{error}, in what was written:\n{fenced}"),
    }
});
