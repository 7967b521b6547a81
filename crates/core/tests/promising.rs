//! What `armv8` and `rvwmo` allow, and what they say to a person who steps them.

mod support;

use fencepost_core::machines::promising::{Marker, Picture};
use fencepost_core::program::Trap;
use fencepost_core::{Bound, Run, Value};
use support::*;

const MODELS: [&str; 2] = ["armv8", "rvwmo"];

fn native(first: &str, second: &str, test: &str) -> String {
    format!("init x = 0, y = 0\nthread P0 {{ {first} }}\nthread P1 {{ {second} }}\nexists {test}")
}

/// Whether `armv8` and `rvwmo` allow it.
fn verdicts(source: &str) -> [bool; 2] {
    MODELS.map(|name| allows(source, model(name)))
}

/// Two threads, with `;` between instructions. Registers 20 to 22 point to x, y and z, and 23 holds 1.
fn assembly(architecture: &str, threads: [&str; 2], test: &str) -> String {
    let prefix = if architecture == "RISCV" { 'x' } else { 'X' };
    let init = ["20=x", "21=y", "22=z", "23=1"].map(|register| format!("0:{prefix}{register}; 1:{prefix}{register};"));
    let [first, second] = threads.map(|thread| thread.split(';').collect::<Vec<_>>());
    let row = |row| format!("{} | {} ;\n", first.get(row).unwrap_or(&""), second.get(row).unwrap_or(&""));
    let rows: String = (0..first.len().max(second.len())).map(row).collect();
    format!("{architecture} test\n{{ {} }}\nP0 | P1 ;\n{rows}exists ({test})", init.concat())
}

/// Whether Arm's `middle`, between a read of y into W0 and a read of x, lets the second overtake the first.
fn arm_reorders_reads(middle: &str) -> bool {
    let threads = ["STR W23,[X20]; STLR W23,[X21]", &format!("{middle}; LDR W9,[X20,W8,SXTW]")];
    allows(&assembly("AArch64", threads, "1:X0=1 /\\ 1:X9=0"), model("armv8"))
}

fn take(run: &mut Run, thread: u8, label: &str) {
    let offers = run.offers();
    let offer = offers.iter().find(|offer| offer.step.thread == thread && offer.caption.label == label);
    run.take(offer.unwrap_or_else(|| panic!("no {label} among {offers:?}")).step).unwrap();
}

/// A thread's buttons, each with the reason that it is blocked.
fn buttons(run: &Run, thread: u8) -> Vec<String> {
    let offers = run.offers().into_iter().filter(|offer| offer.step.thread == thread);
    offers
        .map(|offer| [Some(offer.caption.label), offer.blocked].into_iter().flatten().collect::<Vec<_>>().join(" "))
        .collect()
}

#[test]
fn a_store_overtakes_a_load_unless_it_depends_on_it() {
    let shape = |store| native(&format!("r1 = x; {store}"), "r2 = y; x = r2", "r1 == 1 && r2 == 1");
    assert_eq!(verdicts(&shape("y = 1")), [true; 2]);
    for store in ["y = 1 + (r1 ^ r1)", "*(&y + (r1 ^ r1)) = 1", "if r1 == r1 { y = 1 }", "assume r1 < 2; y = 1"] {
        assert_eq!(verdicts(&shape(store)), [false; 2], "{store}");
    }
}

#[test]
fn a_branch_orders_no_load_and_an_address_does() {
    let shape = |reader| native("x = 1; fence(w, w); y = 1", reader, "r1 == 0");
    assert_eq!(verdicts(&shape("while y == 0 { }; r1 = x")), [true; 2]);
    assert_eq!(verdicts(&shape("r2 = y; assume r2 == 1; r1 = *(&x + (r2 ^ r2))")), [false; 2]);
}

#[test]
fn a_native_fence_becomes_the_weakest_barrier_that_covers_it() {
    let loads = |fence| native("x = 1; fence; y = 1", &format!("r1 = y; {fence}; r2 = x"), "r1 == 1 && r2 == 0");
    assert_eq!(verdicts(&loads("fence(r, w)")), [false, true], "DMB LD orders later loads too");
    assert_eq!(verdicts(&loads("fence(w, r)")), [false, true], "only DMB SY orders a store before a load");
    assert_eq!(verdicts(&loads("fence(w, w)")), [true; 2]);
}

