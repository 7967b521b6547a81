//! The commands other than `run`.

use std::rc::Rc;

use fencepost_core::{Run, Value};
use fencepost_syntax::link::Link;
use serde_json::json;

use crate::{BUFFERING, ENDLESS, Folder, on};

#[test]
fn models_lists_each_name_first_and_prints_a_file() {
    let folder = Folder::with(&[]);
    let list = folder.run("models").ok();
    assert!(list.lines().map(|line| line.split(' ').next().unwrap()).eq(fencepost_answers::models::names()));
    assert_eq!(folder.run("models --json").json()[2]["name"], "tso");
    let file = folder.run("models pso").ok();
    assert_eq!(fencepost_answers::models::parse(&file).ok().as_ref(), fencepost_answers::models::named("pso"));
}

#[test]
fn an_example_is_printed_ready_to_run() {
    let folder = Folder::with(&[]);
    assert!(folder.run("examples").ok().lines().any(|line| line.starts_with("SB ")));
    assert!(on(&folder.run("examples SB").ok(), "run").ok().starts_with("Test SB Allowed\nStates 4\n"));
    folder.run("examples nothing").ends(2, &["there is no example"]);
    folder.run("run SB").ends(2, &["`fencepost examples SB`"]);
}

#[test]
fn a_witness_is_told_step_by_step() {
    let text = on(BUFFERING, "witness --model tso").ok();
    assert!(
        text.starts_with("stdin on tso: this run meets exists (0:r1=0 /\\ 1:r1=0), and ends with 0:r1=0; 1:r1=0;\n"),
        "{text}"
    );
    assert!(text.contains("Left read b = 0") && !text.contains("sequence"));
    assert!(on(BUFFERING, "witness --model sc").ok().contains("no run meets"));
    assert!(on(&BUFFERING.replace("exists", "forall"), "witness --model sc").ok().contains("this run breaks forall"));
    assert!(
        on("thread { x = 1 }\nthread { assert !x }", "witness").ends(1, &[]).out.contains("In this run, P1 failed")
    );
    on(&format!("{ENDLESS}\nexists n == 1"), "witness --max-states 99").ends(3, &["--max-states"]);
}

#[test]
fn each_thread_has_its_own_sequence_where_stores_are_not_atomic() {
    let record = on(BUFFERING, "witness --model pram --json").json();
    assert_eq!(record["state"], json!({ "0:r1": 0, "1:r1": 0 }));
    assert_eq!(
        record["sequences"],
        json!([["W a = 1", "R b = 0", "W b = 1 (Right)"], ["W b = 1", "R a = 0", "W a = 1 (Left)"]])
    );
    assert!(on(BUFFERING, "witness --model pram").ok().contains("\n  W a = 1          W b = 1\n"));
}

#[test]
fn a_link_holds_the_program_the_model_and_a_run() {
    let address = on(BUFFERING, "link --model pso --witness --base https://example.org/f/#old").ok();
    assert!(address.starts_with("https://example.org/f/#v=1&z="));
    let link = Link::open(&address).link;
    let program = Rc::new(fencepost_syntax::parse(link.program().unwrap()).unwrap().program);
    let mut run = Run::new(&program, link.model.unwrap().model);
    run.replay(&link.steps).unwrap();
    assert_eq!(run.outcome().unwrap(), [Value::ZERO; 2]);
    assert_eq!(on("thread { }", "link --readable --json").json()["fragment"], "#model=tso&source=thread%20%7B%20%7D");
    on(BUFFERING, "link --model sc --witness").ends(1, &["no run meets"]);
    on(BUFFERING, "link --model sc,tso").ends(2, &["one model"]);
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let folder = Folder::with(&[]);
    let help = folder.run("--help").ok();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> =
        listed.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"run"));
    for command in commands.into_iter().filter(|&command| command != "help") {
        assert!(
            folder.run(&format!("{command} --help")).ok().contains(&format!("\n  fencepost {command}")),
            "{command}"
        );
    }
}

#[test]
fn completions_know_the_commands_and_the_models() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Folder::with(&[]).run(&format!("completions {shell}")).ok();
        assert!(script.contains("witness") && script.contains("check") && script.contains("cache-update"), "{shell}");
    }
}

#[test]
fn a_witness_is_drawn_in_each_format() {
    for (format, mark) in [("svg", "<svg"), ("dot", "digraph"), ("tikz", "\\begin{tikzpicture}")] {
        let [graph, pomsets] = ["graph", "pomsets"]
            .map(|figure| on(BUFFERING, &format!("witness --model lc --format {format} --figure {figure}")).ok());
        assert!(graph.contains(mark) && pomsets.contains(mark) && graph != pomsets, "{format}");
    }
    on(BUFFERING, "witness --figure pomsets").ends(2, &["tso has no pomsets"]);
    assert_eq!(on(BUFFERING, "witness --model sc --format svg").ends(1, &["no run meets"]).out, "");
}

#[test]
fn an_exported_program_runs_as_one_of_herds() {
    for (arch, first_word) in [("x86", "X86 "), ("x86_64", "X86_64 "), ("AArch64", "AArch64 "), ("riscv", "RISCV ")] {
        let exported = on(BUFFERING, &format!("export --arch {arch}")).ok();
        assert!(exported.starts_with(first_word), "{exported}");
        assert!(on(&exported, "run").ok().contains("Sometimes 1 3"));
    }
    on("thread {\n  x = 1\n  while x { }\n}", "export --arch riscv").ends(2, &["<stdin>:3:3: error"]);
}

#[test]
fn the_tutorial_runs_as_it_is_written() {
    let folder = Folder::with(&[]);
    let commands = include_str!("../../src/main.rs").lines().filter_map(|line| line.strip_prefix("//! fencepost "));
    let mut last = String::new();
    for line in commands {
        let command = line.split('#').next().unwrap();
        let (arguments, file) = command.split_once('>').unwrap_or((command, "out"));
        last = folder.run(arguments).ok();
        folder.write(file.trim(), &last);
    }
    assert_eq!(last, "fenced.lit: ok\n");
}
