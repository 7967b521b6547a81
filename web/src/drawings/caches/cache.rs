//! One processor's cache: a line for each location, with the system steps that move it.

use fencepost_core::machines::caches::{LineStep, Mark, Spot};
use fencepost_core::program::{Loc, ThreadId};
use yew::prelude::*;

use super::Machine;
use crate::drawings::shared::part;

impl Machine<'_> {
    pub(super) fn cache(&self, owner: ThreadId) -> Html {
        let lines = html! { <ol>{for self.locations.iter().map(|&location| self.line(owner, location))}</ol> };
        part("cache", "Cache", Html::default(), lines)
    }

    fn line(&self, owner: ThreadId, location: Loc) -> Html {
        let name = self.scene.program().location_name(location);
        let Some(line) = self.picture.locations[usize::from(location)].lines[usize::from(owner)] else {
            return html! {
                <li class="absent" data-line={name.clone()} data-mark="absent"><code>{name}</code>{"not cached"}</li>
            };
        };
        let is_awaited = self.picture.waiting.iter().any(|waiting| waiting.lines.contains(&(owner, location)));
        html! {
            <li class={classes!(is_awaited.then_some("awaited"))} data-line={name} data-mark={line.mark.name()}>
                {self.value(Spot::Cache(owner), location, line.value, line.writer)}
                {mark(line.mark)}
                <span class="steps">
                    {for self.scene.program().thread_ids().map(|source| self.update_from(source, owner, location))}
                    {self.relabelled(LineStep::StoreUpdate.on(owner, location), "to store".to_owned())}
                    {self.scene.step_button(LineStep::Evict.on(owner, location))}
                </span>
            </li>
        }
    }

    /// A cache update stands on the line that it changes, so that a dirty line needs no button for each processor.
    fn update_from(&self, source: ThreadId, owner: ThreadId, location: Loc) -> Html {
        let label = format!("from {}", self.scene.program().thread(source).name);
        self.relabelled(LineStep::CacheUpdate(owner).on(source, location), label)
    }

    fn relabelled(&self, step: fencepost_core::Step, label: String) -> Html {
        let Some(mut offer) = self.scene.offer(step).cloned() else { return Html::default() };
        offer.caption.label = label;
        self.scene.offer_button(&offer)
    }
}

fn mark(mark: Mark) -> Html {
    let (tone, tip) = match mark {
        Mark::Clean => (None, "Clean: this copy is up to date, and may be dropped"),
        Mark::Dirty => (Some("warn"), "Dirty: this processor's write has not reached the store"),
        Mark::Stale => (Some("bad"), "Stale: there is a newer value elsewhere, yet a read here still hits"),
    };
    html! { <span class={classes!("badge", tone)} data-tip={tip}>{mark.name()}</span> }
}
