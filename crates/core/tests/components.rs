//! The component machines: every chain, against the rule machines and against the plain search.

mod support;

use fastrand::Rng;
use fencepost_core::explore::Bound;
use fencepost_core::machines::components::Picture;
use fencepost_core::model::{Chain, Order, WriteBuffer};
use fencepost_core::{Model, Run, Status, Value};
use support::*;

fn chain(future_read: bool, write_buffer: WriteBuffer, set_read: bool, dependencies: bool) -> Model {
    let mut chain = Chain::DIRECT;
    chain.future_read = future_read;
    chain.write_buffer = write_buffer;
    chain.set_read = set_read;
    chain.dependencies = dependencies;
    Model::Components(chain)
}

/// Dependencies make no difference without FutureRead.
fn every_chain() -> Vec<Model> {
    let mut chains = Vec::new();
    for buffer in [WriteBuffer::None, WriteBuffer::One, WriteBuffer::PerLocation] {
        for (future_read, dependencies) in [(false, true), (true, true), (true, false)] {
            chains.extend([false, true].map(|set_read| chain(future_read, buffer, set_read, dependencies)));
        }
    }
    chains
}

fn thin_air() -> Model {
    chain(true, WriteBuffer::PerLocation, true, false)
}

/// Takes the step of a thread whose button says `label`.
fn press(run: &mut Run, thread: u8, label: &str) {
    let offer = run.offers().into_iter().find(|offer| offer.step.thread == thread && offer.caption.label == label);
    run.take(offer.unwrap_or_else(|| panic!("no {label} in {:?}", run.offers())).step).unwrap();
}

#[test]
fn the_reduced_search_finds_what_the_plain_one_does_on_every_chain() {
    for source in sources(1, 100, 6, Features::ALL) {
        every_chain().into_iter().for_each(|model| assert_reduced_matches_plain(&source, model));
    }
}

#[test]
fn every_witness_replays_on_every_chain() {
    for source in sources(2, 50, 6, Features::ALL) {
        every_chain().into_iter().for_each(|model| assert_witnesses_replay(&source, model));
    }
}

#[test]
fn sc_lies_within_every_chain_and_is_all_that_a_race_free_program_has() {
    for source in sources(3, 100, 6, Features::ALL) {
        let on_sc = states(&source, Model::SC);
        every_chain()
            .into_iter()
            .for_each(|model| assert!(on_sc.is_subset(&states(&source, model)), "{model:?} on\n{source}"));
    }
    for source in sources(4, 40, 5, Features::RACE_FREE) {
        let on_sc = states(&source, Model::SC);
        every_chain().into_iter().for_each(|model| assert_eq!(states(&source, model), on_sc, "{model:?} on\n{source}"));
    }
}

#[test]
fn the_chains_equal_their_namesakes_on_loads_stores_and_full_fences() {
    let Model::Rules(mut pslo) = model("pso") else { panic!("pso is a rule model") };
    pslo.load_load = Order::Never;
    let pairs = [
        ("parts-sc", Model::SC),
        ("parts-tso", model("tso")),
        ("parts-pso", model("pso")),
        ("pslo", Model::Rules(pslo)),
    ];
    for source in sources(5, 400, 7, Features::PLAIN) {
        for (parts, rules) in pairs {
            assert_eq!(states(&source, model(parts)), states(&source, rules), "{parts} on\n{source}");
        }
        assert_within(&source, "pslo", "parts-rmo");
        assert_within(&source, "parts-rmo", "rmo");
    }
}

#[test]
fn only_with_dependencies_off_does_a_value_justify_itself() {
    for (first, second) in [("b = r1", "a = r2"), ("if r1 == 42 { b = 42 }", "if r2 == 42 { a = 42 }")] {
        let source = format!("thread A {{ r1 = a; {first} }} thread B {{ r2 = b; {second} }} exists r1 == 42");
        assert!(!allows(&source, model("parts-rmo")) && allows(&source, thin_air()), "{source}");
    }
}

#[test]
fn a_guess_can_be_of_a_value_that_takes_many_writes_to_compute() {
    let source = "thread A { r1 = c; go = 1 }
        thread B { while go == 0 { }; while r2 < 5 { c = c * 3 + 1; r2 = r2 + 1 } }
        observe r1";
    let expected: States = [0, 1, 4, 13, 40, 121].map(|value| vec![Value::Int(value)]).into();
    assert_eq!(states(source, model("parts-rmo")), expected);
}

#[test]
fn a_retry_loop_that_computes_leaves_the_search_complete() {
    let source = "thread A { r1 = c; go = 1 }
        thread B { assume go == 1; again: r2 = c; if cas(c, r2, r2 + 10) != r2 goto again }
        thread C { again: r3 = c; if cas(c, r3, r3 + 1) != r3 goto again }
        exists r1 == 11";
    assert!(allows(source, model("parts-rmo")) && !allows(source, model("pslo")));
}

