//! C's orderings on the models of processors.

mod support;

use std::rc::Rc;

use fastrand::Rng;
use fencepost_core::Model;
use support::{allows, explore, model, parse, states};

fn processors() -> impl Iterator<Item = (&'static str, Model)> {
    let presets = Model::presets().into_iter().filter(|preset| !preset.model.descriptor().is_language);
    presets.map(|preset| (preset.name, preset.model))
}

fn message_passing(store: &str, load: &str) -> String {
    format!(
        "thread W {{ store(data, 1, relaxed); store(flag, 1, {store}) }}
        thread R {{ r1 = load(flag, {load}); r2 = load(data, relaxed) }}
        exists r1 == 1 && r2 == 0"
    )
}

fn store_buffering(store: &str, load: &str) -> String {
    format!(
        "thread P {{ store(x, 1, {store}); r1 = load(y, {load}) }}
        thread Q {{ store(y, 1, {store}); r2 = load(x, {load}) }}
        exists r1 == 0 && r2 == 0"
    )
}

const EVERY_ORDERING: &str = "thread P {
  r1 = load(x, acquire)
  store(x, 1, release)
  r2 = load(x, seq_cst)
  store(x, 2, seq_cst)
  r3 = swap(x, 3, acq_rel)
  fence(acquire)
  fence(release)
  fence(acq_rel)
  fence(seq_cst)
  y = 1
}";

fn compiled(name: &str) -> Vec<String> {
    let mut words = model(name).prepare(&parse(EVERY_ORDERING)).threads[0].compiled.clone();
    assert_eq!(words.pop().as_deref(), Some(""), "a plain store is left as it is");
    words
}

#[test]
fn hardware_gets_what_compilers_give_it() {
    assert_eq!(compiled("tso"), ["load", "store", "load", "XCHG", "LOCK", "nothing", "nothing", "nothing", "MFENCE"]);
    assert_eq!(
        compiled("armv8"),
        ["LDAR", "STLR", "LDAR", "STLR", "LSE atomic, AL", "DMB ISHLD", "DMB ISH", "DMB ISH", "DMB ISH"]
    );
    assert_eq!(
        compiled("rvwmo")[2..5],
        ["fence rw,rw; load; fence r,rw", "fence rw,w; store; fence rw,rw", "AMO.aqrl"]
    );
}

#[test]
fn other_machines_get_only_the_fences_that_they_need() {
    assert_eq!(compiled("sc")[..4], ["load", "store", "load", "store"]);
    assert_eq!(compiled("pso")[..4], ["load", "fence(w, w); store", "load", "fence(w, w); store; fence(w, r)"]);
    assert_eq!(compiled("rmo")[..2], ["load; fence(r, rw)", "fence(rw, w); store"]);
    assert_eq!(compiled("parts-pso")[..2], ["load", "fence; store"]);
}

#[test]
fn relaxed_message_passing_fails_on_arm_and_never_on_x86() {
    let relaxed = message_passing("relaxed", "relaxed");
    let expected = [("tso", false), ("pso", true), ("armv8", true), ("rvwmo", true)];
    assert_eq!(expected.map(|(name, _)| (name, allows(&relaxed, model(name)))), expected);
}

#[test]
fn release_and_acquire_pass_a_message_everywhere() {
    for (name, model) in processors() {
        assert!(!allows(&message_passing("release", "acquire"), model), "{name}");
    }
}

#[test]
fn store_buffering_needs_seq_cst_except_on_arm() {
    let source = store_buffering("release", "acquire");
    let expected = [("tso", true), ("rmo", true), ("armv8", false), ("rvwmo", true)];
    assert_eq!(expected.map(|(name, _)| (name, allows(&source, model(name)))), expected);
}

#[test]
fn a_release_passes_on_what_its_thread_acquired() {
    let source = "thread A { store(data, 1, relaxed); store(x, 1, release) }
        thread B { r1 = load(x, acquire); store(y, 1, release) }
        thread C { r2 = load(y, acquire); r3 = load(data, relaxed); r4 = load(x, relaxed) }
        exists r1 == 1 && r2 == 1 && (r3 == 0 || r4 == 0)";
    for (name, model) in processors() {
        assert!(!allows(source, model), "{name}");
    }
}

#[test]
fn loops_and_branches_keep_their_targets() {
    let source = "thread W { store(data, 1, relaxed); fence(release); store(flag, 1, seq_cst) }
        thread R { while load(flag, seq_cst) == 0 { fence(acquire) }; if load(data, acquire) { r1 = 7 } }
        forall r1 == 7";
    for (name, model) in processors() {
        let report = explore(source, model);
        assert_eq!(
            (report.tally(parse(source).condition.as_ref().unwrap()), report.hangs.len()),
            ((1, 0), 0),
            "{name}"
        );
        support::assert_witnesses_replay(source, model);
    }
}

#[test]
fn preparing_keeps_the_statements_and_is_done_once() {
    for (name, model) in processors() {
        let written = parse(EVERY_ORDERING);
        let prepared = model.prepare(&written);
        assert_eq!(prepared.threads[0].statements, written.threads[0].statements, "{name}");
        assert!(Rc::ptr_eq(&model.prepare(&prepared), &prepared), "{name}");
    }
}

/// A program of two to four threads, in which `pick` chooses each ordering from those that its access can have.
fn random_program(rng: &mut Rng, pick: fn(&mut Rng, &[&'static str]) -> &'static str) -> String {
    let threads = rng.usize(2..=4);
    let mut source = String::from("init x = 0, y = 0\n");
    for thread in 0..threads {
        source += &format!("thread P{thread} {{\n");
        for index in 1..=rng.usize(1..=6 / threads + 1) {
            let place = ["x", "y"][rng.usize(..2)];
            let value = rng.u8(1..=2);
            let any = pick(rng, &["relaxed", "acquire", "release", "acq_rel", "seq_cst"]);
            source += &match rng.u8(..12) {
                0..=3 => format!("r{index} = load({place}, {})\n", pick(rng, &["relaxed", "acquire", "seq_cst"])),
                4..=7 => format!("store({place}, {value}, {})\n", pick(rng, &["relaxed", "release", "seq_cst"])),
                8 => format!("r{index} = fetch_add({place}, 1, {any})\n"),
                9 => format!("r{index} = cas({place}, {}, {value}, {any})\n", rng.u8(..2)),
                _ => format!("fence({})\n", pick(rng, &["acquire", "release", "acq_rel", "seq_cst"])),
            };
        }
        source += "}\n";
    }
    source
}

#[test]
fn with_only_seq_cst_every_processor_is_sc() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..25 {
        let source = random_program(&mut rng, |_, _| "seq_cst");
        let expected = states(&source, Model::SC);
        for (name, model) in processors() {
            assert_eq!(states(&source, model), expected, "{name} on\n{source}");
        }
    }
}

#[test]
fn compiled_code_does_nothing_that_cpp20_forbids() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let source = random_program(&mut rng, |rng, choices| choices[rng.usize(..choices.len())]);
        for name in ["tso", "pso", "armv8", "rvwmo"] {
            support::assert_within(&source, name, "cpp20");
        }
    }
}

#[test]
fn no_machine_runs_the_heap_or_a_later_thread() {
    let mut program = (*parse("thread P {\n  r1 = 1\n}")).clone();
    program.threads[0].code[0].op = fencepost_core::program::Op::Join(0);
    for preset in Model::presets() {
        let (line, cause) = preset.model.refusal(&program).expect(preset.name);
        assert_eq!((line, cause.contains("joins a thread")), (2, true));
    }
}
