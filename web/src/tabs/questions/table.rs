//! The chosen model's rule table, to edit.

use fencepost_answers::models::{self, NamedModel};
use fencepost_core::Model;
use yew::prelude::*;

use super::answer;
use crate::state::{Action, Tab};
use crate::tabs::TabProps;
use crate::words::model_title;
use crate::{drawings, host};

#[component]
pub fn Table(props: &TabProps) -> Html {
    let choose = props.dispatch.reform(|model| Action::ChooseModel(NamedModel::of(model)));
    let content = match drawings::rule_table(props.model.model, &choose) {
        Some(form) => html! { <>{form}{identity(props)}</> },
        None => without_table(&props.model, &choose),
    };
    html! { <section class="question" data-testid="rule-table" aria-label="Rule table">{content}</section> }
}

fn without_table(named: &NamedModel, choose: &Callback<Model>) -> Html {
    let mut model = named.model;
    let has_settings = model.table().is_some();
    let switches = if has_settings { " Its parts are switched on the drawing." } else { "" };
    html! {
        <>
            <p>{format!("The machine of {} is not generated from a rule table.{switches}", model_title(named))}</p>
            <div class="actions">
                <button class="button small" onclick={choose.reform(|_| Model::SC)}>{"Start a table from SC"}</button>
                if has_settings { {save_button(named)} }
            </div>
        </>
    }
}

fn identity(props: &TabProps) -> Html {
    let class = props.model.model.descriptor().class.unwrap_or_default();
    let sentence = match models::name_of(props.model.model) {
        Some(name) => format!("This is the table of {name}, a {class} model."),
        None => format!("No built-in model has this table. Its class is {class}."),
    };
    let compare = props.dispatch.reform(|_| Action::OpenTab(Tab::Compare));
    html! {
        <>
            {answer("", &sentence)}
            <div class="actions">
                <button class="button small" onclick={compare}>{"Compare it"}</button>
                {save_button(&props.model)}
            </div>
        </>
    }
}

fn save_button(model: &NamedModel) -> Html {
    let text = models::print(model);
    html! {
        <button class="button small" data-tip="A model file works on the command line, and with Open"
            onclick={move |_| host::save_text("model.toml", "application/toml", &text)}>{"Save as a file"}</button>
    }
}
