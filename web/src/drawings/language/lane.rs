//! One thread's lane beside the stores: how far it has seen, how it came to, and its steps.

use fencepost_core::machines::language::{Handover, Lane, LaneStep};
use fencepost_core::program::{Loc, ThreadId};
use yew::prelude::*;

use super::{Sheet, carried_token, chip};
use crate::drawings::shared::thread_class;
use crate::widgets::Icon;

impl Sheet<'_> {
    pub(super) fn cell(&self, thread: ThreadId, location: Loc, row: usize) -> Html {
        let timeline = &self.picture.timelines[usize::from(location)];
        let lane = &timeline.lanes[usize::from(thread)];
        let steps = lane.steps.iter().filter(|step| step.row == row);
        let is_hidden = row < lane.seen.row;
        let class = classes!(
            thread_class(Some(thread)),
            is_hidden.then_some("hidden"),
            (row == lane.seen.row).then_some("seen")
        );
        html! {
            <td {class}>
                if row == lane.seen.row { {self.mark(thread, location, lane)} }
                if is_hidden && steps.clone().next().is_none() { <span class="past">{"hidden"}</span> }
                {self.acquired_here(thread, location, row)}
                {self.unopened(thread, location, lane, row)}
                {for steps.filter_map(|step| self.lane_step(step, row < timeline.stores.len()))}
            </td>
        }
    }

    /// The mark at the newest store that a thread has seen, with the parcel that moved it there if one did.
    fn mark(&self, thread: ThreadId, location: Loc, lane: &Lane) -> Html {
        let name = self.name(thread);
        let store = self.store_text((location, lane.seen.row));
        let parcel = lane.seen.release.map(|release| {
            let meaning = format!("{name} did not read {store} itself: {} carried it here.", self.owned_text(release));
            let token = carried_token(&format!("lane{thread}"), release, location);
            chip(
                "handed",
                meaning,
                token,
                html! { <>{Icon::ENVELOPE.view()}{"from "}{self.name(release.event.thread)}</> },
            )
        });
        // The mark lands under the pointer, where a tooltip would cover the next step.
        html! { <><span class="chip mark" data-token={format!("mark#{thread}.{location}")}>{"seen"}</span>{parcel}</> }
    }

    /// On a store with a parcel, that this thread's read of it has acquired.
    fn acquired_here(&self, thread: ThreadId, location: Loc, row: usize) -> Option<Html> {
        let store = self.picture.timelines[usize::from(location)].stores.get(row)?.event?;
        let reads_it = |handover: &Handover| {
            handover.acquire.event.thread == thread
                && self.event(handover.acquire).is_some_and(|load| load.from == Some(store))
        };
        let has_acquired = self.picture.handovers.iter().any(reads_it);
        has_acquired.then(|| html! { <span class="chip handed">{Icon::OPEN_ENVELOPE.view()}{"acquired"}</span> })
    }

    /// Where a thread's mark would be, had it acquired what it has read.
    fn unopened(&self, thread: ThreadId, location: Loc, lane: &Lane, row: usize) -> Option<Html> {
        let release = lane.acquirable.filter(|sight| sight.row == row)?.release?;
        let name = self.name(thread);
        let meaning = format!(
            "{} carries {}, but {name}’s load was relaxed. Only an acquire load, or an acquire fence after it, moves {name}’s mark here.",
            self.owned_text(release),
            self.store_text((location, row))
        );
        let token = carried_token(&format!("lane{thread}"), release, location);
        Some(chip("unopened", meaning, token, html! { <>{Icon::ENVELOPE.view()}{"not acquired"}</> }))
    }

    fn lane_step(&self, step: &LaneStep, has_store: bool) -> Option<Html> {
        let mut offer = self.scene.offer(step.step)?.clone();
        if step.inserts && has_store {
            offer.caption.label += " before this";
        }
        Some(html! {
            <span class="choice">
                {self.scene.offer_button(&offer)}
                if let Some(rule) = step.rule { <small data-testid="rule">{rule}</small> }
            </span>
        })
    }
}
