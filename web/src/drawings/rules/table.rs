//! The form that edits a table of ordering rules.

use fencepost_core::model::{Order, Rules, Stores};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::widgets::segments;

const ORDERS: [(Order, &str); 3] =
    [(Order::Always, "always"), (Order::SameLocation, "same location"), (Order::Never, "never")];
const STORES: [(Stores, &str); 3] =
    [(Stores::Atomic, "atomic"), (Stores::Coherent, "coherent"), (Stores::Independent, "independent")];
const ABOUT_STORES: &str = "Atomic stores reach all processors at once. Coherent ones reach them in turn, in one \
    order for each location. Independent ones keep no such order.";

pub(super) struct Editor {
    pub rules: Rules,
    pub choose: Callback<Rules>,
}

impl Editor {
    fn change<T: 'static>(&self, set: impl Fn(&mut Rules, T) + 'static) -> Callback<T> {
        let rules = self.rules;
        self.choose.reform(move |value| {
            let mut changed = rules;
            set(&mut changed, value);
            changed
        })
    }

    fn order(&self, name: &'static str, tip: &'static str, cell: fn(&mut Rules) -> &mut Order) -> Html {
        let mut rules = self.rules;
        let change = self.change(move |rules, order| *cell(rules) = order);
        html! { <><code data-tip={tip}>{name}</code>{segments(name, &ORDERS, *cell(&mut rules), &change)}</> }
    }

    fn switch(&self, text: &'static str, is_on: bool, set: fn(&mut Rules, bool)) -> Html {
        let onchange =
            self.change(set).reform(|event: Event| event.target_unchecked_into::<HtmlInputElement>().checked());
        html! { <label class="switch"><input type="checkbox" checked={is_on} {onchange} />{text}</label> }
    }

    pub fn view(&self) -> Html {
        let rules = self.rules;
        html! {
            <>
                <h3 class="heading">{"When two accesses keep their order"}</h3>
                <div class="rule-table">
                    {self.order("ld→ld", "A load, then a load", |rules| &mut rules.load_load)}
                    {self.order("ld→st", "A load, then a store", |rules| &mut rules.load_store)}
                    {self.order("st→ld", "A store, then a load", |rules| &mut rules.store_load)}
                    {self.order("st→st", "A store, then a store", |rules| &mut rules.store_store)}
                    <span data-tip={ABOUT_STORES}>{"Stores"}</span>
                    {segments("Stores", &STORES, rules.stores, &self.change(|rules, stores| rules.stores = stores))}
                </div>
                {self.switch("A load may bypass memory and read its own buffer", rules.bypasses(), |rules, is_on| {
                    rules.store_load = if is_on { Order::Never } else { Order::SameLocation };
                })}
                {self.switch("An address dependency orders a load", rules.dependencies, |rules, is_on| {
                    rules.dependencies = is_on;
                })}
                {self.switch("Full fences are cumulative", rules.cumulative, |rules, is_on| rules.cumulative = is_on)}
            </>
        }
    }
}
