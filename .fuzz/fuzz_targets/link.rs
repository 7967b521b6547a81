//! The reader of links, with their writer.

#![no_main]

use fencepost_syntax::link::Link;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let opened = Link::open(&String::from_utf8_lossy(bytes));
    if opened.problems.is_empty() {
        assert_eq!(Link::open(&opened.link.fragment()).link, opened.link);
    }
});
