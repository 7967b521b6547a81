//! The program as a file: as it is typed, or as a `.litmus` file for herd7 and litmus7.

use std::rc::Rc;

use fencepost_core::Program;
use fencepost_core::program::Dialect;
use fencepost_syntax::herd;
use yew::prelude::*;

use crate::host::save_text;
use crate::parts::{self, Fetch, use_parts};
use crate::state::Problem;
use crate::words::file_name;

const DIALECTS: [(Dialect, &str); 5] = [
    (Dialect::C, "C"),
    (Dialect::X86, "X86"),
    (Dialect::X86_64, "X86_64"),
    (Dialect::AArch64, "AArch64"),
    (Dialect::RiscV, "RISCV"),
];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub source: AttrValue,
    /// None while the text has an error.
    pub program: Option<Rc<Program>>,
}

#[component]
pub fn Export(Props { source, program }: &Props) -> Html {
    let ending = if herd::recognises(source) { ".litmus" } else { ".lit" };
    let as_typed = row("As typed", file_name(&program.clone().unwrap_or_default(), ending), Ok(source.to_string()));
    let native = program.as_ref().filter(|program| program.dialect == Dialect::Native);
    let fetch = use_parts(native.map(|_| parts::HERD).into_iter().collect());
    let is_ready = fetch == Fetch::Ready;
    html! {
        <>
            if native.is_some() {
                <p class="soft">{"A .litmus file can go on to herd7, or to real hardware with litmus7."}</p>
            }
            <ul class="exports">{as_typed}{native.filter(|_| is_ready).map(|program| translations(program))}</ul>
            {fetch.show(Html::default)}
        </>
    }
}

#[inline(never)] // The page is cut here.
fn translations(program: &Program) -> Html {
    let translation = |(dialect, name)| {
        let text = herd::export(program, dialect)
            .map_err(|error| format!("Line {}: {}.", error.line, Problem::of(&error, true).message));
        row(name, file_name(program, &format!(".{name}.litmus")), text)
    };
    DIALECTS.into_iter().map(translation).collect()
}

fn row(title: &'static str, name: String, text: Result<String, String>) -> Html {
    let offer = match text {
        Ok(text) => html! {
            <>
                <code>{name.clone()}</code>
                <button class="button small" aria-label={format!("Save {title}")}
                    onclick={move |_| save_text(&name, "text/plain", &text)}>
                    {"Save"}
                </button>
            </>
        },
        Err(cause) => html! { <span class="soft">{cause}</span> },
    };
    html! { <li><b>{title}</b>{offer}</li> }
}
