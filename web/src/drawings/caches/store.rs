//! The store, and whether each location is coherent and consistent.

use fencepost_core::machines::caches::Spot;
use fencepost_core::program::Loc;
use yew::prelude::*;

use super::Machine;
use crate::drawings::shared::part;
use crate::widgets::Icon;

const COHERENT: &str = "Coherent (Definition 10): all dirty lines for it hold the same value";
const CONSISTENT: &str = "Consistent (Definition 11): every line for it is clean, and holds the store's value";

impl Machine<'_> {
    pub(super) fn store(&self) -> Html {
        let hidden = self.picture.locations.len() - self.locations.len();
        let aside = (hidden > 0).then(|| html! { <span>{format!("and {hidden} untouched")}</span> });
        let cells = html! { <ul class="cells">{for self.locations.iter().map(|&location| self.cell(location))}</ul> };
        part("store", "Store", aside.unwrap_or_default(), cells)
    }

    fn cell(&self, location: Loc) -> Html {
        let copies = &self.picture.locations[usize::from(location)];
        html! {
            <li data-location={self.scene.program().location_name(location)}>
                {self.value(Spot::Store, location, copies.value, copies.writer)}
                <span class="properties">
                    {property("coherent", copies.coherent, COHERENT)}
                    {property("consistent", copies.consistent, CONSISTENT)}
                </span>
            </li>
        }
    }
}

fn property(name: &str, holds: bool, definition: &'static str) -> Html {
    let (icon, prefix) = if holds { (Icon::TICK, "") } else { (Icon::CLOSE, "in") };
    html! {
        <span class={classes!((!holds).then_some("fails"))} data-tip={definition}>{icon.view()}{prefix}{name}</span>
    }
}