#[test]
fn a_read_modify_write_is_a_full_fence_even_when_it_writes_nothing() {
    for middle in ["r3 = swap(z, 1)", "r3 = cas(z, 7, 8)", "with l { }"] {
        let source = native(&format!("x = 1; {middle}; r1 = y"), "y = 1; fence; r2 = x", "r1 == 0 && r2 == 0");
        assert_eq!(verdicts(&source), [false; 2], "{middle}");
    }
}

#[test]
fn a_spinlock_gets_a_complete_answer() {
    let shape = |take: &str, unlock: &str| {
        let thread = format!("{take}; x = x + 1; {unlock}");
        format!("thread A {{ {thread} }}\nthread B {{ {thread} }}\nthread C {{ {thread} }}\nexists x != 3")
    };
    for take in ["while swap(l, 1) == 1 { }", "while swap(l, 1) == 1 { while l == 1 { } }", "while cas(l, 0, 1) { }"] {
        assert_eq!(verdicts(&shape(take, "store_release(l, 0)")), [false; 2], "{take}");
        assert_eq!(verdicts(&shape(take, "l = 0")), [true; 2], "{take}");
    }
}

#[test]
fn so_does_one_in_machine_code() {
    let count = "lw x6,0(x20); addi x6,x6,1; sw x6,0(x20); sw.rl x0,0(x21)";
    for take in
        ["L: amoswap.w.aq x5,x23,(x21); bnez x5,L", "L: lr.w.aq x5,0(x21); bnez x5,L; sc.w x5,x23,0(x21); bnez x5,L"]
    {
        let thread = format!("{take}; {count}");
        let source = assembly("RISCV", [&thread; 2], "x=1");
        assert_eq!(states(&source, model("rvwmo")), [vec![Value::Int(2)]].into(), "{take}");
        assert_witnesses_replay(&source, model("rvwmo"));
    }
}

#[test]
fn a_long_loop_that_nobody_watches_fills_no_history() {
    let source = native("while r1 < 200 { x = x + 1; r1 = r1 + 1 }", "y = 1", "x == 200");
    assert_eq!(verdicts(&source), [true; 2]);
    assert_witnesses_replay(&source, model("armv8"));
}

#[test]
fn writes_that_nothing_orders_are_not_tried_in_every_order() {
    for (fence, is_stale) in [("fence", false), ("", true)] {
        let writer = format!("while r1 < 30 {{ a[r1] = 1; r1 = r1 + 1 }}; {fence}; y = 1");
        let source = native(&writer, "while y == 0 { }; fence; r2 = a[5]", "r2 == 0").replace("init", "init a[30],");
        assert!(explore(&source, model("armv8")).states < 5000);
        assert_eq!(verdicts(&source), [is_stale; 2]);
    }
}

#[test]
fn a_loop_that_fills_the_history_names_its_bound() {
    let source = native("while y == 0 { x = 1; x = 2 }", "r1 = x; fence; y = 1", "r1 == 2");
    let report = search(&source, model("armv8"), false).report();
    assert_eq!((report.bound, report.outcomes.len()), (Some(Bound::Buffer(32)), 3));
}

#[test]
fn a_loop_too_long_to_look_past_names_its_bound() {
    let source = native("while r1 < 4000 { r1 = r1 + 1 }; x = 1", "r2 = x", "r2 == 1");
    assert_eq!(search(&source, model("armv8"), false).report().bound, Some(Bound::RunAhead(3000)));
}

#[test]
fn an_assertion_orders_nothing() {
    let source = native("r1 = x; assert r1 == 0; y = 1", "r2 = y; x = r2", "r1 == 0");
    let traps: Vec<_> = explore(&source, model("armv8")).faults.iter().map(|(fault, _)| fault.trap).collect();
    assert_eq!(traps, [Trap::Assertion]);
    assert_witnesses_replay(&source, model("armv8"));
}

#[test]
fn a_write_may_be_promised_past_a_fault_that_it_goes_on_to_prevent() {
    for risk in ["assert r1 == 1", "r3 = 6 / r1; z = r3", "z = 6 / r1"] {
        let source = native(&format!("r1 = x; {risk}; y = 1"), "r2 = y; x = r2", "r1 == 1");
        assert_eq!(verdicts(&source), [true; 2], "{risk}");
        assert_reduced_matches_plain(&source, model("armv8"));
    }
}

