//! The bar at the top: the gallery, the menu of models, and Lessons, Present and Share.

use fencepost_answers::models::{self, NamedModel};
use web_sys::HtmlSelectElement;
use yew::prelude::*;

use crate::components::{StateProps, keys_sheet};
use crate::state::{Action, Dispatch, Mode, Teach};
use crate::teaching::{Gallery, Share};
use crate::widgets::{DialogButton, Icon, logo};

#[component]
pub fn Bar(StateProps { state, dispatch }: &StateProps) -> Html {
    let example = face("Example", state.example().map_or("Your program", |example| example.name), "");
    let has_lesson = state.teaching.lesson.is_some();
    let teach = dispatch.reform(Action::Teach);
    html! {
        <header class="bar">
            <h1>{logo()}{"Fencepost"}</h1>
            <DialogButton class="picker example" label="Example" title="Examples" face={example}>
                <Gallery state={state.clone()} {dispatch} />
            </DialogButton>
            <ModelPicker model={state.model.clone()} {dispatch} />
            <div class="actions">
                <DialogButton class="quiet keys-button" label="Keys" title="Keys">{keys_sheet()}</DialogButton>
                <button class="button quiet lessons-button" aria-pressed={has_lesson.to_string()}
                    onclick={teach.reform(move |_| Teach::Lesson((!has_lesson).then(String::new)))}>{"Lessons"}</button>
                <button class="button quiet present-button" onclick={teach.reform(|_| Teach::Show(Mode::Present))}>
                    {"Present"}
                </button>
                <DialogButton class="share-button" icon={Icon::LINK} label="Share" title="Share">
                    <Share state={state.clone()} />
                </DialogButton>
            </div>
        </header>
    }
}

fn face(kind: &'static str, name: &str, about: &str) -> Html {
    html! {
        <>
            <span class="kind">{kind}</span>{" "}<span class="name">{name}</span>
            if !about.is_empty() { <span class="about">{about}</span> }
            {Icon::CHEVRON.view()}
        </>
    }
}

#[derive(PartialEq, Properties)]
struct PickerProps {
    model: NamedModel,
    dispatch: Dispatch,
}

#[component]
fn ModelPicker(PickerProps { model, dispatch }: &PickerProps) -> Html {
    let node = use_node_ref();
    // A model of the person's own selects the hidden, empty option.
    let builtin = if models::named(&model.name) == Some(model) { model.name.clone() } else { String::new() };
    use_effect_with((node.clone(), builtin), |(node, value)| {
        node.cast::<HtmlSelectElement>().iter().for_each(|menu| menu.set_value(value))
    });
    let family = |model: &NamedModel| model.model.descriptor().title;
    let option = |model: &'static NamedModel| {
        html! { <option value={model.name.as_str()}>{format!("{} — {}", model.name, model.summary)}</option> }
    };
    let groups = models::builtin().chunk_by(|one, other| family(one) == family(other));
    let dispatch = dispatch.clone();
    let choose = move |event: Event| {
        if let Some(model) = models::named(&event.target_unchecked_into::<HtmlSelectElement>().value()) {
            dispatch.emit(Action::ChooseModel(model.clone()));
        }
    };
    html! {
        <div class="button picker model" data-tip={(!model.summary.is_empty()).then(|| model.summary.clone())}>
            <div class="face" aria-hidden="true">{face("Model", &model.name, &model.summary)}</div>
            <select ref={node} aria-label="Model" onchange={choose}>
                <option value="" hidden=true disabled=true>{&model.name}</option>
                for group in groups {
                    <optgroup label={family(&group[0])}>{for group.iter().map(option)}</optgroup>
                }
            </select>
        </div>
    }
}
