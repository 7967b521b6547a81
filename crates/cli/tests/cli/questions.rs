//! `races`, `fix`, `compare`, `why-not` and `run --expect`.

use fencepost_answers::examples;

use crate::{BUFFERING, ENDLESS, Folder, on};

fn example(name: &str) -> &'static str {
    examples::named(name).unwrap().source
}

#[test]
fn races_gives_its_verdict_on_the_first_line() {
    let free = on(example("counter+lock"), "races").ok();
    assert!(free.starts_with("race-free\n") && free.contains("The barrier condition fails"), "{free}");
    let racy = on(example("SB+fences"), "races").ok();
    assert!(
        racy.starts_with("race: ") && racy.contains("The barrier condition holds") && !racy.contains("race-free"),
        "{racy}"
    );
    let record = on(example("counter"), "races --json").json();
    assert_eq!(
        (&record["race_free"]["holds"], &record["race_free"]["violation"]["accesses"][0]["location"]),
        (&false.into(), &"c".into())
    );
    assert!(on(ENDLESS, "races --max-states 100").ends(3, &["--max-states"]).out.starts_with("unknown: "));
}

#[test]
fn races_takes_a_language_for_its_model() {
    assert!(on(BUFFERING, "races --model rc11").ok().starts_with("race-free\nIn every run on rc11"));
    let relaxed =
        "init plain d\nthread { d = 1; store(f, 1, relaxed) }\nthread { if load(f, acquire) == 1 { r1 = d } }";
    let racy = on(relaxed, "races").ok();
    assert!(
        racy.starts_with("race: P0's store to d (line 2) races with") && racy.contains("undefined behaviour"),
        "{racy}"
    );
    let repaired = on(relaxed, "fix --model cpp20").ends(0, &["the store to `f` on line 2 `release`"]).out;
    assert!(on(&repaired, "races").ok().starts_with("race-free\n"));
    on(example("arm-MP"), "races --model cpp20").ends(2, &["machine code"]);
}

#[test]
fn fix_prints_a_program_that_is_ready_to_run() {
    let repaired = on(BUFFERING, "fix --model tso").ends(0, &["2 fences", "In Left, add `fence(w, r)`"]).out;
    assert!(on(&repaired, "run --model tso").ok().contains("\nNo\n"));
    assert_eq!(on(&repaired, "fix --model tso").ends(0, &["Nothing to repair"]).out, repaired);
    assert_eq!(on(BUFFERING, "fix --json").json()["source"], repaired);
}

#[test]
fn fix_offers_its_alternatives() {
    let first = on(BUFFERING, "fix --model womm").ends(0, &["--choice 2"]).out;
    assert_ne!(on(BUFFERING, "fix --model womm --choice 2").ok(), first);
    on(BUFFERING, "fix --choice 9").ends(2, &["no choice 9"]);
}

#[test]
fn fix_prints_nothing_that_it_has_not_verified() {
    let ordinary = BUFFERING.replace("1:r1 == 0", "1:r1 == 1");
    assert_eq!(on(&ordinary, "fix").ends(1, &["no repair"]).out, "");
    assert!(on(&ordinary, "fix --only-sc").ok().contains("fence(w, r)"));
    assert_eq!(on(example("peterson"), "fix --max-states 20").ends(3, &["--max-states"]).out, "");
}

#[test]
fn compare_prints_a_program_or_the_bound() {
    let folder = Folder::with(&[]);
    let program = folder.run("compare pso tso").ends(0, &["first differ at 4 accesses"]).out;
    assert!(
        on(&program, "run --model pso").ok().contains("\nOk\n")
            && on(&program, "run --model tso").ok().contains("\nNo\n")
    );
    folder.write("mine.toml", folder.run("models tso").ok());
    assert_eq!(
        folder
            .run("compare mine.toml parts-tso --accesses 4")
            .ends(0, &["no difference up to 4 accesses", "tried"])
            .out,
        ""
    );
    let record = folder.run("compare pso pc --both --json").json();
    assert_eq!([0, 1].map(|side| record["directions"][side]["accesses"].as_u64()), [Some(4), Some(5)]);
    assert!(folder.run("compare --map --accesses 3").ok().contains("\nedge rmo > sc\n"));
    for (arguments, cause) in [("tso", "2 values"), ("tso tos", "did you mean"), ("tso pso --accesses 9", "1..=8")] {
        folder.run(&format!("compare {arguments}")).ends(2, &[cause]);
    }
}

#[test]
fn why_not_names_the_cause_and_tells_the_run_without_it() {
    let cause = "No: tso keeps Writer's two stores in order (st→st). pso does not.";
    let text = on(example("MP"), "why-not --model tso").ok();
    assert!(text.starts_with(cause) && text.contains("Reader read data = 0"), "{text}");
    assert!(on(example("MP"), "witness --model tso").ok().contains(cause));
    let record = on(example("SB+fences"), "why-not --json").json();
    assert_eq!((&record["verdict"], &record["explanations"][0]["lines"][0]), (&"stopped".into(), &5.into()));
    on("thread { x = 1 }", "why-not").ends(2, &["no condition"]);
}

#[test]
fn an_unmet_expectation_exits_with_1() {
    on(BUFFERING, "run --expect sc").ends(1, &["0:r1=0 1:r1=0, which sc forbids", "took effect before"]);
    on(BUFFERING, "run --expect forbidden").ends(1, &["not met"]);
    on(BUFFERING, "run --expect allowed").ok();
    on(BUFFERING, "run --model sc --expect allowed").ends(1, &["not met"]);
    on(example("MP"), "run --expect sc").ok();
    assert_eq!(on(example("MP"), "run --expect forbidden --json").json()[0]["expectation"]["met"], true);
    on(&format!("{ENDLESS}\nexists n == 1"), "run --expect forbidden --max-states 50").ends(3, &["not known"]);
}
