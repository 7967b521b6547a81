//! The link to the page as it stands, copied as the dialog opens.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::host;
use crate::state::State;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub state: State,
}

#[component]
pub fn Share(props: &Props) -> Html {
    let link = use_memo((), |()| {
        let address = gloo::utils::window().location().href().unwrap_or_default();
        format!("{}{}", address.split('#').next().unwrap_or_default(), props.state.link().fragment())
    });
    let result = use_state(|| "");
    let copy = {
        let (link, result) = (link.clone(), result.setter());
        Callback::from(move |()| {
            let (link, result) = (link.clone(), result.clone());
            wasm_bindgen_futures::spawn_local(async move {
                let is_copied = host::copy_text(&link).await.is_ok();
                result.set(if is_copied {
                    "Copied. "
                } else {
                    "Copy it from the box: this browser does not let the page do so. "
                });
            });
        })
    };
    let copy_now = copy.clone();
    use_effect_with((), move |()| copy_now.emit(()));
    html! {
        <>
            <div class="actions">
                <input class="field" aria-label="Link" readonly=true value={(*link).clone()}
                    onfocus={|event: FocusEvent| event.target_unchecked_into::<HtmlInputElement>().select()} />
                <button class="button primary" onclick={copy.reform(drop)}>{"Copy"}</button>
            </div>
            <p class="soft">
                <b role="status">{*result}</b>
                {"It holds the program, the model, the steps and your place in them, all after the #, where no server sees it."}
            </p>
        </>
    }
}
