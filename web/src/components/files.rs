//! Files that are opened, dropped or pasted: a program, or a model if the name ends in `.toml`.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::document;
use js_sys::Uint8Array;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{ClipboardEvent, DataTransfer, File, HtmlInputElement};
use yew::prelude::*;

use crate::parts;
use crate::state::{Action, Dispatch, Problem};

/// Takes a file that is dropped or pasted anywhere. Says whether one is being dragged over the page.
#[hook]
pub fn use_files(dispatch: &Dispatch) -> bool {
    let is_dropping = use_state_eq(|| false);
    let setter = is_dropping.setter();
    use_effect_with(dispatch.clone(), move |dispatch| {
        let listeners = ["dragover", "dragleave", "drop", "paste"].map(|name| {
            let dispatch = dispatch.clone();
            let setter = setter.clone();
            EventListener::new_with_options(
                &document(),
                name,
                EventListenerOptions::enable_prevent_default(),
                move |event| {
                    let Some(transfer) =
                        transfer(event).filter(|transfer| transfer.types().includes(&"Files".into(), 0))
                    else {
                        return;
                    };
                    // Only for files: dragged or pasted text is the editor's business.
                    event.prevent_default();
                    // A drag also leaves each element that it crosses, for the one next to it.
                    let is_inside = || event.unchecked_ref::<DragEvent>().related_target().is_some();
                    setter.set(name == "dragover" || (name == "dragleave" && is_inside()));
                    if let ("drop" | "paste", Some(file)) = (name, transfer.files().and_then(|files| files.get(0))) {
                        open(file, dispatch.clone());
                    }
                },
            )
        });
        move || drop(listeners)
    });
    *is_dropping
}

fn transfer(event: &Event) -> Option<DataTransfer> {
    event
        .dyn_ref()
        .and_then(DragEvent::data_transfer)
        .or_else(|| event.dyn_ref().and_then(ClipboardEvent::clipboard_data))
}

/// The Open button. `input` is for the hidden control behind it.
pub fn open_button(input: &NodeRef, dispatch: &Dispatch) -> Html {
    let dispatch = dispatch.clone();
    let onchange = move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        input.files().and_then(|files| files.get(0)).into_iter().for_each(|file| open(file, dispatch.clone()));
        // Otherwise choosing the same file again would be no change.
        input.set_value("");
    };
    let control = input.clone();
    html! {
        <>
            <button class="button quiet small"
                data-tip="A program, one of herd's .litmus files or a model. Dropping or pasting it works too."
                onclick={move |_| control.cast::<HtmlInputElement>().iter().for_each(|input| input.click())}>
                {"Open"}
            </button>
            <input ref={input} type="file" hidden=true {onchange} />
        </>
    }
}

fn open(file: File, dispatch: Dispatch) {
    spawn_local(async move {
        let action = match read(&file).await {
            Some(bytes) => interpret(&file.name(), &bytes).await,
            None => Err("it could not be read".to_owned()),
        };
        dispatch.emit(
            action.unwrap_or_else(|cause| {
                Action::Notify(Some(format!("“{:.80}” was not opened: {cause}.", file.name())))
            }),
        );
    });
}

/// One byte past the limit is enough to refuse a file of any size.
async fn read(file: &File) -> Option<Vec<u8>> {
    let start = file.slice_with_i32_and_i32(0, fencepost_syntax::MAX_BYTES as i32 + 1).ok()?;
    Some(Uint8Array::new(&JsFuture::from(start.array_buffer()).await.ok()?).to_vec())
}

async fn interpret(name: &str, bytes: &[u8]) -> Result<Action, String> {
    let text = fencepost_syntax::decode(bytes).map_err(|error| Problem::of(&error, true).message)?;
    if text.trim().is_empty() {
        Err("it is empty".to_owned())
    } else if name.to_ascii_lowercase().ends_with(".toml") {
        let unfetched =
            |reason| format!("its reader could not be loaded ({reason:.80}), so open it again once you are online");
        parts::load(&[parts::TOML]).await.map_err(unfetched)?;
        let model = fencepost_answers::models::parse(&text);
        model
            .map(Action::ChooseModel)
            .map_err(|error| format!("on line {}, {}", error.line, Problem::of(&error, true).message))
    } else {
        Ok(Action::Load(text))
    }
}
