//! What each instruction orders, and what it must not.

use crate::support::{litmus, states};

fn allows(source: &str, model: &str, state: &str) -> bool {
    states(source, model).iter().any(|found| found == state)
}

#[test]
fn aarch64_readers() {
    let cases = [
        ("LDR W0,[X3] / LDR W2,[X1]", true),
        ("LDAPR W0,[X3] / LDR W2,[X1]", false),
        ("LDR W0,[X3] / DMB ISHLD / LDR W2,[X1]", false),
        ("LDR W0,[X3] / DMB ST / LDR W2,[X1]", true),
        ("LDR W0,[X3] / DMB NSH / LDR W2,[X1]", false),
        ("LDR W0,[X3] / DMB NSHLD / LDR W2,[X1]", false),
        ("LDR W0,[X3] / DMB NSHST / LDR W2,[X1]", true),
        ("LDR W0,[X3] / CMP W0,#1 / B.AL L / L: ISB / LDR W2,[X1]", false),
        ("LDR W0,[X3] / CMP W0,#1 / B L / L: ISB / LDR W2,[X1]", true),
        ("LDR W0,[X3] / AND W4,W0,WZR / LDR W2,[X1,W4,SXTW]", false),
        ("LDR W0,[X3] / MOV W4,W0 / MOV W4,#0 / LDR W2,[X1,W4,SXTW]", true),
        ("LDR W0,[X3],#0 / EOR X4,X3,X3 / LDR W2,[X1,X4]", true),
        ("LDR W0,[X3] / CMP W0,#1 / B.EQ L / L: LDR W2,[X1]", true),
        ("LDR W0,[X3] / TST W0,#1 / B.CS L / L: ISB / LDR W2,[X1]", false),
        ("LDR W0,[X3] / CMP W0,#1 / CMP W4,#1 / B.EQ L / L: ISB / LDR W2,[X1]", true),
    ];
    for (reader, is_stale) in cases {
        let source = litmus(
            "AArch64",
            "0:X1=x; 0:X3=y; 1:X1=x; 1:X3=y",
            &["MOV W0,#1 / STR W0,[X1] / STLR W0,[X3]", reader],
            "1:X0;1:X2",
        );
        assert_eq!(allows(&source, "armv8", "1 0"), is_stale, "{reader}");
    }
}

/// Whether two threads that each run `code`, with their locations swapped, can both load 0.
fn buffers(architecture: &str, model: &str, [one, own, other, loaded]: [&str; 4], code: &str) -> bool {
    let init = format!("0:{one}=1; 1:{one}=1; 0:{own}=x; 0:{other}=y; 1:{own}=y; 1:{other}=x");
    allows(&litmus(architecture, &init, &[code, code], &format!("0:{loaded};1:{loaded}")), model, "0 0")
}

#[test]
fn store_buffering() {
    let arm = |code| buffers("AArch64", "armv8", ["X0", "X1", "X2", "X3"], code);
    assert!(arm("STLR W0,[X1] / LDAPR W3,[X2]") && !arm("STLR W0,[X1] / LDAR W3,[X2]"));
    assert!(arm("STR W0,[X1] / DMB ST / LDR W3,[X2]") && !arm("STR W0,[X1] / DSB ST / LDR W3,[X2]"));
    let riscv = |code| buffers("RISCV", "rvwmo", ["t0", "a0", "a1", "t1"], code);
    assert!(riscv("sw.rl t0,0(a0) / lw.aq t1,0(a1)") && !riscv("amoswap.w.rl x0,t0,(a0) / lr.w.aq t1,(a1)"));
    assert!(riscv("sw t0,0(a0) / fence.tso / lw t1,0(a1)") && !riscv("sw t0,0(a0) / fence ow,ir / lw t1,0(a1)"));
    let x86 = |code| buffers("X86", "tso", ["EAX", "ESI", "EDI", "EBX"], code);
    assert!(x86("MOV [ESI],EAX / SFENCE / LFENCE / MOV EBX,[EDI]") && !x86("XCHG [ESI],EAX / MOV EBX,[EDI]"));
    assert!(x86("OR [ESI],EAX / MOV EBX,[EDI]") && !x86("LOCK OR [ESI],EAX / MOV EBX,[EDI]"));
}

#[test]
fn only_a_locked_increment_is_atomic() {
    assert_eq!(states(&litmus("X86", "", &["INC [x]"; 2], "x"), "sc"), ["1", "2"]);
    assert_eq!(states(&litmus("X86", "", &["LOCK; INC [x]"; 2], "x"), "sc"), ["2"]);
}

#[test]
fn a_store_exclusive_may_always_fail() {
    let source = litmus("RISCV", "0:a0=x; 0:t0=4", &["lr.w t1,(a0) / sc.w t2,t0,(a0)"], "0:t2;x");
    for model in ["sc", "tso", "rvwmo"] {
        assert_eq!(states(&source, model), ["0 4", "1 0"]);
    }
}
