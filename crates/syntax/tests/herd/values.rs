//! What each instruction computes.

use proptest::prelude::*;

use crate::properties::seeded;
use crate::support::{check, litmus, states};

#[test]
fn aarch64_instructions() {
    check(
        "AArch64",
        &[
            ("int64_t 0:X1", "MOV W0,#-1 / MOV X1,X0", "0:X0;0:X1", "-1 4294967295"),
            ("int64_t 0:X0", "MOVZ X0,#1,LSL #32 / MOVK X0,#2,LSL #16 / MOVN W1,#4", "0:X0;0:X1", "4295098368 -5"),
            (
                "0:X1=-8",
                "ASR W2,W1,#1 / LSR W3,W1,#28 / ROR W4,W1,#4 / ADD W5,WZR,W1,LSL #2",
                "0:X2;0:X3;0:X4;0:X5",
                "-4 15 -1879048193 -32",
            ),
            (
                "0:X1=0x1f0",
                "SXTB W2,W1 / UBFX W3,W1,#4,#3 / SBFIZ W4,W1,#1,#5 / BIC W5,W1,#0x30",
                "0:X2;0:X3;0:X4;0:X5",
                "-16 7 -32 448",
            ),
            ("0:X1=-7; 0:X2=2", "SDIV W3,W1,W2 / UDIV W4,W1,WZR / MSUB W5,W3,W2,W1", "0:X3;0:X4;0:X5", "-3 0 -1"),
            (
                "0:X1=3",
                "CMP W1,#3 / CCMP W1,#4,#0,EQ / CSET W2,LT / CCMP W1,#3,#8,EQ / CSNEG W3,W1,W1,PL",
                "0:X2;0:X3",
                "1 -3",
            ),
            (
                "0:X1=4",
                "TBZ W1,#2,L / MOV W2,#1 / L: TBNZ W1,#2,M / MOV W3,#1 / M: RET / MOV W4,#1",
                "0:X2;0:X3;0:X4",
                "1 0 0",
            ),
            ("0:X1=3", "L: ADD W2,W2,#5 / SUBS W1,W1,#1 / B.NE L", "0:X2", "15"),
            ("0:X1=x; 0:X2=y", "CMP X1,X2 / CSEL X3,X1,X2,EQ", "0:X3", "y"),
            (
                "int a[3]={4,5,6}; 0:X1=a; 0:X2=1",
                "LDR W3,[X1,W2,SXTW #2] / LDR W4,[X1,#8]! / STR W3,[X1],#-8 / LDP W1,W5,[X1]",
                "0:X1;0:X3;0:X4;0:X5;a",
                "4 5 6 5 4 5 5",
            ),
            (
                "uint8_t b=200; 0:X1=b",
                "LDRB W2,[X1] / LDRSB W3,[X1] / ADD W4,W2,W2 / STRB W4,[X1]",
                "0:X2;0:X3;b",
                "200 -56 144",
            ),
            ("x=-1; 0:X1=x; int64_t 0:X2; int64_t 0:X3", "LDR W2,[X1] / LDRSW X3,[X1]", "0:X2;0:X3", "4294967295 -1"),
            (
                "x=-1; 0:X1=x; 0:X2=6",
                "LDSMAX W2,W3,[X1] / LDCLRAL W2,W4,[X1] / STSETL W3,[X1] / LDUMIN W2,W5,[X1]",
                "0:X3;0:X4;0:X5;x",
                "-1 6 -1 6",
            ),
            (
                "x=-1; 0:X1=x; 0:X2=7",
                "CAS W3,W2,[X1] / LDR W4,[X1] / CASA W3,W2,[X1] / SWPL W1,W5,[X1]",
                "0:X3;0:X4;0:X5",
                "-1 -1 7",
            ),
        ],
    );
}

