//! The bar at the top: the menus of examples and models, and Share.

use fencepost_core::Model;
use fencepost_syntax::examples;
use fencepost_syntax::models::{self, NamedModel};
use web_sys::HtmlSelectElement;
use yew::prelude::*;

use super::dialog::DialogButton;
use super::share::Share;
use super::{Icon, StateProps, keys};
use crate::state::Action;

#[component]
pub fn Bar(StateProps { state, dispatch }: &StateProps) -> Html {
    let example = state.example().map_or("", |example| example.name);
    let builtin =
        if models::named(&state.model.name) == Some(&state.model) { state.model.name.clone() } else { String::new() };
    let choose = |action: fn(&str) -> Option<Action>| {
        let dispatch = dispatch.clone();
        Callback::from(move |name: String| action(&name).into_iter().for_each(|action| dispatch.emit(action)))
    };
    html! {
        <header class="bar">
            <h1>{logo()}{"Fencepost"}</h1>
            <Picker label="Example" class="example" value={example} choices={example_choices as fn() -> _}
                name={if example.is_empty() { "Your program" } else { example }} about=""
                on_choose={choose(|name| examples::named(name).map(Action::ChooseExample))} />
            <Picker label="Model" class="model" value={builtin} choices={model_choices as fn() -> _}
                name={state.model.name.clone()} about={state.model.summary.clone()}
                on_choose={choose(|name| models::named(name).cloned().map(Action::ChooseModel))} />
            <div class="actions">
                <DialogButton class="quiet keys-button" label="Keys" title="Keys">{keys::sheet()}</DialogButton>
                <DialogButton icon={Icon::LINK} label="Share" title="A link to this very step">
                    <Share state={state.clone()} />
                </DialogButton>
            </div>
        </header>
    }
}

fn logo() -> Html {
    html! {
        <svg class="logo" viewBox="4 4 24 24" aria-hidden="true">
            <path d="M4 14h24M4 22h24" />
            <path class="thread-0" d="M7 28V8l3-4 3 4v20z" />
            <path class="thread-1" d="M19 28V8l3-4 3 4v20z" />
        </svg>
    }
}

/// A line of a menu: its group, its value and its words.
type Choice = (&'static str, &'static str, String);

fn example_choices() -> Vec<Choice> {
    examples::all().iter().map(|example| (example.group, example.name, example.name.to_owned())).collect()
}

fn model_choices() -> Vec<Choice> {
    let family = |model: &NamedModel| match model.model {
        Model::Rules(_) => "Ordering rules",
        Model::Womm(_) => "Pomsets",
        Model::Caches(_) => "Caches",
        Model::Components(_) => "Components",
        _ => "Today's hardware",
    };
    models::builtin()
        .iter()
        .map(|model| (family(model), model.name.as_str(), format!("{} — {}", model.name, model.summary)))
        .collect()
}

#[derive(Properties)]
struct PickerProps {
    label: &'static str,
    class: &'static str,
    /// Empty if what is chosen is not in the menu.
    value: AttrValue,
    name: AttrValue,
    about: AttrValue,
    choices: fn() -> Vec<Choice>,
    on_choose: Callback<String>,
}

/// A menu's choices and their effect never change, so it is drawn again only for a new face.
impl PartialEq for PickerProps {
    fn eq(&self, other: &Self) -> bool {
        (&self.value, &self.name, &self.about) == (&other.value, &other.name, &other.about)
    }
}

#[component]
fn Picker(props: &PickerProps) -> Html {
    let node = use_node_ref();
    use_effect_with((node.clone(), props.value.clone()), |(node, value)| {
        node.cast::<HtmlSelectElement>().iter().for_each(|menu| menu.set_value(value))
    });
    let option = |(_, value, words): &Choice| html! { <option value={*value}>{words}</option> };
    let choices = (props.choices)();
    let groups = choices.chunk_by(|one, other| one.0 == other.0);
    html! {
        <div class={classes!("button", "picker", props.class)}
            data-tip={(!props.about.is_empty()).then(|| props.about.clone())}>
            <span class="kind" aria-hidden="true">{props.label}</span>
            <span class="name" aria-hidden="true">{&props.name}</span>
            if !props.about.is_empty() { <span class="about" aria-hidden="true">{&props.about}</span> }
            {Icon::CHEVRON.view()}
            <select ref={node} aria-label={props.label}
                onchange={props.on_choose.reform(|event: Event| event.target_unchecked_into::<HtmlSelectElement>().value())}>
                <option value="" hidden=true disabled=true>{&props.name}</option>
                {for groups.map(|group| html! { <optgroup label={group[0].0}>{for group.iter().map(option)}</optgroup> })}
            </select>
        </div>
    }
}
