//! Assembly as compilers and manuals print it.

use crate::support::{check, litmus, refused, states};

#[test]
fn either_x86_syntax_reads_under_either_header() {
    let spellings = [
        "mov DWORD PTR [esi], ecx / mov eax, DWORD PTR [esi]",
        "mov [esi], ecx / mov eax, [esi]",
        "mov dword [x], ecx / mov eax, DWORD PTR x",
        "movl %ecx, (%esi) / movl (%esi), %eax",
        "mov %ecx, x / mov x, %eax",
        "mov edx, OFFSET FLAT:x / mov [edx], ecx / xchg eax, ecx",
    ];
    for (architecture, code) in ["X86", "X86_64"].into_iter().flat_map(|header| spellings.map(|code| (header, code))) {
        check(architecture, &[("0:esi=x; 0:ecx=5", code, "0:eax;x", "5 5")]);
    }
}

#[test]
fn a_register_is_never_taken_for_a_location() {
    let cases = [
        ("X86", "mov r8d,1", "needs the header `X86_64`"),
        ("X86", "mov eax,[rdi]", "needs the header `X86_64`"),
        ("X86", "movl %r9d,(x)", "needs the header `X86_64`"),
        ("X86_64", "mov eax,xmm0", "vector register"),
        ("X86_64", "mov w0,1", "not one of x86's"),
        ("X86_64", "mov r16d,1", "not one of x86's"),
        ("X86_64", "mov eax,DWORD PTR fs:[x]", "segments"),
        ("RISCV", "lw a0,eax", "expected `(`"),
        ("AArch64", "MOV W0,eax", "general-purpose register"),
    ];
    for (architecture, code, words) in cases {
        refused(&litmus(architecture, "", &[code], ""), 4, words);
    }
    check("X86_64", &[("", "mov r8l,3 / mov DWORD PTR [w0],r8d", "0:r8;w0", "3 3")]);
}

#[test]
fn an_address_may_be_relative_or_come_in_halves() {
    let x86 = [
        "mov DWORD PTR g[rip+4], 7",
        "mov dword ptr [rip + g+4], 7",
        "movl $7, 4+g(%rip)",
        "mov dword [rel g+4], 7",
        "movq g@GOTPCREL(%rip), %rax / movl $7, 4(%rax)",
    ];
    let arm = [
        "adrp x0, g+4 / str w1, [x0, #:lo12:g+4]",
        "adrp x0, g / add x0, x0, :lo12:g / str w1, [x0, 4]",
        "adrp x0, :got:g / ldr x0, [x0, :got_lo12:g] / str w1, [x0, 4]",
        "adrp x0, g@PAGE / str w1, [x0, g@PAGEOFF+4]",
    ];
    let riscv = [
        "lui a0,%hi(g+4) / sw a1,%lo(g+4)(a0)",
        ".Lhere: auipc a0,%pcrel_hi(g) / addi a0,a0,%pcrel_lo(.Lhere) / sw a1,4(a0)",
        "sw a1,g+4,t0",
    ];
    for code in x86 {
        check("X86_64", &[("int g[2]", code, "g", "0 7")]);
    }
    for code in arm {
        check("AArch64", &[("int g[2]; 0:X1=7", code, "g", "0 7")]);
    }
    for code in riscv {
        check("RISCV", &[("int g[2]; 0:a1=7", code, "g", "0 7")]);
    }
    refused(&litmus("X86_64", "", &["movl 8(%rip),%eax"], ""), 4, "must name its location");
}

#[test]
fn each_thread_has_a_stack_of_its_own() {
    let frames = [
        (
            "X86_64",
            "rdi",
            "pushq %rbp / movq %rsp,%rbp / movl %edi,-4(%rbp) / xorl %edi,%edi / movl -4(%rbp),%edi / leave",
        ),
        ("X86", "EDI", "push edi / mov edi,0 / pop edi"),
        ("AArch64", "X0", "stp x29,x30,[sp,-32]! / str w0,[sp,28] / mov w0,0 / ldr w0,[sp,28] / ldp x29,x30,[sp],32"),
        ("RISCV", "a0", "addi sp,sp,-16 / addi s0,sp,16 / sw a0,-4(s0) / li a0,0 / lw a0,12(sp)"),
    ];
    for (architecture, register, code) in frames {
        let init = format!("0:{register}=1; 1:{register}=2");
        assert_eq!(
            states(&litmus(architecture, &init, &[code; 2], &format!("0:{register};1:{register}")), "sc"),
            ["1 2"]
        );
    }
    refused(&litmus("X86_64", "", &["movl $1,-4(%rsp) / movq %rsp,(p)"], ""), 5, "private to its thread");
    refused(&litmus("X86_64", "", &["movl (i),%eax / movl $1,(%rsp,%rax,4) / pushq $1"], ""), 5, "more than one place");
}

