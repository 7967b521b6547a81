//! The page as it stands, or its program as an exercise: as a link, a QR code and a frame to embed.

use std::rc::Rc;

use fencepost_syntax::link::Link;
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::typed;
use crate::jobs::judge::{Judge, Kind, Mark};
use crate::state::{Exercise, State, Teaching};
use crate::worker::use_job;
use crate::{host, words};

const FORMS: [(Option<Kind>, &str); 4] = [
    (None, "This very step"),
    (Some(Kind::Predict), "Predict"),
    (Some(Kind::Reach), "Reach by hand"),
    (Some(Kind::Fence), "Fewest fences"),
];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub state: State,
}

#[component]
pub fn Share(Props { state }: &Props) -> Html {
    // A run that is playing would otherwise change the link under the reader.
    let state = use_memo((), |()| state.clone());
    let kind = use_state(|| None);
    let caption = use_state(String::new);
    let status = use_state(String::new);
    let link = address(&kind.map_or_else(|| state.shared_link(), |kind| exercise_link(&state, kind, &caption)));
    let frame = format!(
        r#"<iframe src="{}&amp;mode=embed" title="Fencepost" width="100%" height="560" style="border: 1px solid #8884" loading="lazy"></iframe>"#,
        link.replace('&', "&amp;")
    );
    let copied = status.setter();
    let copy = Callback::from(move |text: String| {
        let copied = copied.clone();
        spawn_local(
            async move { copied.set(if host::copy_text(&text).await.is_ok() { text } else { REFUSED.into() }) },
        );
    });
    // Opening the dialog is enough to copy the link.
    let copy_now = copy.clone();
    let first = link.clone();
    use_effect_with((), move |()| copy_now.emit(first));
    let form = |&(this, label): &(Option<Kind>, &'static str)| {
        let choose = kind.setter();
        html! { <button aria-pressed={(this == *kind).to_string()} onclick={move |_| choose.set(this)}>{label}</button> }
    };
    let note = use_note(&state, *kind);
    html! {
        <>
            <div class="segments" role="group" aria-label="What to share">{for FORMS.iter().map(form)}</div>
            <p class="soft" role="status" data-testid="share-note">{note}</p>
            if kind.is_some() {
                <div class="actions">
                    <input class="field words" aria-label="Caption" placeholder="A caption for your students"
                        maxlength="1000" value={(*caption).clone()} oninput={typed(&caption)} />
                </div>
            }
            <div class="ways">
                <QrCode link={link.clone()} />
                {copyable("Link", &link, &status, &copy)}
                {copyable("Embed in a page", &frame, &status, &copy)}
            </div>
        </>
    }
}

/// Stands for the text last copied, if the browser would not copy it.
const REFUSED: &str = "refused";

fn address(link: &Link) -> String {
    let here = gloo::utils::window().location().href().unwrap_or_default();
    format!("{}{}", here.split('#').next().unwrap_or_default(), link.fragment())
}

fn exercise_link(state: &State, kind: Kind, caption: &str) -> Link {
    let mut link = Link::to_source(state.source.as_str());
    link.model = Some(state.model.clone());
    let exercise = Exercise { kind, original: state.source.to_string(), caption: caption.into(), name: String::new() };
    Teaching { exercise: Some(Rc::new(exercise)), ..Teaching::default() }.write(&mut link);
    link
}

/// What the link will open, or why its exercise would not work.
#[hook]
fn use_note(state: &State, kind: Option<Kind>) -> Html {
    let job = use_job(kind.map(|kind| Judge::new(kind, &state.source, state.model.model)));
    match (kind, crate::jobs::judge::judgement(&job)) {
        (None, _) => "It holds the program, the model, the steps and your place in them, all after the #, \
            where no server sees it. Or share the program as an exercise."
            .into(),
        (_, None) => "Setting the exercise…".into(),
        (_, Some(judgement)) if judgement.mark == Mark::Unfit => {
            let reason = words::quoted(&judgement.reason);
            html! { <span class="unfit"><b>{"This exercise would not work. "}</b>{reason}</span> }
        }
        (_, Some(judgement)) => {
            format!("An exercise, which the engine marks. {}", words::quoted(&judgement.task)).into()
        }
    }
}

fn copyable(label: &'static str, text: &str, copied: &str, copy: &Callback<String>) -> Html {
    let note = match copied {
        REFUSED => "Copy it from the box: the page may not.",
        _ if copied == text => "Copied.",
        _ => "",
    };
    let value = text.to_owned();
    html! {
        <div class="actions">
            <p><b>{label}</b>{" "}<span class="soft" role="status">{note}</span></p>
            <input class="field" aria-label={label} readonly=true value={value.clone()}
                onfocus={|event: FocusEvent| event.target_unchecked_into::<HtmlInputElement>().select()} />
            <button class="button" aria-label={format!("Copy: {label}")}
                onclick={copy.reform(move |_| value.clone())}>{"Copy"}</button>
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct QrProps {
    link: String,
}

#[component]
fn QrCode(props: &QrProps) -> Html {
    let node = use_node_ref();
    use_effect_with((node.clone(), props.link.clone()), |(node, link)| {
        node.get().iter().for_each(|place| host::show_qr_code(place, link));
    });
    html! { <div ref={node} class="qr" /> }
}