#[test]
fn riscv_instructions() {
    check(
        "RISCV",
        &[
            (
                "",
                "li zero,5 / addi a0,zero,-3 / not s2,a0 / lui t6,0x80000",
                "0:x0;0:a0;0:s2;0:t6",
                "0 -3 2 -2147483648",
            ),
            (
                "0:x5=0x7fffffff; int64_t 0:x6; int64_t 0:x7",
                "addiw x6,x5,1 / addi x7,x5,1",
                "0:x6;0:x7",
                "-2147483648 2147483648",
            ),
            (
                "0:x5=-9; 0:x6=2",
                "div x7,x5,x6 / rem x8,x5,x6 / div x9,x5,x0 / remu x10,x5,x0 / sraw x11,x5,x6",
                "0:x7;0:x8;0:x9;0:x10;0:x11",
                "-4 -1 -1 -9 -3",
            ),
            (
                "0:x5=-1",
                "slti x6,x5,0 / sltiu x7,x5,1 / bgeu x5,x6,L / li x8,1 / L: bgtz x5,M / li x9,1 / M:",
                "0:x6;0:x7;0:x8;0:x9",
                "1 0 0 1",
            ),
            (
                "x=-2; int64_t 0:x7",
                "la x5,x / lw x6,0(x5) / lwu x7,(x5) / amomaxu.w x8,x0,(x5) / amomax.w x0,x0,(x5)",
                "0:x6;0:x7;0:x8;x",
                "-2 4294967294 -2 0",
            ),
        ],
    );
}

#[test]
fn x86_instructions() {
    check(
        "X86",
        &[
            ("", "MOV EAX,-1 / MOV AH,$0 / MOVZX EBX,AL / MOVSX ECX,AL", "0:EAX;0:EBX;0:ECX", "-65281 255 -1"),
            (
                "int a[3]; 0:EBX=2",
                "MOV DWORD PTR [a+EBX*4-4],$7 / LEA ESI,[a+4] / NEG [ESI] / SUB EBX,[ESI]",
                "0:EBX;a",
                "9 0 -7 0",
            ),
            ("x=5; 0:EAX=2", "LOCK XADD [x],EAX / XCHG EAX,[x] / LOCK BTS [x],1 / SETC BL", "0:EAX;0:EBX;x", "7 0 7"),
        ],
    );
    check(
        "X86_64",
        &[
            (
                "0:rax=-1; int64_t 0:rax; int64_t 0:rbx",
                "movq %rax,%rbx / incw %bx / addl $0,%eax",
                "0:rax;0:rbx",
                "4294967295 -65536",
            ),
            (
                "x=3; 0:rbx=8",
                "lock; cmpxchgl %ebx,(x) / setne %cl / lock; cmpxchgl %ebx,(x) / sete %dl",
                "0:rax;0:rcx;0:rdx;x",
                "3 1 1 8",
            ),
            (
                "0:r8=-8; 0:rcx=1",
                "sarl %cl,%r8d / shll $2,%ecx / imull %r8d,%ecx / testl %ecx,%ecx / cmovsl %ecx,%r9d",
                "0:rcx;0:r8;0:r9",
                "-16 -4 -16",
            ),
        ],
    );
}

fn awkward() -> impl Strategy<Value = i64> {
    let edges = [0, 1, -1, i64::MIN, i64::MAX, i32::MIN.into(), i32::MAX.into(), u32::MAX.into()];
    prop_oneof![prop::sample::select(edges.to_vec()), -3..3_i64, any::<i64>()]
}

/// The zero, negative, unsigned-overflow and signed-overflow flags of a sum or a difference.
fn flags(left: i64, right: i64, subtract: bool, bits: u32) -> [bool; 4] {
    let left = left << (64 - bits);
    let right = right << (64 - bits);
    let (result, overflow) = if subtract { left.overflowing_sub(right) } else { left.overflowing_add(right) };
    let carry = if subtract { (left as u64) < right as u64 } else { (left as u64).overflowing_add(right as u64).1 };
    [result == 0, result < 0, carry, overflow]
}

#[test]
fn every_condition_code_follows_the_flags() {
    seeded(48, (awkward(), awkward(), any::<bool>(), any::<bool>()), |(left, right, subtract, wide)| {
        let [z, n, c, v] = flags(left, right, subtract, if wide { 64 } else { 32 });
        let arm_c = c != subtract;
        let r = if wide { 'X' } else { 'W' };
        let arm = [
            ("EQ", "NE", z),
            ("CS", "CC", arm_c),
            ("MI", "PL", n),
            ("VS", "VC", v),
            ("HI", "LS", arm_c && !z),
            ("GE", "LT", n == v),
            ("GT", "LE", !z && n == v),
        ];
        for (yes, no, holds) in arm {
            let code = format!(
                "{} {r}0,{r}1 / CSET W2,{yes} / B.{no} L / MOV W3,#1 / L:",
                if subtract { "CMP" } else { "CMN" }
            );
            check(
                "AArch64",
                &[(&format!("0:X0={left}; 0:X1={right}"), &code, "0:X2;0:X3", if holds { "1 1" } else { "0 0" })],
            );
        }
        let parity = (if subtract { left.wrapping_sub(right) } else { left.wrapping_add(right) } as u8)
            .count_ones()
            .is_multiple_of(2);
        let x86 = [
            ("e", z),
            ("b", c),
            ("ae", !c),
            ("s", n),
            ("o", v),
            ("be", c || z),
            ("a", !c && !z),
            ("l", n != v),
            ("g", !z && n == v),
            ("p", parity),
        ];
        for (name, holds) in x86 {
            let code = format!(
                "{} %{r}bx,%{r}ax / set{name} %cl / jn{name} L / movl $1,%edx / L:",
                if subtract { "cmp" } else { "add" },
                r = if wide { 'r' } else { 'e' }
            );
            check(
                "X86_64",
                &[(&format!("0:rax={left}; 0:rbx={right}"), &code, "0:rcx;0:rdx", if holds { "1 1" } else { "0 0" })],
            );
        }
    });
}

