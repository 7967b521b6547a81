//! The laws that `armv8` and `rvwmo` obey on random programs.

mod support;

use fastrand::Rng;
use fencepost_core::{Run, Status};
use support::*;

const MODELS: [&str; 2] = ["armv8", "rvwmo"];

/// One instruction in each architecture's words. `D` and `S` are registers, `A` an address, `N` a number.
const FORMS: [[&str; 2]; 20] = [
    ["LDR D,[A]", "lw D,0(A)"],
    ["LDR D,[A]", "lw D,0(A)"],
    ["LDR D,[A]", "lw D,0(A)"],
    ["MOV W9,#N;STR W9,[A]", "li x9,N;sw x9,0(A)"],
    ["MOV W9,#N;STR W9,[A]", "li x9,N;sw x9,0(A)"],
    ["MOV W9,#N;STR W9,[A]", "li x9,N;sw x9,0(A)"],
    ["ADD W9,S,#1;STR W9,[A]", "addi x9,S,1;sw x9,0(A)"],
    ["EOR W9,S,S;LDR D,[A,W9,SXTW]", "xor x9,S,S;add x9,x9,A;lw D,0(x9)"],
    ["LDAR D,[A]", "lr.w.aq D,0(A)"],
    ["LDAPR D,[A]", "lw.aq D,0(A)"],
    ["MOV W9,#N;STLR W9,[A]", "li x9,N;sw.rl x9,0(A)"],
    ["DMB SY", "fence rw,rw"],
    ["DMB ST", "fence w,r"],
    ["DMB LD", "fence.tso"],
    ["MOV W9,#N;SWP W9,D,[A]", "li x9,N;amoswap.w D,x9,(A)"],
    ["MOV W9,#N;LDADDAL W9,D,[A]", "li x9,N;amoadd.w.aq.rl D,x9,(A)"],
    ["LDXR D,[A];MOV W9,#N;STXR S,W9,[A]", "lr.w D,0(A);li x9,N;sc.w S,x9,0(A)"],
    ["MOV W9,#N;CAS S,W9,[A]", "li x9,N;amoor.w.rl D,x9,(A)"],
    ["CMP S,#1;MOV W9,#N;CSEL D,W9,WZR,EQ", "add D,S,S"],
    ["MOV W9,#N;STADD W9,[A]", "li x9,N;amoadd.w x0,x9,(A)"],
];

/// Two threads of machine code, for what no native program has: exclusives, unfenced atomics and picks.
fn machine_code(rng: &mut Rng, architecture: usize) -> String {
    let (name, word, wide) = [("AArch64", 'W', 'X'), ("RISCV", 'x', 'x')][architecture];
    let mut thread = || {
        let mut cells = Vec::new();
        for _ in 0..rng.usize(2..=3) {
            let form = FORMS[rng.usize(..FORMS.len())][architecture];
            let to = rng.u8(5..7);
            let address = rng.u8(10..12);
            let number = rng.u8(1..3);
            let operand = |text: &str| match text {
                "D" => format!("{word}{to}"),
                "S" => format!("{word}{}", 11 - to),
                "A" => format!("{wide}{address}"),
                "N" => number.to_string(),
                _ => text.to_string(),
            };
            for instruction in form.split(';') {
                let pieces = instruction.split_inclusive(|letter: char| !letter.is_alphanumeric());
                let fill = |piece: &str| {
                    let text = piece.trim_end_matches(|letter: char| !letter.is_alphanumeric());
                    operand(text) + &piece[text.len()..]
                };
                cells.push(pieces.map(fill).collect::<String>());
            }
        }
        cells
    };
    let threads = [thread(), thread()];
    let cell = |thread: usize, row: usize| threads[thread].get(row).map_or("", String::as_str);
    let rows =
        (0..threads[0].len().max(threads[1].len())).map(|row| format!("{} | {} ;\n", cell(0, row), cell(1, row)));
    format!(
        "{name} random\n{{ 0:{wide}10=x; 0:{wide}11=y; 1:{wide}10=x; 1:{wide}11=y; }}\nP0 | P1 ;\n{}\
         locations [x; y; 0:{wide}5; 0:{wide}6; 1:{wide}5; 1:{wide}6;]\n",
        rows.collect::<String>()
    )
}

/// Native programs on both models, and machine code on its own, each with its model's name.
fn cases(seed: u64, count: usize, size: usize) -> Vec<(String, &'static str)> {
    let mut rng = Rng::with_seed(seed);
    let native = sources(seed, count, size, Features::ALL).zip(MODELS.into_iter().cycle());
    native.chain((0..count).map(|index| (machine_code(&mut rng, index % 2), MODELS[index % 2]))).collect()
}

#[test]
fn sc_lies_within_both() {
    for (source, name) in cases(1, 400, 7) {
        assert_within(&source, "sc", name);
    }
}

#[test]
fn tso_lies_within_both_where_nothing_acquires_or_releases() {
    for source in sources(2, 300, 7, Features { dependencies: true, locks: true, ..Features::PLAIN }) {
        MODELS.iter().for_each(|name| assert_within(&source, "tso", name));
    }
}

#[test]
fn a_race_free_program_has_only_sc_states() {
    for source in sources(3, 100, 6, Features::RACE_FREE) {
        MODELS.iter().for_each(|name| assert_within(&source, name, "sc"));
    }
}

#[test]
fn the_reduced_search_finds_what_the_plain_one_does() {
    for (source, name) in cases(4, 300, 6) {
        assert_reduced_matches_plain(&source, model(name));
    }
}

#[test]
fn every_witness_replays() {
    for (source, name) in cases(5, 200, 6) {
        assert_witnesses_replay(&source, model(name));
    }
}

/// So every promise on offer can be kept.
#[test]
fn a_random_walk_meets_no_dead_end_and_no_state_that_the_search_missed() {
    let mut rng = Rng::with_seed(6);
    for (source, name) in cases(6, 400, 6) {
        let mut run = Run::new(&parse(&source), model(name));
        while run.status() == Status::Running && run.position() < 60 {
            let enabled: Vec<_> = run.offers().into_iter().filter(|offer| offer.blocked.is_none()).collect();
            let offer = rng.choice(enabled).unwrap_or_else(|| panic!("a dead end, {name} on\n{source}\n{run:?}"));
            run.take(offer.step).unwrap();
        }
        let Some(outcome) = run.outcome() else { continue };
        assert!(states(&source, model(name)).contains(&outcome), "{name} on\n{source}");
        run.seek(rng.usize(..run.position()));
        let ahead = run.search_from_here(Default::default()).finish().report();
        assert!(ahead.outcome(&outcome).is_some(), "lost from step {}, {name} on\n{source}", run.position());
    }
}
