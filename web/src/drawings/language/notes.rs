//! What stands below the table: why a read is blocked, the `seq_cst` order where it decides
//! something, what has synchronised, and what waits in a fence or a lock.

use fencepost_core::machines::language::{Cycle, Handover, LaneStep, Parcel, Site};
use fencepost_core::program::ThreadId;
use yew::prelude::*;

use super::Sheet;
use crate::drawings::shared::thread_class;
use crate::widgets::Icon;

/// Of a long run's synchronisations, only this many of each thread's latest are told.
const MOST_HANDOVERS: usize = 2;

impl Sheet<'_> {
    pub(super) fn notes(&self) -> Html {
        let threads = || self.scene.program().thread_ids();
        let fences = self
            .picture
            .fences
            .iter()
            .flatten()
            .filter(|parcel| self.scene.run.progress(parcel.release.event.thread).next.is_some());
        let unlocks = self.picture.unlocks.iter().flatten();
        html! {
            <ul class="notes" aria-label="What orders this run">
                {for threads().filter_map(|thread| self.blocked(thread))}
                {for threads().flat_map(|thread| self.handovers(thread))}
                {for fences.map(|parcel| self.waiting(parcel, "on each of its later stores"))}
                {for unlocks.map(|parcel| self.waiting(parcel, "to whoever locks it next"))}
                <li class="key">
                    {"A thread may read the store that it has "}<span class="chip mark">{"seen"}</span>
                    {" or any below it. A release packs its thread’s marks in an envelope "}{Icon::ENVELOPE.view()}
                    {", and an acquire that reads it moves its own marks down to them."}
                </li>
            </ul>
        }
    }

    /// An event in its thread's colour, which lights up with its line.
    fn event_token(&self, site: Site) -> Html {
        let target = self.scene.target(site.event);
        html! {
            <span class={classes!("token", thread_class(Some(site.event.thread)), self.scene.pointing.lit(target))}
                data-point={target.attribute()}>
                <small>{self.name(site.event.thread)}</small>{self.event_text(site)}
            </span>
        }
    }

    /// The reason for the newest of a thread's blocked steps. That a store must follow its own thread's is no news.
    fn blocked(&self, thread: ThreadId) -> Option<Html> {
        let lanes = self
            .picture
            .timelines
            .iter()
            .zip(0..)
            .map(|(timeline, location)| (location, &timeline.lanes[usize::from(thread)]));
        let steps = lanes.flat_map(|(location, lane)| lane.steps.iter().map(move |step| (location, step)));
        let is_news = |step: &LaneStep| step.rule.is_some_and(|rule| !step.inserts || rule != "coherence");
        let (location, step) = steps.filter(|(_, step)| is_news(step)).max_by_key(|(_, step)| step.row)?;
        let offer = self.scene.offer(step.step)?;
        let has_store = step.row < self.picture.timelines[usize::from(location)].stores.len();
        let what = match (has_store, step.inserts) {
            (true, false) if offer.caption.label.starts_with("read") => {
                format!("read {}", self.store_text((location, step.row)))
            }
            (true, true) => format!("{} before {}", offer.caption.label, self.store_text((location, step.row))),
            _ => offer.caption.label.clone(),
        };
        let cycle = self.picture.cycles.iter().find(|cycle| cycle.step == step.step);
        Some(html! {
            <li class={classes!("reason", thread_class(Some(thread)))} data-testid="reason">
                <b>{format!("{} cannot {what}: ", self.name(thread))}</b>
                if let Some(cycle) = cycle { {self.cycle(cycle)} } else { {offer.blocked.clone()}{"."} }
            </li>
        })
    }

    fn cycle(&self, cycle: &Cycle) -> Html {
        let thread = cycle.step.thread;
        let link = |&site: &Site| html! { <li>{self.event_token(site)}</li> };
        html! {
            <>
                {"all seq_cst operations have one order, and so far it must be this."}
                <ol class="one-order" data-testid="seq-cst-order">
                    {for cycle.before.iter().map(link)}
                    <li><span class={classes!("token", "unsure", thread_class(Some(thread)))}><small>{self.name(thread)}</small>{"this access"}</span></li>
                </ol>
                {format!("By then {} is there, and this access cannot go back behind it.", self.store_text(cycle.store))}
            </>
        }
    }

    fn handovers(&self, thread: ThreadId) -> impl Iterator<Item = Html> {
        let own: Vec<&Handover> =
            self.picture.handovers.iter().filter(|handover| handover.acquire.event.thread == thread).collect();
        let skipped = own.len().saturating_sub(MOST_HANDOVERS);
        own.into_iter().skip(skipped).map(|handover| {
            html! {
                <li class="handover" data-testid="handover">
                    {self.event_token(handover.parcel.release)}
                    <span class="arrow">{"synchronises with"}</span>
                    {self.event_token(handover.acquire)}
                </li>
            }
        })
    }

    /// A parcel that is on no store yet.
    fn waiting(&self, parcel: &Parcel, whither: &'static str) -> Html {
        html! {
            <li class="handover">
                {self.event_token(parcel.release)}
                <span class="parcel">{Icon::ENVELOPE.view()}{self.carried("waiting", parcel)}</span>
                {whither}
            </li>
        }
    }
}
