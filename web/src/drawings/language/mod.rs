//! The drawing of C, C++ and Rust: each location's stores run down the page in modification order,
//! and beside them each thread has a lane, with a mark at the newest store that it has seen. A release
//! is an envelope that holds its thread's marks, and an acquire opens it.

mod lane;
mod notes;
mod orders;

use fencepost_core::Model;
use fencepost_core::execution::Event;
use fencepost_core::machines::language::{Parcel, Picture, Site};
use fencepost_core::model::Language;
use fencepost_core::program::{Loc, MemoryOrder, Op, ThreadId};
use yew::prelude::*;

use super::Drawn;
use super::shared::Scene;

impl Drawn for Language {
    fn drawing(scene: Scene) -> Html {
        html! { <Drawing ..scene /> }
    }

    fn rule_table(self, _: &Callback<Model>) -> Option<Html> {
        None
    }
}

#[component]
fn Drawing(scene: &Scene) -> Html {
    let Some(picture) = scene.run.picture::<Picture>() else { return scene.plain() };
    let sheet = Sheet { scene, picture };
    html! {
        <>
            <div class="language" style={format!("--lanes: {}", scene.program().threads.len())}>
                {scene.columns(&|thread| scene.listing(thread))}
                {sheet.orders()}
                {sheet.notes()}
            </div>
            {scene.locks(&sheet.picture.locks)}
        </>
    }
}

/// A picture, and the run that its events belong to.
struct Sheet<'a> {
    scene: &'a Scene,
    picture: Picture,
}

impl Sheet<'_> {
    fn name(&self, thread: ThreadId) -> &str {
        &self.scene.program().thread(thread).name
    }

    fn event(&self, site: Site) -> Option<&Event> {
        self.scene.execution.event(site.event)
    }

    /// The store in a row, as "x = 1".
    fn store_text(&self, (location, row): (Loc, usize)) -> String {
        let store = &self.picture.timelines[usize::from(location)].stores[row];
        self.scene.program().assignment_text(location, store.value)
    }

    /// What a parcel holds, less the store that is its own release.
    fn contents(&self, parcel: &Parcel) -> Vec<(Loc, usize)> {
        let is_other = |&(location, row): &(Loc, usize)| {
            self.picture.timelines[usize::from(location)].stores[row].event != Some(parcel.release.event)
        };
        parcel.carries.iter().copied().filter(is_other).collect()
    }

    /// An event in a few words, as "release store x = 1", whatever its line says.
    fn event_text(&self, site: Site) -> String {
        let program = self.scene.program();
        let event = self.event(site);
        let order = event.and_then(|event| event.memory_order(program)).map_or("", MemoryOrder::name);
        let access = event.and_then(|event| Some((event.location?, event.read, event.written)));
        match (program.thread(site.event.thread).op(site.pc), access) {
            (Some(&Op::Acquire(lock)), _) => format!("lock of {}", program.locks[usize::from(lock)]),
            (Some(&Op::Release(lock)), _) => format!("unlock of {}", program.locks[usize::from(lock)]),
            (_, Some((location, read, written))) => {
                let kind = match (read, written) {
                    (Some(_), Some(_)) => "update",
                    (Some(_), None) => "load",
                    (None, _) => "store",
                };
                format!("{order} {kind} {}", program.assignment_text(location, written.or(read).unwrap_or_default()))
            }
            (_, None) => format!("{order} fence"),
        }
    }

    /// As "P0’s release store x = 1".
    fn owned_text(&self, site: Site) -> String {
        format!("{}’s {}", self.name(site.event.thread), self.event_text(site))
    }
}

/// Names one thing in a parcel, so that it can travel from the release to the lane of the acquire.
fn carried_token(place: &str, release: Site, location: Loc) -> String {
    format!("{place}#carried{}.{}.{location}", release.event.thread, release.event.index)
}

/// A small label that explains itself on hover and on focus.
fn chip(class: &'static str, meaning: String, token: String, content: Html) -> Html {
    html! {
        <span class={classes!("chip", class)} tabindex="0" role="note" aria-description={meaning.clone()}
            data-tip={meaning} data-token={token}>
            {content}
        </span>
    }
}