#[test]
fn too_many_generations_of_values_meet_a_stated_bound() {
    let source = "thread A { r1 = c; stop = 1 } thread B { while r2 < 9 { c = c + 1; fence; r2 = r2 + 1 } } observe r1";
    let mut options = fencepost_core::Options::default();
    options.limits.buffer = 4;
    let report = fencepost_core::Search::new(&parse(source), chain(true, WriteBuffer::One, true, true), options);
    assert_eq!(report.finish().report().bound, Some(Bound::Buffer(4)));
}

#[test]
fn a_loop_that_fills_a_buffer_meets_its_bound_and_a_spinlock_does_not() {
    let filling = "thread A { while stop == 0 { x = 1 } } thread B { r1 = x; stop = 1 }";
    let report = search(filling, model("parts-tso"), false).report();
    assert_eq!((report.bound, report.outcomes.len()), (Some(Bound::Buffer(32)), 3));
    let section = "{ while swap(held, 1) != 0 { }; n = n + 2; store_release(held, 0) }";
    let spinlock = format!("thread A {section} thread B {section} thread C {section} exists n != 6");
    every_chain().into_iter().for_each(|model| assert!(!allows(&spinlock, model), "{model:?}"));
}

#[test]
fn nothing_goes_wrong_on_the_strength_of_an_unpaid_guess() {
    // `x = 1` is in sight of FutureRead, but can never run: `a` is set only after it is tested.
    let never = "thread W { if a == 1 { x = 1 }; fence; a = 1 }";
    let doubters = [
        "thread A { r1 = x; z = 1; assert r1 == 0 }",
        "thread A { r1 = x; z = 1; r2 = 1 / (r1 - 1) }",
        "thread A { r1 = x; z = 1; if r1 == 1 { acquire l; acquire l } }",
        "thread A { r1 = x; r2 = 1 / r1; z = 1 } thread B { assert z == 0 }",
    ];
    for doubter in doubters {
        let source = format!("{never} {doubter}");
        let ends = |model, plain| {
            let report = search(&source, model, plain).report();
            (report.faults.iter().map(|(fault, _)| *fault).collect::<Vec<_>>(), report.deadlocks.len())
        };
        for plain in [false, true] {
            assert_eq!(ends(model("parts-rmo"), plain), ends(Model::SC, plain), "{source}");
        }
    }
}

#[test]
fn a_wrong_guess_is_shown_as_one() {
    let mut run = Run::new(
        &parse("thread A { r1 = x; fence } thread B { if y == 1 { x = 1 } } thread C { y = 1 }"),
        model("parts-rmo"),
    );
    let is_wrong = |run: &Run| run.picture::<Picture>().unwrap().columns[0].debts[0].is_wrong;
    press(&mut run, 0, "guess 1");
    let reasons: Vec<_> = run.offers().into_iter().filter_map(|offer| offer.blocked).collect();
    assert_eq!(reasons, ["waits for another processor to write x = 1, as was guessed (FutureRead)"]);
    assert!(!is_wrong(&run));
    press(&mut run, 1, "read 0");
    press(&mut run, 1, "test");
    assert!(is_wrong(&run));
    press(&mut run, 0, "give up");
    assert_eq!(run.status(), Status::Abandoned);
    assert!(run.narration().pop().unwrap().sentence.starts_with("A's guess of x = 1 was wrong"));
}

#[test]
fn a_store_exclusive_fails_after_another_thread_s_write() {
    let source = "AArch64 interrupted\n{ 0:X1=c; 1:X1=c; 1:X0=5; }\n P0 | P1 ;\n LDXR W0,[X1] | STR W0,[X1] ;
        ADD W0,W0,#1 | ;\n STXR W2,W0,[X1] | ;\nexists (0:X2=0 /\\ c=1)";
    for model in every_chain() {
        assert_eq!(states(source, model), states(source, Model::SC));
        assert_witnesses_replay(source, model);
    }
}

#[test]
fn a_random_walk_meets_no_dead_end_and_no_state_that_the_search_missed() {
    let mut rng = Rng::with_seed(6);
    for source in sources(6, 600, 7, Features::ALL) {
        let model = rng.choice(every_chain()).unwrap();
        let mut run = Run::new(&parse(&source), model);
        while run.status() == Status::Running && run.position() < 80 {
            let enabled: Vec<_> = run.offers().into_iter().filter(|offer| offer.blocked.is_none()).collect();
            run.take(rng.choice(enabled).unwrap_or_else(|| panic!("a dead end, {model:?} on\n{source}")).step).unwrap();
        }
        let Some(outcome) = run.outcome() else { continue };
        assert!(states(&source, model).contains(&outcome), "{model:?} on\n{source}");
        run.seek(rng.usize(..run.position()));
        let ahead = run.search_from_here(Default::default()).finish().report();
        assert!(ahead.outcome(&outcome).is_some(), "lost from step {}, {model:?} on\n{source}", run.position());
    }
}
