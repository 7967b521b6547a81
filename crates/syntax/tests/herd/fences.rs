//! Writing fences into a code table.

use fencepost_core::program::Kinds::{self, Both, Reads, Writes};
use fencepost_core::program::{Dialect, Op};
use fencepost_syntax::herd::{Insertion, fences, insert_fences};

use crate::support::{litmus, read};

fn fenced(source: &str, places: &[(u8, usize, Kinds, Kinds)]) -> String {
    let insertions: Vec<Insertion> = places
        .iter()
        .map(|&(thread, statement, before, after)| Insertion { thread, statement, before, after })
        .collect();
    insert_fences(source, &read(source), &insertions).unwrap()
}

#[test]
fn fences_share_a_row_and_keep_comments_and_alignment() {
    let source = "AArch64 T\n{}\n P0          | P1          ;\n STR W0,[X1] | LDR W0,[X3] ; (* one *)\n STR W0,[X3] | LDR W2,[X1] ;\n";
    let expected = source.replace("*)\n", "*)\n DMB ST      | DMB LD      ;\n");
    let places = [(0, 1, Writes, Writes), (1, 1, Reads, Reads)];
    assert_eq!(fenced(source, &places), expected);
    assert_eq!(fenced(&source.replace('\n', "\r\n"), &places), expected.replace('\n', "\r\n"));
}

#[test]
fn a_fence_stands_after_its_cells_label() {
    let source = "X86 T\n{}\n P0           ;\n L: LOCK; INC [x] ;\n M:           ;\nexists x=1";
    let expected = "X86 T\n{}\n P0           ;\n L: MFENCE    ;\n    LOCK; INC [x] ;\n M:           ;\n SFENCE       ;\nexists x=1";
    assert_eq!(fenced(source, &[(0, 0, Writes, Reads), (0, 1, Writes, Writes)]), expected);
}

#[test]
fn a_table_on_one_line_takes_fences_at_either_end() {
    let program = read(&fenced(
        "RISCV T {} P0|P1; nop|; |nop; exists true",
        &[(0, 0, Both, Both), (0, 1, Reads, Writes), (1, 0, Writes, Both)],
    ));
    let texts =
        |thread: usize| program.threads[thread].statements.iter().map(|statement| &*statement.text).collect::<Vec<_>>();
    assert_eq!([texts(0), texts(1)], [vec!["fence rw,rw", "nop", "fence r,w"], vec!["fence w,rw", "nop"]]);
}

#[test]
fn each_listed_fence_reads_as_listed() {
    for (dialect, name) in
        [(Dialect::X86, "X86"), (Dialect::X86_64, "X86_64"), (Dialect::AArch64, "AArch64"), (Dialect::RiscV, "RISCV")]
    {
        assert!(!fences(dialect).is_empty());
        for fence in fences(dialect) {
            assert_eq!(
                read(&litmus(name, "", &[fence.text], "")).threads[0].code[0].op,
                Op::Fence { before: fence.before, after: fence.after }
            );
        }
    }
}
