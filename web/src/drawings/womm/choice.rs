//! The choice that the pomsets offer: which write a read returns, or which one a location ends with.

use fencepost_core::Step;
use fencepost_core::machines::womm::{Hidden, Item, ItemId, ItemKind, Queued};
use yew::prelude::*;

use super::Machine;
use super::diagram::Look;

/// How a write stands to the choice that is on offer.
pub(super) enum Standing {
    Offered(Step),
    Hidden(Hidden),
}

impl Machine<'_> {
    fn item(&self, item: ItemId) -> &Item {
        &self.layout.picture.pomsets.items()[item]
    }

    /// "P0's x = 1", "the first value x = 0".
    pub(super) fn write_name(&self, write: ItemId) -> String {
        let program = self.scene.program();
        let &Item { event, kind, value, .. } = self.item(write);
        let ItemKind::Write(location) = kind else { return String::new() };
        let unfinished = || format!("write to {}", program.location_name(location));
        let what = value.map_or_else(unfinished, |value| program.assignment_text(location, value));
        event.map_or(format!("the first value {what}"), |event| format!("{}'s {what}", self.thread_name(event.thread)))
    }

    /// "P1's read of x".
    fn read_name(&self) -> Option<String> {
        let read = self.reading?;
        let ItemKind::Read(location) = self.item(read.item?).kind else { return None };
        Some(format!(
            "{}'s read of {}",
            self.thread_name(read.event.thread),
            self.scene.program().location_name(location)
        ))
    }

    /// Each write that bears on the choice.
    pub(super) fn standings(&self) -> Vec<(ItemId, Standing)> {
        let picture = &self.layout.picture;
        // With no read to commit, the only choice left is of each location's last write.
        let Some((read, item)) = self.reading.and_then(|read| Some((read, read.item?))) else {
            return picture.settlements.iter().map(|last| (last.write, Standing::Offered(last.step))).collect();
        };
        let offered = read.commits.iter().filter_map(|&(step, write)| Some((write?, Standing::Offered(step))));
        let hidden = picture.pomsets.consistent_read(item).into_iter();
        offered.chain(hidden.filter_map(|(write, hidden)| Some((write, Standing::Hidden(hidden?))))).collect()
    }

    fn why_hidden(&self, write: ItemId, hidden: Hidden) -> String {
        let reason = match hidden {
            Hidden::Behind(other) => format!("{} lies between it and the read", self.write_name(other)),
            Hidden::Later => "it comes after the read".into(),
            Hidden::Incomplete => "it has not committed".into(),
        };
        format!("Not {}: {reason}.", self.write_name(write))
    }

    pub(super) fn look_of(&self, write: ItemId, standing: &Standing) -> Look {
        let name = self.write_name(write);
        match (standing, self.read_name()) {
            (&Standing::Hidden(hidden), _) => Look::Hidden(self.why_hidden(write, hidden)),
            (&Standing::Offered(step), Some(read)) => Look::Offered(step, format!("Let {read} return {name}.")),
            (&Standing::Offered(step), None) => Look::Offered(step, format!("End with {name}.")),
        }
    }

    /// Why a read that can commit does not see the other writes, newest first.
    fn reasons(&self, read: &Queued) -> Vec<String> {
        /// The rest still say why when they are pointed at.
        const MOST: usize = 4;
        let ready = read.item.filter(|_| read.blocked.is_none());
        let writes = ready.map(|item| self.layout.picture.pomsets.consistent_read(item)).unwrap_or_default();
        writes
            .into_iter()
            .rev()
            .filter_map(|(write, hidden)| Some(self.why_hidden(write, hidden?)))
            .take(MOST)
            .collect()
    }

    /// The same as a tooltip, since the guide may be out of sight.
    pub(super) fn reasons_tip(&self, read: &Queued) -> Option<String> {
        Some(self.reasons(read).join(" ")).filter(|tip| !tip.is_empty())
    }

    /// What there is to choose, and why the other writes are hidden.
    pub(super) fn guide(&self) -> Html {
        let settlements = &self.layout.picture.settlements;
        let lead = match self.read_name() {
            Some(read) => html! { <><b>{read}</b>{" can commit: click a ringed write."}</> },
            None if settlements.is_empty() => html! { "An item is dashed until its action commits." },
            None => html! { "Several writes are maximal: click the one to end with." },
        };
        let reasons = self.reading.map(|read| self.reasons(read)).unwrap_or_default();
        html! {
            <div class="guide">
                <p>{lead}</p>
                <ul>{for reasons.into_iter().map(|reason| html! { <li>{reason}</li> })}</ul>
                <div class="cells">{for settlements.iter().map(|last| self.scene.step_button(last.step))}</div>
            </div>
        }
    }
}