#[test]
fn unsigned_division_uses_all_64_bits() {
    seeded(128, (awkward(), awkward()), |(left, right)| {
        let quotient = (left as u64).checked_div(right as u64).unwrap_or(0) as i64;
        check(
            "AArch64",
            &[(&format!("0:X0={left}; 0:X1={right}; int64_t 0:X2"), "UDIV X2,X0,X1", "0:X2", &quotient.to_string())],
        );
    });
}

#[test]
fn a_number_that_grows_in_a_loop_or_between_threads_still_wraps() {
    check(
        "AArch64",
        &[("0:X1=x; 0:X0=1; 0:X2=31", "L: ADD W0,W0,W0 / SUB W2,W2,#1 / CBNZ W2,L / STR W0,[X1]", "x", "-2147483648")],
    );
    let doubling = "LDR W0,[X1] / ADD W0,W0,W0 / STR W0,[X1]";
    assert_eq!(
        states(&litmus("AArch64", "x=0x20000000; 0:X1=x; 1:X1=x", &[doubling, doubling], "x"), "sc"),
        ["-2147483648", "1073741824"]
    );
}

#[test]
fn a_wide_product_has_its_high_half() {
    seeded(64, (awkward(), awkward()), |(left, right)| {
        let signed = i128::from(left) * i128::from(right);
        let unsigned = u128::from(left as u64) * u128::from(right as u64);
        let high = format!("{} {}", (signed >> 64) as i64, (unsigned >> 64) as i64);
        let init = |[first, second]: [&str; 2]| format!("int64_t 0:{first}={left}; int64_t 0:{second}={right}");
        check("AArch64", &[(&init(["X0", "X1"]), "SMULH X2,X0,X1 / UMULH X1,X0,X1 / MOV X0,X2", "0:X0;0:X1", &high)]);
        check("RISCV", &[(&init(["a0", "a1"]), "mulh a2,a0,a1 / mulhu a1,a0,a1 / mv a0,a2", "0:a0;0:a1", &high)]);
        let halves =
            format!("{} {} {}", signed as i64, u8::from(i64::try_from(signed).is_err()), (signed >> 64) as i64);
        check("X86_64", &[(&init(["rax", "rdx"]), "imul rdx / seto cl", "0:rax;0:rcx;0:rdx", &halves)]);
        let narrow = u64::from(left as u32) * u64::from(right as u32);
        let halves = format!("{} {}", narrow as u32, narrow >> 32);
        check("X86_64", &[(&init(["rax", "rdx"]), "mull %edx", "0:rax;0:rdx", &halves)]);
    });
}

#[test]
fn a_carry_goes_into_a_sum_or_a_difference() {
    seeded(96, (awkward(), awkward(), 0..2_i128, any::<bool>()), |(left, right, carry, subtract)| {
        let work_out = |left: i128, right: i128| if subtract { left - right - carry } else { left + right + carry };
        let signed = work_out(left.into(), right.into());
        let carries = u64::try_from(work_out((left as u64).into(), (right as u64).into())).is_err();
        let flags = [carries, i64::try_from(signed).is_err(), signed < 0].map(|flag| u8::from(flag).to_string());
        let init = format!("int64_t 0:rax={left}; 0:rsi={right}; 0:rdi={carry}");
        let code = format!("neg edi / {} rax,rsi / setc bl / seto cl / setl dl", if subtract { "sbb" } else { "adc" });
        check(
            "X86_64",
            &[(&init, &code, "0:rax;0:rbx;0:rcx;0:rdx", &format!("{} {}", signed as i64, flags.join(" ")))],
        );
    });
}
