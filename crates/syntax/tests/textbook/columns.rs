//! A seeded property: however columns are drawn, each statement stays in its thread.

use fencepost_syntax::{Layout, parse};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::read;

const CELLS: [&str; 12] = [
    "",
    "",
    "",
    "x=1",
    "r1 = y;",
    "  y  = 2",
    "*p = 1 // a note",
    "while (x == 0 && y == 0);",
    "if (x) y = 1; else y = 2;",
    "4: fence",
    "with l { x++ }",
    "print (x | y)",
];

#[derive(Clone, Copy, Debug)]
enum Style {
    Spaces(usize),
    TabStops(usize),
    OneTab,
    Bars { is_aligned: bool, has_edges: bool },
}

fn draw(rows: &[Vec<String>], style: Style) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let cell = |(column, text): (usize, &String)| match style {
        Style::Spaces(gutter) => format!("{text:0$}", width(column) + gutter),
        Style::TabStops(tab) => text.clone() + &"\t".repeat(width(column) / tab + 1 - text.len() / tab),
        Style::OneTab => format!("{text}\t"),
        Style::Bars { is_aligned, .. } => format!(" {text:0$} |", if is_aligned { width(column) } else { 0 }),
    };
    let line = |row: &Vec<String>| {
        let text: String = row.iter().enumerate().map(cell).collect();
        match style {
            Style::Bars { has_edges: true, .. } => format!("|{text}\n"),
            _ => format!("{}\n", text.strip_suffix('|').unwrap_or(&text).trim_end()),
        }
    };
    rows.iter().map(line).collect()
}

fn listings(source: &str) -> Vec<Vec<String>> {
    let threads = read(source).program.threads.into_iter();
    threads.map(|thread| thread.statements.into_iter().map(|line| line.text).collect()).collect()
}

fn style() -> impl Strategy<Value = Style> {
    prop_oneof![
        (2..9usize).prop_map(Style::Spaces),
        select(&[4, 8][..]).prop_map(Style::TabStops),
        Just(Style::OneTab),
        any::<[bool; 2]>().prop_map(|[is_aligned, has_edges]| Style::Bars { is_aligned, has_edges }),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(7), max_global_rejects: 5, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn columns_read_as_the_same_threads_one_under_another(
        columns in vec(vec(select(&CELLS[..]), 4), 2..5).prop_filter("no empty thread", |columns| columns.iter().all(|cells| !cells.concat().is_empty())),
        style in style(),
    ) {
        let columns: Vec<Vec<String>> = (1..).zip(columns)
            .map(|(number, cells)| [format!("P{number}:")].into_iter().chain(cells.into_iter().map(String::from)).collect())
            .collect();
        let rows: Vec<Vec<String>> = (0..5).map(|row| columns.iter().map(|cells| cells[row].clone()).collect()).collect();
        let expected = listings(&columns.concat().join("\n"));
        let table = draw(&rows, style);
        // A few tables line up with tabs of either width, and mean two things. They are refused.
        let is_unclear = parse(&table).is_err_and(|error| error.message.starts_with("it is not clear"));
        prop_assume!(!(is_unclear && matches!(style, Style::TabStops(_))));
        prop_assert_eq!(&listings(&table), &expected, "\n{}", table);
        // An edit draws the table afresh.
        let at = table.find("P1").unwrap();
        let redrawn = Layout::of(&table).rewrite(vec![(at..at, String::new())]).unwrap();
        prop_assert_eq!(&listings(&redrawn), &expected, "\n{}", redrawn);
    }
}
