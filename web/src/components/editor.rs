//! The editor: a plain text box at once, and CodeMirror in its place when that has been fetched.

use std::rc::Rc;

use fencepost_core::Program;
use fencepost_syntax::{Layout, herd};
use wasm_bindgen::prelude::*;
use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

use super::marks;
use crate::findings::use_findings;
use crate::host::{self, CodeMirror};
use crate::pointing::use_pointing;
use crate::state::Problem;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub source: AttrValue,
    /// The text is put into the editor only when this changes, so typing is never overwritten.
    pub loads: u32,
    pub problems: Rc<[Problem]>,
    /// What the text reads as, if it has no error.
    pub program: Option<Rc<Program>>,
    pub on_edit: Callback<String>,
    pub may_load: bool,
}

#[component]
pub fn Editor(props: &Props) -> Html {
    let text_box = use_node_ref();
    let code_mirror = use_code_mirror(&text_box, props);
    let source = props.source.clone();
    let node = text_box.clone();
    use_effect_with((props.loads, code_mirror.clone()), move |(_, code_mirror)| match code_mirror {
        Some(code_mirror) => code_mirror.set_text(&source),
        None => node.cast::<HtmlTextAreaElement>().iter().for_each(|text_box| text_box.set_value(&source)),
    });

    let findings = use_findings();
    let pointed = use_pointing().0.zip(props.program.as_ref()).and_then(|(target, program)| {
        let statement =
            program.threads.get(usize::from(target.thread))?.statements.get(usize::from(target.statement?))?;
        Some(statement.span.clone())
    });
    use_effect_with(
        (code_mirror, props.source.clone(), props.problems.clone(), findings, pointed),
        |(code_mirror, source, problems, findings, pointed)| {
            if let Some(code_mirror) = code_mirror {
                code_mirror.set_marks(
                    source,
                    marks::of(source, problems, findings, pointed.clone())
                        .into_iter()
                        .map(marks::Mark::into_js)
                        .collect(),
                );
            }
        },
    );
    // Columns make no sense once their lines wrap.
    let is_table = *use_memo(props.source.clone(), |source| {
        herd::recognises(source) && !herd::c::is_c(source) || Layout::of(source).has_columns()
    });
    html! {
        <div class={classes!("editor", is_table.then_some("table"))}>
            <textarea ref={text_box} aria-label="Program" spellcheck="false" autocapitalize="off" autocomplete="off"
                oninput={props.on_edit.reform(|event: InputEvent| {
                    event.target_unchecked_into::<HtmlTextAreaElement>().value()
                })} />
            <div />
        </div>
    }
}

#[hook]
fn use_code_mirror(text_box: &NodeRef, props: &Props) -> Option<CodeMirror> {
    let code_mirror = use_state(|| None);
    let is_requested = use_mut_ref(|| false);
    let text_box = text_box.clone();
    let on_edit = props.on_edit.clone();
    let keep = code_mirror.setter();
    use_effect_with(props.may_load, move |&may_load| {
        let Some(text_box) = text_box.cast().filter(|_| may_load && !is_requested.replace(true)) else { return };
        let on_edit = Closure::<dyn Fn(String)>::new(move |text| on_edit.emit(text)).into_js_value();
        wasm_bindgen_futures::spawn_local(async move {
            // If it cannot be had, the text box goes on working.
            keep.set(
                host::upgrade_editor(&text_box, &on_edit)
                    .await
                    .ok()
                    .filter(JsValue::is_object)
                    .map(JsCast::unchecked_into),
            );
        });
    });
    (*code_mirror).clone()
}
