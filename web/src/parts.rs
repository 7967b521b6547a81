//! The parts of the module that are fetched when they are first needed.
//!
//! `web/parts.txt` names the functions at which an optimised build is cut. Whoever is about to call
//! one waits for its part first, with [`use_parts`]. A build that is not split misses no part.

use fencepost_answers::models;
use fencepost_core::Model;
use fencepost_syntax::herd;
use wasm_bindgen::prelude::*;
use yew::platform::spawn_local;
use yew::prelude::*;

use crate::host;

/// A part's name, as in `web/parts.txt`.
pub type Part = &'static str;

/// The readers and writers of herd's files.
pub const HERD: Part = "herd";
/// The reader of model files.
pub const TOML: Part = "toml";
/// The Graph tab.
pub const GRAPH: Part = "graph";
const ANALYSES: Part = "analyses";

/// What reads a text, unless the first module does.
pub fn reader(source: &str) -> Option<Part> {
    herd::recognises(source).then_some(HERD)
}

/// A model's machine, with its drawing.
pub fn machine(model: Model) -> Part {
    model.family_folder()
}

/// The analyses and their tabs, with every machine, since they try a program on other models.
pub fn analyses() -> Vec<Part> {
    // An exercise is marked from its own text, which the page may not have read yet.
    let mut parts = vec![ANALYSES, HERD];
    for named in models::builtin() {
        let part = machine(named.model);
        if !parts.contains(&part) {
            parts.push(part);
        }
    }
    parts
}

pub fn is_missing(part: Part) -> bool {
    host::is_part_missing(part)
}

/// Fetches those of these parts that are missing, or gives the browser's reason why it cannot.
pub async fn load(parts: &[Part]) -> Result<(), String> {
    let loaded = host::load_parts(parts.iter().copied().map(JsValue::from).collect()).await;
    loaded.map_err(|error| error.unchecked_into::<js_sys::Error>().message().into())
}

/// How the wait for some parts stands.
#[derive(Clone, PartialEq)]
pub enum Fetch {
    Ready,
    Pending,
    /// The cause is a sentence.
    Failed {
        cause: AttrValue,
        retry: Callback<()>,
    },
}

impl Fetch {
    /// `view`, once the parts are here. Until then, what stands in for it.
    pub fn show(&self, view: impl FnOnce() -> Html) -> Html {
        match self {
            Fetch::Ready => view(),
            Fetch::Pending => html! { <p class="empty fetching" role="status">{"Loading…"}</p> },
            Fetch::Failed { cause, retry } => html! {
                <div class="empty unfetched" role="alert">
                    <p>{cause}</p>
                    <button class="button" onclick={retry.reform(drop)}>{"Try again"}</button>
                </div>
            },
        }
    }
}

/// [`load`] for a component, which is drawn again when the wait is over.
#[hook]
pub fn use_parts(parts: Vec<Part>) -> Fetch {
    let attempt = use_state(|| 0_u32);
    let redraw = use_force_update();
    let missing: Vec<Part> = parts.iter().copied().filter(|part| is_missing(part)).collect();
    let is_ready = missing.is_empty();
    // Each attempt has a cell of its own, so that a late failure is not taken for the next attempt's.
    let failure = use_memo((parts.clone(), *attempt), |_| std::cell::OnceCell::new());
    let outcome = failure.clone();
    use_effect_with((parts, *attempt), move |_| {
        if missing.is_empty() {
            return;
        }
        spawn_local(async move {
            if let Err(reason) = load(&missing).await {
                outcome.get_or_init(|| explain(&reason));
            }
            redraw.force_update();
        });
    });
    match failure.get() {
        _ if is_ready => Fetch::Ready,
        None => Fetch::Pending,
        Some(cause) => {
            Fetch::Failed { cause: cause.clone(), retry: Callback::from(move |()| attempt.set(*attempt + 1)) }
        }
    }
}

fn explain(reason: &str) -> AttrValue {
    let advice = "Try again once you are online. If Fencepost has been updated since this page was opened, \
        reload it: your program is in the address.";
    format!("A part of Fencepost could not be loaded ({reason:.80}). {advice}").into()
}

/// Takes over a part that the page has compiled. `worker.js` calls this.
#[wasm_bindgen(js_name = adoptPart)]
pub fn adopt(part: &JsValue) {
    host::adopt_part(part);
}

/// What `tools/split` has the module call at a cut whose part is missing.
#[wasm_bindgen(js_name = partMissing)]
pub fn load_now(index: u32) {
    host::load_part_now(index);
}
