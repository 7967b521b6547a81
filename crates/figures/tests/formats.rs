//! Exported files: whole, and with every name still text.

use std::rc::Rc;

use fencepost_core::execution::Relation;
use fencepost_core::{Options, Program, Run, Search};
use fencepost_figures::{Format, GraphOptions, graph, pomsets};

const AWKWARD: &str = r#"a"b<c>&_\N{%}"#;

fn store_buffering() -> Program {
    let source = "name SB\nthread A { x = 1; r1 = y }\nthread B { y = 1; r2 = x }\nexists r1 == 0 && r2 == 0";
    fencepost_syntax::parse(source).unwrap().program
}

/// The run in which both threads read 0.
fn witness(program: Program, model: &str) -> Run {
    let program = Rc::new(program);
    let model = fencepost_syntax::models::named(model).unwrap().model;
    let search = Search::new(&program, model, Options::default()).finish();
    let mut run = Run::new(&program, model);
    run.replay(&search.steps_to(search.report().outcomes[0].witness).unwrap()).unwrap();
    run
}

/// The graph and the pomsets of a program whose title, thread and location have an awkward name.
fn awkward(format: Format) -> [String; 2] {
    let mut program = store_buffering();
    program.name = format!("{AWKWARD}\u{1}");
    program.threads[0].name = AWKWARD.into();
    program.objects[0].name = AWKWARD.into();
    let run = witness(program, "womm");
    [graph(&run, &GraphOptions::default()), pomsets(&run).unwrap()].map(|figure| figure.write(format))
}

fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    document.descendants().filter(|node| node.has_tag_name("text")).map(|node| node.text().unwrap().into()).collect()
}

#[test]
fn an_svg_has_a_title_and_a_legend_of_what_it_shows() {
    let run = witness(store_buffering(), "tso");
    let marked = vec![run.graph().nodes[0].event];
    let svg = graph(&run, &GraphOptions { hidden: Vec::new(), marked }).write(Format::Svg);
    let texts = texts(&svg);
    assert_eq!(texts[..3], ["SB: execution graph", "A", "B"]);
    let legend = ["po: program order", "fr: from-read", "a cycle, which SC forbids", "the accesses that race"];
    assert_eq!(texts[texts.len() - 4..], legend);
    assert!(["class=", "var(", "href"].iter().all(|outside| !svg.contains(outside)));
}

#[test]
fn half_a_cycle_is_not_highlighted() {
    let options = GraphOptions { hidden: vec![Relation::Fr], marked: Vec::new() };
    let edges = graph(&witness(store_buffering(), "tso"), &options).edges;
    assert_eq!(
        edges.iter().map(|edge| (edge.relation, edge.highlighted)).collect::<Vec<_>>(),
        [(Relation::Po, false); 2]
    );
}

#[test]
fn only_a_model_with_pomsets_has_a_figure_of_them() {
    assert_eq!(pomsets(&witness(store_buffering(), "tso")), None);
    assert_eq!(pomsets(&witness(store_buffering(), "lc")).unwrap().nodes.len(), 6);
}

#[test]
fn names_stay_text_in_svg() {
    for svg in awkward(Format::Svg) {
        assert!(texts(&svg).iter().filter(|text| text.contains(AWKWARD)).count() >= 3, "{svg}");
    }
}

#[test]
fn names_stay_text_in_dot() {
    for dot in awkward(Format::Dot) {
        assert!(dot.contains(r#"[label="a\"b<c>&amp;_\\N{%}", "#), "{dot}");
        assert!(!dot.contains(r#"a"b"#) && !dot.contains('\u{1}'));
    }
}

#[test]
fn names_stay_text_in_tikz() {
    for tikz in awkward(Format::Tikz) {
        assert!(
            tikz.contains(r"{a{\char34}b{\char60}c{\char62}\&{\char95}{\char92}N{\char123}\%{\char125}};"),
            "{tikz}"
        );
        assert!(!tikz.contains(['_', '<', '"', '\u{1}']));
    }
}

#[test]
fn the_text_form_tells_every_node_and_edge() {
    let expected = "\
SB: execution graph.
1. A, write x = 1. Edge po (program order) to 2.
2. A, read y = 0, its first value. Edge fr (from-read) to 3.
3. B, write y = 1. Edge po (program order) to 4.
4. B, read x = 0, its first value. Edge fr (from-read) to 1.
These edges make a cycle, which SC forbids: 1 to 2 by po, 3 to 4 by po, 2 to 3 by fr, 4 to 1 by fr.
";
    assert_eq!(graph(&witness(store_buffering(), "tso"), &GraphOptions::default()).write(Format::Text), expected);
}
