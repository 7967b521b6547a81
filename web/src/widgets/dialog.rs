//! A button that opens a modal dialog. What is in the dialog is made only while it is open.

use wasm_bindgen::JsCast;
use web_sys::HtmlDialogElement;
use yew::prelude::*;

use super::Icon;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: &'static str,
    pub title: &'static str,
    #[prop_or_default]
    pub class: &'static str,
    #[prop_or_default]
    pub icon: Option<Icon>,
    /// What the button shows, if not its icon and label.
    #[prop_or_default]
    pub face: Option<Html>,
    pub children: Html,
}

/// Closing the open dialog, and not just removing it, gives the focus back to its button.
pub fn close_dialog() {
    if let Ok(Some(dialog)) = gloo::utils::document().query_selector("dialog[open]") {
        dialog.unchecked_into::<HtmlDialogElement>().close();
    }
}

#[component]
pub fn DialogButton(props: &Props) -> Html {
    let node = use_node_ref();
    let is_open = use_state(|| false);
    use_effect_with((node.clone(), *is_open), |(node, _)| {
        drop(node.cast::<HtmlDialogElement>().map(|dialog| dialog.show_modal()))
    });
    let set_open = {
        let is_open = is_open.setter();
        Callback::from(move |open| is_open.set(open))
    };
    let on_backdrop =
        |event: MouseEvent| event.target_dyn_into::<HtmlDialogElement>().iter().for_each(HtmlDialogElement::close);
    html! {
        <>
            <button class={classes!("button", props.class)} aria-haspopup="dialog" onclick={set_open.reform(|_| true)}>
                if let Some(face) = &props.face { {face.clone()} } else { {props.icon.map(Icon::view)}{props.label} }
            </button>
            if *is_open {
                <dialog ref={node} aria-label={props.title} onclose={set_open.reform(|_| false)}
                    onmousedown={on_backdrop}>
                    <div>
                        <h2>{props.title}</h2>
                        {props.children.clone()}
                        <button class="button quiet square close" aria-label="Close" onclick={|_| close_dialog()}>
                            {Icon::CLOSE.view()}
                        </button>
                    </div>
                </dialog>
            }
        </>
    }
}