#[test]
fn a_locked_access_to_the_stack_is_a_full_fence() {
    let buffering = |fence: &str| {
        let [first, second] =
            [("x", "y"), ("y", "x")].map(|(own, other)| format!("movl $1,{own} / {fence} / movl {other},%eax"));
        states(&litmus("X86_64", "", &[&first, &second], "0:rax;1:rax"), "tso").len()
    };
    assert_eq!(buffering("lock orq $0,(%rsp)"), 3);
    assert_eq!(buffering("pushq %rbp / lock; addl $0,0(%rsp)"), 3);
    assert_eq!(buffering("orq $0,(%rsp)"), 4);
}

#[test]
fn a_numeric_label_is_the_nearest_of_its_number() {
    let code =
        "1: addi a1,a1,10 / 1: addi a1,a1,1 / addi a0,a0,-1 / bnez a0,1b / j 1f / li a1,0 / 1: j 2f / 1: li a1,0 / 2:";
    check("RISCV", &[("0:a0=3", code, "0:a1", "13")]);
    check("AArch64", &[("0:X0=2", "0: add w1,w1,4 / subs w0,w0,1 / b.ne 0b", "0:X1", "8")]);
    check("X86", &[("0:ECX=2", "1: add eax,4 / dec ecx / jnz 1b", "0:EAX", "8")]);
    refused(&litmus("RISCV", "", &["1: j 1f"], ""), 4, "no label `1` after this");
}

#[test]
fn one_amocas_wins() {
    let source = litmus("RISCV", "0:a0=x; 1:a0=x; 0:a1=-1; 1:a1=2", &["amocas.w.aqrl t0,a1,(a0)"; 2], "0:t0;1:t0;x");
    assert_eq!(states(&source, "rvwmo"), ["0 -1 -1", "2 0 2"]);
}

#[test]
fn what_compilers_print_round_the_atomics() {
    check(
        "X86_64",
        &[
            (
                "0:rdi=-1; 0:rsi=3; int64_t 0:rbx",
                "lea eax,[edi+esi*2] / lea rbx,[edi-1]",
                "0:rax;0:rbx",
                "5 4294967294",
            ),
            ("", "f: / .cfi_startproc / endbr64 / movl $2,%eax # a comment / rep ret / .size f, .-f", "0:rax", "2"),
            ("0:rcx=x; x=6", "mov cl,BYTE PTR [rcx] / movzx eax,cl", "0:rax", "6"),
            ("0:rax=-17; 0:rcx=5", "cltd / idivl %ecx", "0:rax;0:rdx", "-3 -2"),
            ("0:rax=-1; 0:rcx=16", "xor edx,edx / div ecx", "0:rax;0:rdx", "268435455 15"),
            (
                "0:rax=0x12345678; 0:rbx=0xab",
                "rol eax,8 / ror al,4 / shrd ebx,eax,4",
                "0:rax;0:rbx",
                "878082081 268435466",
            ),
            ("0:rax=1; 0:rbx=-1", "shld eax,ebx,4 / ror ebx,1 / setc cl", "0:rax;0:rcx", "31 1"),
        ],
    );
    check(
        "AArch64",
        &[
            ("0:X0=0xfff; 0:X1=0x25", "bfi w0,w1,#4,#4 / bfxil w1,w0,#8,#2", "0:X0;0:X1", "3935 39"),
            ("0:X0=1; 0:X1=0x180", "extr w2,w0,w1,#8 / extr x3,x0,x1,#0", "0:X2;0:X3", "16777217 384"),
            ("", "bti c / sevl / wfe / prfm pstl1strm,[x0,#8] / clrex / mov w0,1 / ret x30", "0:X0", "1"),
        ],
    );
}
