//! The table: each location's stores in modification order, with what each one carries.

use fencepost_core::machine::Place;
use fencepost_core::machines::language::{Lane, Parcel, StorePicture, Timeline};
use fencepost_core::program::Loc;
use yew::prelude::*;

use super::{Sheet, carried_token};
use crate::drawings::shared::{Token, part, thread_class};
use crate::widgets::Icon;
use crate::words::count;

const ORDER: Place = Place { name: "order", owner: None };
/// A longer order shows only this many of its newest stores, and any others with a mark or an enabled step.
const MOST_ROWS: usize = 12;
/// A parcel that holds more shows only this many things.
const MOST_CARRIED: usize = 4;

impl Sheet<'_> {
    pub(super) fn orders(&self) -> Html {
        let program = self.scene.program();
        let heading = |thread| html! { <th scope="col" class={thread_class(Some(thread))}>{self.name(thread)}</th> };
        let mut shown = self.scene.locations();
        let has_step = |location: &Loc| {
            self.picture.timelines[usize::from(*location)].lanes.iter().any(|lane| !lane.steps.is_empty())
        };
        shown.extend(program.locations().filter(has_step));
        shown.sort_unstable();
        shown.dedup();
        let untouched = program.memory.len() - shown.len();
        let inside = html! {
            <table>
                <thead>
                    <tr><th scope="col">{"Stores, oldest first"}</th>{for program.thread_ids().map(heading)}</tr>
                </thead>
                {for shown.into_iter().map(|location| self.order(location))}
            </table>
        };
        let aside = html! { if untouched > 0 { <span>{format!("{untouched} more are untouched")}</span> } };
        part("orders", "Modification order of each location", aside, inside)
    }

    fn order(&self, location: Loc) -> Html {
        let timeline = &self.picture.timelines[usize::from(location)];
        let mut expected = 0;
        let row = |row: usize| {
            let skipped = row - std::mem::replace(&mut expected, row + 1);
            html! {
                <>
                    if skipped > 0 {
                        <tr class="gap"><th scope="row">{format!("⋮ {}", count(skipped, "store"))}</th></tr>
                    }
                    {self.row(location, timeline, row)}
                </>
            }
        };
        let rows = 0..timeline.stores.len() + usize::from(timeline.is_open);
        html! {
            <tbody data-location={self.scene.program().location_name(location)}>
                {for rows.filter(|&row| self.is_shown(timeline, row)).map(row)}
            </tbody>
        }
    }

    fn is_shown(&self, timeline: &Timeline, row: usize) -> bool {
        let is_used =
            |lane: &Lane| lane.seen.row == row || lane.steps.iter().any(|step| step.row == row && step.rule.is_none());
        row + MOST_ROWS >= timeline.stores.len() || timeline.stores[row].is_early || timeline.lanes.iter().any(is_used)
    }

    fn row(&self, location: Loc, timeline: &Timeline, row: usize) -> Html {
        let store = timeline.stores.get(row);
        let head = match store {
            Some(store) => self.store(location, row, store),
            None => html! { <i>{format!("next store to {}", self.scene.program().location_name(location))}</i> },
        };
        html! {
            <tr class={classes!(store.is_none().then_some("next"))} data-row={row.to_string()}>
                <th scope="row">{head}</th>
                {for self.scene.program().thread_ids().map(|thread| self.cell(thread, location, row))}
            </tr>
        }
    }

    fn store(&self, location: Loc, row: usize, store: &StorePicture) -> Html {
        let program = self.scene.program();
        let mut token = Token::value(ORDER, location, store.event);
        token.is_unsure = store.is_early;
        let event = store.event.and_then(|event| self.scene.execution.event(event));
        let order = event.and_then(|event| event.memory_order(program));
        let label = match order {
            _ if store.is_early => "ahead of its turn".to_owned(),
            Some(order) if event.is_some_and(|event| event.read.is_some()) => format!("{} update", order.name()),
            Some(order) => order.name().to_owned(),
            None => "initial".to_owned(),
        };
        let writer = store.event.map(|event| html! { <small>{self.name(event.thread)}</small> });
        html! {
            <span class="store">
                {self.scene.token(&token, html! { <>{self.store_text((location, row))}{writer}</> })}
                <span class="ordering" data-testid={store.is_early.then_some("early")}>{label}</span>
                {for store.parcels.iter().map(|parcel| self.parcel(location, row, store, parcel))}
            </span>
        }
    }

    /// The envelope on a store. One that began further up the order came down a release sequence.
    fn parcel(&self, location: Loc, row: usize, store: &StorePicture, parcel: &Parcel) -> Html {
        let release = self.owned_text(parcel.release);
        let is_fence = self.event(parcel.release).is_some_and(|event| event.location.is_none());
        let is_own = store.event.is_some_and(|event| {
            event == parcel.release.event || is_fence && event.thread == parcel.release.event.thread
        });
        let (origin, how) = match (is_own, is_fence) {
            (true, false) => (None, "This store is a release".to_owned()),
            (true, true) => (Some("after a fence"), format!("This store follows {release}")),
            (false, _) => (Some("release sequence"), format!("This store continues the release sequence of {release}")),
        };
        let releaser = self.name(parcel.release.event.thread);
        let news = if self.contents(parcel).is_empty() { ", which is no other store" } else { "" };
        let meaning = format!("{how}. An acquire that reads it takes over all that {releaser} had seen by then{news}.");
        html! {
            <span class={classes!("parcel", (!is_own).then_some("continued"))} data-testid="parcel" tabindex="0"
                role="note" aria-label={format!("Released by {releaser}")} aria-description={meaning.clone()}
                data-tip={meaning}>
                {Icon::ENVELOPE.view()}
                if let Some(origin) = origin { <i>{origin}</i> }
                {self.carried(&format!("parcel{location}.{row}"), parcel)}
            </span>
        }
    }

    /// What a parcel holds, as things that can travel.
    pub(super) fn carried(&self, place: &str, parcel: &Parcel) -> Html {
        let contents = self.contents(parcel);
        let item = |&(location, row): &(Loc, usize)| {
            html! { <code data-token={carried_token(place, parcel.release, location)}>{self.store_text((location, row))}</code> }
        };
        html! {
            <>
                if !contents.is_empty() { <span>{"carries"}</span> }
                {for contents.iter().take(MOST_CARRIED).map(item)}
                if contents.len() > MOST_CARRIED { <span>{format!("and {} more", contents.len() - MOST_CARRIED)}</span> }
            </>
        }
    }
}
