//! Working beside herd's tools: the logs that they read and write, and their flags.

use crate::{BUFFERING, Folder, lines_starting, on};

/// It ends with -1 in `a[1]`, `b[0]`, `X0` and all 64 bits of `X4`, and with the address of `a[1]` in `X3`.
const ARRAYS: &str = "AArch64 T
Hash=0badf00d
{ int a[2]; int b[2]; int64_t 0:X4; 0:X1=a; 0:X2=b; }
P0 ;
MOV W0,#-1 ;
ADD X3,X1,#4 ;
STR W0,[X3] ;
STR W0,[X2] ;
MOV X4,#-1 ;
locations [a; b[0]; 0:X0; 0:X1; 0:X3; 0:X4]
";

fn block(states: &[&str], hash: &str) -> String {
    format!("Test T Required\nStates {}\n{}\nOk\nHash={hash}\n\n", states.len(), states.join("\n"))
}

fn against(test: &str, log: &str) -> crate::Outcome {
    Folder::with(&[("T.litmus", test), ("log", log)]).run("run --against log T.litmus")
}

#[test]
fn a_log_has_arrays_and_the_hash_as_herd7_prints_them() {
    let log = on(ARRAYS, "run").ok();
    assert_eq!(lines_starting(&log, "0:"), ["0:X0=-1; 0:X1=a; 0:X3=a+4; 0:X4=-1; a={0,-1}; b[0]=-1;"]);
    assert!(log.ends_with("\nHash=0badf00d\n\n"), "{log}");

    let native = on("init a[2]\nthread { a[1] = 7; r1 = &a + 1 }\nobserve r1, a[1]", "run").ok();
    assert_eq!(lines_starting(&native, "0:"), ["0:r1=a+1; a[1]=7;"]);
    assert!(!native.contains("Hash"));
}

#[test]
fn an_array_of_addresses_has_an_item_for_each_element() {
    let log = on("RISCV T\n{ int64_t p[2]={0,x}; }\nP0;\nnop;\nlocations [p]", "run").ok();
    assert_eq!(lines_starting(&log, "p"), ["p[0]=0; p[1]=x;"]);
}

#[test]
fn each_tools_spelling_of_a_state_agrees() {
    let spellings = [
        "0:X0=-1; 0:X1=a; 0:X3=a+4; 0:X4=-1; a={0,-1}; b[0]=-1;",
        "0:X0=0xffffffff; 0:X1=a; 0:X3=a+0x4; 0:X4=0xffffffffffffffff; a={0x0, 0xffffffff}; b[0]=4294967295;",
        "0:X0=-1; 0:X1=a[0]; 0:X3=a[1]; 0:X4=-1; [a[0]]=0; [a[1]]=-1; [b[0]]=-1;",
    ];
    for state in spellings {
        against(ARRAYS, &block(&[state], "1")).ends(0, &["1 agree"]);
    }
    for (right, wrong) in [("{0,-1}", "{-1,0}"), ("X4=-1", "X4=0xffffffff"), ("a+4", "a"), ("X0=-1", "X0=0xffff")] {
        against(ARRAYS, &block(&[&spellings[0].replace(right, wrong)], "1")).ends(1, &["1 differ"]);
    }
}

#[test]
fn a_namesake_is_not_compared() {
    let test = "X86 T\nHash=own\n{}\nP0;\nMOV EAX,$1;\nexists 0:EAX=1";
    let other_registers = block(&["0:EBX=1;"], "1").replace("Ok", "Loop Ok");
    against(test, &other_registers).ends(2, &["observes other registers", "none of these tests"]);
    against(test, &(other_registers + &block(&["0:EAX=1;"], "2"))).ends(0, &["1 agree"]);
    let other_code = block(&["0:EAX=1;"], "other");
    against(test, &(other_code + &block(&["0:EAX=2;"], "own"))).ends(1, &["in the log, but forbidden: 0:EAX=2;"]);
}

#[test]
fn herd7s_flags_are_answered_with_ours() {
    let cases = [
        ("-hexa true", "`--against` reads a log in either radix"),
        ("-model tso", "write `--model`"),
        ("-unroll 3", "`--max-states`"),
        ("-timeout 5", "write `--timeout`"),
        ("-show prop", "`fencepost witness"),
    ];
    for (flags, advice) in cases {
        assert_eq!(on(BUFFERING, &format!("run {flags}")).ends(2, &["there is no flag", advice]).out, "");
    }
    assert!(on(BUFFERING, "run -msc -j1").ok().contains("States 3"));
    assert!(Folder::with(&[("-hexa", BUFFERING)]).run("run -- -hexa").ok().contains("States 4"));
}
