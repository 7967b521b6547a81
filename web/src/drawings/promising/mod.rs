//! The drawing of today's hardware: the history as a timeline that runs down the page, and beside it
//! a lane for each thread, with its views and the steps that read or add a message.

use fencepost_core::Model;
use fencepost_core::machine::Place;
use fencepost_core::machines::promising::{Entry, Lane, Marker, Picture};
use fencepost_core::model::Architecture;
use fencepost_core::program::{Loc, ThreadId};
use yew::prelude::*;

use super::Drawn;
use super::shared::{Scene, Token, part, thread_class};
use crate::words::count;

const HISTORY: Place = Place { name: "history", owner: None };
/// A longer history shows only this many of its newest rows, and any others with a view or a step.
const MOST_ROWS: usize = 40;

impl Drawn for Architecture {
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
    let timeline = Timeline { scene, picture };
    html! {
        <>
            <div class="promising" style={format!("--lanes: {}", timeline.picture.lanes.len())}>
                {scene.columns(&|thread| scene.listing(thread))}
                {timeline.view()}
            </div>
            {scene.locks(&timeline.picture.locks)}
        </>
    }
}

struct Timeline<'a> {
    scene: &'a Scene,
    picture: Picture,
}

impl Timeline<'_> {
    fn view(&self) -> Html {
        let heading = |thread| {
            html! {
                <th scope="col" class={thread_class(Some(thread))}>{&self.scene.program().thread(thread).name}</th>
            }
        };
        let inside = html! {
            <>
                <table>
                    <thead>
                        <tr>
                            <th scope="col">{"Oldest first"}</th>
                            {for self.scene.program().thread_ids().map(heading)}
                        </tr>
                    </thead>
                    <tbody>{self.rows()}</tbody>
                </table>
                <p class="key">
                    {"Markers are a thread’s views. It cannot read a value that was overwritten at or above "}
                    <span class="view main">{"reads"}</span>{" or that location’s marker, and it writes only below "}
                    <span class="view main">{"writes"}</span>{". A promise is a write made ahead of its instruction."}
                </p>
            </>
        };
        part("history", "History of writes", self.first_values(), inside)
    }

    /// The row of the message to come.
    fn next_row(&self) -> usize {
        self.picture.history.len() + 1
    }

    /// The first values and the newest rows always are. An older one is if it is promised, or a lane uses it.
    fn is_shown(&self, row: usize) -> bool {
        let is_enabled = |step| self.scene.offer(step).is_some_and(|offer| offer.blocked.is_none());
        let is_used = |lane: &Lane| {
            lane.markers.iter().any(|&(at, _)| at == row)
                || lane.steps.iter().any(|&(at, step)| at == row && is_enabled(step))
        };
        row == 0
            || row + MOST_ROWS > self.next_row()
            || self.picture.history[row - 1].is_promised
            || self.picture.lanes.iter().any(is_used)
    }

    fn rows(&self) -> Html {
        let mut expected = 0;
        let row = |row: usize| {
            // Rows that are hidden before this one are counted in a row of their own.
            let skipped = row - std::mem::replace(&mut expected, row + 1);
            html! {
                <>
                    if skipped > 0 {
                        <tr class="gap"><th scope="row">{format!("⋮ {}", count(skipped, "write"))}</th></tr>
                    }
                    {self.row(row)}
                </>
            }
        };
        (0..=self.next_row()).filter(|&row| self.is_shown(row)).map(row).collect()
    }

    fn row(&self, row: usize) -> Html {
        let (class, head) = match row.checked_sub(1).map(|index| self.picture.history.get(index)) {
            None => ("", html! { <i>{"first values"}</i> }),
            Some(Some(entry)) => ("", self.message(entry)),
            Some(None) => ("next", html! { <i>{"next write"}</i> }),
        };
        html! {
            <tr {class} data-row={row.to_string()}>
                <th scope="row"><span class="time">{row}</span>{head}</th>
                {for self.picture.lanes.iter().zip(0..).map(|(lane, thread)| self.cell(thread, lane, row))}
            </tr>
        }
    }

    fn first_values(&self) -> Html {
        let program = self.scene.program();
        let shown = self.scene.locations();
        let value = |&location: &Loc| {
            let text = program.assignment_text(location, program.memory[usize::from(location)]);
            self.scene.token(&Token::value(HISTORY, location, None), text)
        };
        let hidden = program.memory.len() - shown.len();
        html! {
            <div class="first-values">
                {"First values"}
                {for shown.iter().map(value)}
                if hidden > 0 { <span>{format!("and {hidden} untouched")}</span> }
            </div>
        }
    }

    fn message(&self, entry: &Entry) -> Html {
        let program = self.scene.program();
        let mut token = Token::event(HISTORY, entry.event);
        token.is_unsure = entry.is_promised;
        let writer = &program.thread(entry.event.thread).name;
        self.scene
            .token(&token, html! { <>{program.assignment_text(entry.location, entry.value)}<small>{writer}</small></> })
    }

    fn cell(&self, thread: ThreadId, lane: &Lane, row: usize) -> Html {
        let markers = lane.markers.iter().filter(|&&(at, _)| at == row).map(|&(_, marker)| self.marker(thread, marker));
        let steps = lane.steps.iter().filter(|&&(at, _)| at == row).map(|&(_, step)| self.scene.step_button(step));
        // Down to its view for reads, a thread has seen every write, and its lane is shaded.
        let is_behind = lane.markers.iter().any(|&(at, marker)| marker == Marker::Reads && row <= at);
        let entry = row.checked_sub(1).and_then(|index| self.picture.history.get(index));
        let is_owed = entry.is_some_and(|entry| entry.is_promised && entry.event.thread == thread);
        html! {
            <td class={classes!(thread_class(Some(thread)), is_behind.then_some("behind"))}>
                {for markers}
                if is_owed { <span class="owed" data-testid="promise">{"promised"}</span> }
                {for steps}
            </td>
        }
    }

    fn marker(&self, thread: ThreadId, marker: Marker) -> Html {
        let program = self.scene.program();
        let name = &program.thread(thread).name;
        let (class, label, meaning) = match marker {
            Marker::Reads => {
                ("main", "reads".to_owned(), format!("{name}’s later reads see every write down to here (vrNew)."))
            }
            Marker::Writes => (
                "main",
                "writes".to_owned(),
                format!("{name}’s later writes must come below this row (vwNew and vCAP)."),
            ),
            Marker::Location(location) => {
                let location = program.location_name(location);
                let meaning =
                    format!("{name} has accessed {location} here, and cannot go back to an older {location} (coh).");
                ("named", location, meaning)
            }
            Marker::Register(register) => {
                let register = program.thread(thread).registers[usize::from(register)].name.clone().unwrap_or_default();
                let meaning = format!(
                    "An access whose address, or a write whose value, depends on {register} comes after this row."
                );
                ("named register", register, meaning)
            }
            Marker::Release => {
                ("", "release".to_owned(), format!("A later acquire by {name} comes after this release (vRel)."))
            }
            Marker::Reservation => (
                "",
                "reserved".to_owned(),
                format!("{name}’s store-exclusive fails if another thread writes this location first (xclb)."),
            ),
        };
        html! {
            <span class={classes!("view", class)} tabindex="0" role="note" aria-description={meaning.clone()}
                data-tip={meaning}
                data-token={format!("view#{thread}.{class}.{label}")}>
                {label}
            </span>
        }
    }
}
