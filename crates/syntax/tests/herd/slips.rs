//! Text that reads, but might not mean what its writer thinks.

use fencepost_core::Value;
use fencepost_syntax::parse;

use crate::support::{SAMPLES, check, litmus, read, refused, states};

fn warnings(source: &str) -> Vec<String> {
    parse(source).unwrap().warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn a_likely_slip_gets_one_warning() {
    let cases = [
        ("X86", "", "MOV [flag],$1", "flga=1", "did you mean `flag`"),
        ("X86", "", "MOV [x],$1 / MOV EAX,[X]", "0:EAX=1", "two locations"),
        ("X86", "", "MOV EAX,[x]", "0:EBX=1", "never sets `EBX`"),
        ("X86", "EAX=1", "MOV [x],EAX", "x=1", "`0:EAX`"),
        ("X86", "", "MOV EAX,[x] / MOV [y],$1", "0:EAX=y", "write `[y]`"),
        ("X86", "", "MOV %EAX,[x]", "0:EAX=1", "the destination comes first"),
        ("X86_64", "", "mov eax,(x)", "x=1", "the destination comes last"),
        ("X86_64", "", "movb $300,(x)", "x=44", "works on 8 bits"),
        ("X86_64", "long x=0x100000000", "nop", "x=0", "keeps only 32 bits"),
        ("AArch64", "", "MOV X0,#1", "0:X0=0x100000001", "only the low 32 bits"),
        ("AArch64", "0:X1=X2", "MOV W2,#1", "0:X2=1", "not the register"),
        ("AArch64", "x=1", "NOP", "x=0 /\\ x=1 => x=1", "binds more tightly"),
        ("RISCV", "0:a0=x; 0:a1=y", "sw.rl t0,0(a0) / lw.aq t1,0(a1)", "0:t1=0", "Zalasr"),
        ("RISCV", "", "lw a0,8(sp)", "0:a0=0", "nothing is stored"),
    ];
    for (architecture, init, code, test, words) in cases {
        let found = warnings(&format!("{}exists {test}", litmus(architecture, init, &[code], "")));
        assert!(matches!(&found[..], [only] if only.contains(words)), "{found:?}, for {code}");
    }
}

#[test]
fn sound_tests_get_none() {
    let fenced = litmus("RISCV", "0:a0=x; 0:a1=y", &["sw.rl t0,0(a0) / fence w,r / lw.aq t1,0(a1)"], "");
    for source in SAMPLES.iter().chain([&&*fenced]) {
        assert_eq!(warnings(source), [""; 0]);
    }
}

#[test]
fn cs_constants_are_numbers() {
    check("X86", &[("done=false; go=true; p=NULL", "NOP", "done;go;p", "0 1 0")]);
}

#[test]
fn a_bound_is_the_number_that_it_says() {
    let condition = read(&format!("{}exists x < 200 /\\ !x=4", litmus("X86", "char x=3", &["NOP"], ""))).condition;
    assert!(condition.unwrap().is_met_by(&[Value::Int(3)]));
}

#[test]
fn the_older_final_is_exists() {
    let test = "X86 T\n{}\nP0;\nMOV EAX,$1;\n";
    let older = format!("{test}final (P0:EAX = 1);\nwith\ntso: ~ exists; default: forall;");
    assert_eq!(read(&older).condition, read(&format!("{test}exists 0:EAX=1")).condition);
    assert_eq!(states(&older, "sc"), ["1"]);
}

#[test]
fn a_hint_fits_its_cause() {
    let cases = [
        ("RISCV", "amoswap a0,a1,(a2)", "ends in its width"),
        ("RISCV", "mfence", "`fence rw,rw`"),
        ("AArch64", "LDREX W0,[X1]", "`LDXR`"),
        ("AArch64", "bl __aarch64_swp4_acq", "-mno-outline-atomics"),
        ("AArch64", "adrp x0,.LANCHOR0", "-fno-section-anchors"),
        ("X86", "MOV EAX,[x] ; the flag", "`;` ends a row here"),
        ("X86", "forbidden (x=1)", "`~exists`"),
        ("X86", "MOV EAX,$1 // one", "hides the rest of its row"),
    ];
    for (architecture, code, words) in cases {
        refused(&litmus(architecture, "", &[code], ""), 4, words);
    }
    let real = parse(&litmus("AArch64", "", &["LDLAR W0,[X1]"], "")).unwrap_err();
    assert_eq!(real.suggestion, None, "a real instruction is no slip for another");
    refused(&format!("{}exists EAX=1", litmus("X86", "", &["NOP", "MOV EAX,$1"], "")), 6, "`1:EAX`");
}
