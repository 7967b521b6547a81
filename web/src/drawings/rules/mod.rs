//! The drawing of a rule machine: under each thread its buffers, then one memory or one for each.

mod table;

use fencepost_core::Model;
use fencepost_core::machine::Place;
use fencepost_core::machines::rules::{Buffered, Picture};
use fencepost_core::model::{Rules, Stores};
use fencepost_core::program::{Loc, Op, ThreadId};
use yew::prelude::*;

use super::Drawn;
use super::shared::{Scene, Token, part, wire};

/// A buffer keeps room for what the program can put in it, so that nothing jumps, but for no more than this.
const MOST_EMPTY_SLOTS: usize = 2;

impl Drawn for Rules {
    fn drawing(scene: Scene) -> Html {
        html! { <Drawing ..scene /> }
    }

    fn rule_table(self, on_model: &Callback<Model>) -> Option<Html> {
        Some(table::Editor { rules: self, choose: on_model.reform(Model::Rules) }.view())
    }
}

#[component]
fn Drawing(scene: &Scene) -> Html {
    let Some(picture) = scene.run.picture::<Picture>() else { return scene.plain() };
    let machine = Machine { scene, picture };
    let below = if machine.has_one_memory() {
        machine.memory(None)
    } else {
        html! { <p class="interconnect">{"A flushed store goes to every other write-in buffer"}</p> }
    };
    html! {
        <>
            <div class="rules steady">{scene.columns(&|thread| machine.processor(thread))}{below}</div>
            {scene.locks(&machine.picture.locks)}
        </>
    }
}

struct Machine<'a> {
    scene: &'a Scene,
    picture: Picture,
}

impl Machine<'_> {
    fn has_one_memory(&self) -> bool {
        self.picture.rules.stores == Stores::Atomic
    }

    fn processor(&self, thread: ThreadId) -> Html {
        let buffers = &self.picture.processors[usize::from(thread)];
        let loads = self.counts(|op| matches!(op, Op::Load { .. }));
        let stores = self.counts(|op| matches!(op, Op::Store { .. }));
        // All threads get the same room, so that their buffers line up.
        let most = |counts: &[usize]| counts.iter().copied().max().unwrap_or(0);
        // A write-in buffer takes the others' stores, which are most for the thread that has fewest.
        let incoming = stores.iter().sum::<usize>() - stores.iter().min().unwrap_or(&0);
        html! {
            <>
                {self.scene.listing(thread)}
                {wire()}
                if self.picture.has_read_buffers {
                    {self.buffer(Place::of(thread, "RB"), "Read buffer", &buffers.read_buffer, most(&loads))}
                    {wire()}
                }
                if self.picture.has_write_buffers {
                    {self.buffer(Place::of(thread, "WOB"), "Write-out buffer",
                        &buffers.write_out_buffer, most(&stores))}
                    {wire()}
                }
                if !self.has_one_memory() {
                    {self.memory(Some(thread))}
                    {wire()}
                    {self.buffer(Place::of(thread, "WIB"), "Write-in buffer", &buffers.write_in_buffer, incoming)}
                    {wire()}
                }
            </>
        }
    }

    /// How many instructions of a kind each thread has.
    fn counts(&self, is_counted: fn(&Op) -> bool) -> Vec<usize> {
        self.scene
            .program()
            .threads
            .iter()
            .map(|thread| thread.code.iter().filter(|instruction| is_counted(&instruction.op)).count())
            .collect()
    }

    fn buffer(&self, place: Place, title: &str, entries: &[Buffered], room: usize) -> Html {
        let empty =
            (entries.len()..room.clamp(1, MOST_EMPTY_SLOTS)).map(|_| html! { <li class="slot" aria-hidden="true" /> });
        let inside = html! { <ol>{for entries.iter().map(|entry| self.entry(place, entry)).chain(empty)}</ol> };
        part("buffer", title, html! { <abbr>{place.name}</abbr> }, inside)
    }

    fn entry(&self, place: Place, entry: &Buffered) -> Html {
        let program = self.scene.program();
        let value = entry.value.map_or("?".to_owned(), |value| program.value_text(value));
        let mut token = Token::event(place, entry.event);
        token.is_unsure = entry.on_guess;
        let text = format!("{} = {value}", program.location_name(entry.location));
        html! {
            <li data-point={self.scene.target(entry.event).attribute()}>
                {self.scene.token(&token, text)}
                <span class="steps">{self.scene.step_button(entry.step)}</span>
            </li>
        }
    }

    /// A processor's own memory, or the one that all share.
    fn memory(&self, owner: Option<ThreadId>) -> Html {
        let program = self.scene.program();
        let place = Place { name: "memory", owner };
        let cell = |&location: &Loc| {
            let cell = &self.picture.memories[usize::from(owner.unwrap_or(0))][usize::from(location)];
            let token = self
                .scene
                .token(&Token::value(place, location, cell.writer), program.assignment_text(location, cell.value));
            html! { <>{token}{cell.settle.map(|step| self.scene.step_button(step))}</> }
        };
        let shown = self.scene.locations();
        let hidden = program.memory.len() - shown.len();
        let aside = if hidden > 0 {
            html! { <span>{format!("and {hidden} untouched")}</span> }
        } else {
            Html::default()
        };
        part("memory", "Memory", aside, html! { <div class="cells">{for shown.iter().map(cell)}</div> })
    }
}
