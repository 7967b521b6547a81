//! The pomsets, and the happens-before graph of the same items.

use fencepost_core::program::Loc;
use fencepost_figures::Figure;
use yew::prelude::*;

use super::diagram::Look;
use super::{Machine, fence_note};
use crate::drawings::shared::part;
use crate::widgets::figure_exports;

impl Machine<'_> {
    pub(super) fn pomsets(&self) -> Html {
        let program = self.scene.program();
        let standings = self.standings();
        let look = |item| match standings.iter().find(|(write, _)| *write == item) {
            Some((_, standing)) => Some(self.look_of(item, standing)),
            None => {
                self.reading.filter(|read| read.item == Some(item)).map(|read| Look::Reading(self.reasons_tip(read)))
            }
        };
        let pomset = |(location, figure): &(Loc, Figure)| {
            let name = program.location_name(*location);
            html! {
                <div class="pomset" role="group" aria-label={format!("Pomset of {name}")}>
                    <h4>{name}</h4>
                    {self.diagram(figure, &|node, item| html! {
                        <>{self.arrival(node, item)}{look(item).map(|look| self.look(look))}</>
                    })}
                </div>
            }
        };
        let run = self.scene.run.clone();
        let whole = Callback::from(move |()| fencepost_figures::pomsets(&run).unwrap_or_default());
        let inside =
            html! { <><div class="diagrams">{for self.layout.pomsets.iter().map(pomset)}</div>{self.guide()}</> };
        part("pomsets", "Pomsets", figure_exports(program, "pomsets", whole), inside)
    }

    pub(super) fn happens_before(&self) -> Html {
        let inside = html! {
            <>
                <div class="diagrams">{self.diagram(&self.layout.happens_before, &|_, _| Html::default())}</div>
                <p class="guide">
                    {"Point at an item: what precedes it turns bold, here and in the pomsets (Lemma 2)."}
                </p>
                if !self.has_fence() { {fence_note("guide")} }
            </>
        };
        part("happens-before", "Happens-before", Html::default(), inside)
    }
}