#[test]
fn a_pick_orders_a_write_and_with_an_isb_a_read() {
    let pick = "LDR W0,[X21]; CMP W0,#1; CSEL W8,WZR,WZR,EQ";
    assert!(arm_reorders_reads(pick));
    assert!(!arm_reorders_reads(&format!("{pick}; CBNZ W8,L; L: ISB")));
    let threads = ["LDR W0,[X20]; STLR W23,[X21]", &format!("{pick}; STR W23,[X20,W8,SXTW]")];
    assert!(!allows(&assembly("AArch64", threads, "0:X0=1 /\\ 1:X0=1"), model("armv8")));
}

#[test]
fn a_load_barrier_skips_an_atomic_that_returns_nothing() {
    let cleared = |atomic: &str| {
        let threads = ["STR W23,[X20]; STLR W23,[X21]", &format!("{atomic}; DMB LD; LDR W9,[X20]")];
        allows(&assembly("AArch64", threads, "y=0 /\\ 1:X9=0"), model("armv8"))
    };
    assert!(cleared("SWP WZR,WZR,[X21]"));
    assert!(!cleared("SWP WZR,W0,[X21]"));
}

#[test]
fn a_lone_rl_on_a_load_reserved_orders_nothing() {
    let shape = |load| {
        let threads = [&format!("sw x23,0(x20); {load} x5,0(x21)"), "sw x23,0(x21); fence rw,rw; lw x5,0(x20)"];
        allows(&assembly("RISCV", threads, "0:x5=0 /\\ 1:x5=0"), model("rvwmo"))
    };
    assert_eq!([shape("lr.w.rl"), shape("lr.w.aq.rl")], [true, false]);
}

#[test]
fn an_atomic_between_exclusives_is_refused_by_line() {
    let refusal = |thread| model("armv8").refusal(&parse(&assembly("AArch64", [thread, "NOP"], "x=1")));
    let (line, cause) = refusal("LDXR W0,[X20]; SWP W23,W1,[X21]; STXR W2,W23,[X20]").unwrap();
    assert!(line == 5 && cause.contains("SWP"), "{line}: {cause}");
    assert_eq!(refusal("LDXR W0,[X20]; STXR W2,W23,[X20]; SWP W23,W1,[X21]"), None);
}

#[test]
fn a_hidden_write_names_the_view_that_hides_it() {
    let mut run = Run::new(&parse(&native("x = 1; y = 1", "r1 = y; fence(r, r); r2 = x", "r2 == 0")), model("armv8"));
    for (thread, label) in [(0, "write x = 1"), (0, "write y = 1"), (1, "read y = 1"), (1, "DMB LD")] {
        take(&mut run, thread, label);
    }
    let hidden = "read x = 0 hidden from P1: its read view has passed the newer x = 1 (a barrier or an acquire)";
    assert_eq!(buttons(&run, 1), ["read x = 1", hidden]);
    assert!(run.picture::<Picture>().unwrap().lanes[1].markers.contains(&(2, Marker::Reads)));
}

#[test]
fn only_what_keeps_a_promise_is_offered() {
    let mut run = Run::new(&parse(&native("r1 = x; y = r1 + 1", "x = 5", "r1 == 0")), model("rvwmo"));
    assert_eq!(buttons(&run, 0), ["read x = 0", "promise y = 1"]);
    take(&mut run, 0, "promise y = 1");
    take(&mut run, 1, "write x = 5");
    assert_eq!(buttons(&run, 0), ["read x = 0", "read x = 5 would leave P0 unable to keep its promise of y = 1"]);
    assert!(run.picture::<Picture>().unwrap().history[0].is_promised);
}

#[test]
fn a_write_that_would_break_another_threads_promise_is_not_offered() {
    let threads = ["SWP W23,W0,[X20]; ADD W1,W0,#1; STR W1,[X21]", "STR W23,[X20]"];
    let mut run = Run::new(&parse(&assembly("AArch64", threads, "x=1")), model("armv8"));
    take(&mut run, 0, "promise y = 1");
    assert_eq!(buttons(&run, 1), ["write x = 1 would leave P0 unable to keep its promises"]);
}
