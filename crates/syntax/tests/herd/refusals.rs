//! What is refused, and the limits.

use fencepost_core::Value;

use crate::support::{litmus, read, refused};

#[test]
fn what_is_not_understood_is_named() {
    refused("PPC T\n{}\nP0;\nsync;", 1, "architecture `PPC`");
    refused("AArch64 T\nVariant=vmsa\n{}\nP0;", 2, "variant `vmsa`");
    refused("X86 T\n{}\nP0|P1;\nNOP;", 4, "each of the 2 threads");
    refused("X86 T\n{}\nP0;\nNOP; (* open\nexists x=1", 4, "never closed");
    let cases = [
        ("AArch64", "", "NOP / TLBI VMALLE1", 5, "instruction `TLBI`"),
        ("AArch64", "", "LDRA W0,[X1]", 4, "did you mean `LDAR`"),
        ("AArch64", "0:X1=x", "STR W0,[X1] / LDRB W0,[X1]", 5, "mixed sizes"),
        ("AArch64", "int *p=&x; 0:X1=p; 0:X2=x", "STR W0,[X2] / LDR X3,[X1] / LDR X0,[X3]", 6, "`x` has 32 bits"),
        ("AArch64", "uint64_t x=-1; 0:X1=x", "LDR W0,[X1]", 4, "mixed sizes"),
        ("AArch64", "uint64_t x; 0:X1=x", "STR W0,[X1,#4]", 4, "mixed sizes"),
        ("AArch64", "0:X1=pte_x", "NOP", 2, "page-table"),
        ("AArch64", "", "B .+8", 4, "offset"),
        ("AArch64", "", "ADD W0,X1,W2", 4, "width"),
        ("AArch64", "", "LDR X1,[X1],#8", 4, "unpredictable"),
        ("AArch64", "0:X1=P0:L", "L:", 2, "labels"),
        ("RISCV", "", "j out", 4, "no label `out`"),
        ("RISCV", "", "L: / L:", 5, "already has a label"),
        ("RISCV", "1:x5=1", "nop", 2, "no thread P1"),
        ("RISCV", "x=1; x=2", "nop", 2, "two first values"),
        ("RISCV", "float x", "nop", 2, "type `float`"),
        ("X86", "", "LOCK MOV [x],$1", 4, "before `MOV`"),
        ("X86", "", "LOCK INC EAX", 4, "in memory"),
        ("X86_64", "", "movl $1,%eaz", 4, "`%eaz`"),
        ("X86_64", "", "movq (x),%eax", 4, "width"),
    ];
    for (architecture, init, code, line, words) in cases {
        refused(&litmus(architecture, init, &[code], ""), line, words);
    }
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(1 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn input_past_a_limit_names_it() {
    on_a_small_stack(|| {
        let empty = litmus("X86", "", &["NOP"], "");
        refused(&format!("{empty}exists {}", "(".repeat(100_000)), 6, "64 levels");
        refused(&litmus("X86", "", &["NOP"; 65], ""), 3, "64 threads");
        refused(&litmus("X86", "int a[9000000000]", &["NOP"], ""), 2, "4096 cells");
        refused(&litmus("X86", "", &[&["NOP"; 5000].join(" / ")], ""), 4100, "4096 statements");
        refused(&format!("X86 T {}", "(*".repeat(100_000)), 1, "initial state");
    });
}

#[test]
fn a_condition_may_be_very_long() {
    on_a_small_stack(|| {
        let cases: Vec<String> = (0..20_000).map(|number| format!("x={number} /\\ ~~true")).collect();
        let nested = format!("{}{}{}", "x=-1 \\/ true /\\ true => (".repeat(64), cases.join(" \\/ "), ")".repeat(64));
        let condition = read(&format!("{}forall {nested}", litmus("X86", "", &["NOP"], ""))).condition.unwrap();
        assert!(condition.is_met_by(&[Value::Int(19_999)]) && !condition.is_met_by(&[Value::Int(20_000)]));
    });
}
