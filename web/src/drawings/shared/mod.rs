//! What every drawing is made of. `static/styles/drawing.css` has the classes, and `tokens.css` the
//! colours. The rule machine's drawing is the example to follow.
//!
//! | part | gives |
//! | --- | --- |
//! | [`Scene::columns`] | a column for each thread, in its colour, with rows that line up |
//! | [`Scene::listing`] | a thread's lines and registers, with the steps that stand on instructions |
//! | [`Scene::step_button`] | any other step, or why it waits |
//! | [`Token`] | a value that visibly travels from place to place |
//! | [`part`], [`wire`], [`Scene::locks`] | a titled box, the line between two, and who holds each lock |
//! | [`Scene::target`], [`Scene::pointing`] | lighting up what the person points at |
//! | `class="steady"` | on a drawing that does not grow as it runs: it is enlarged to fill spare room |
//! | `data-tip="…"` | a tooltip on hover and on focus, for any element |

mod listing;
mod step;
mod token;

use std::rc::Rc;

use fencepost_core::execution::Execution;
use fencepost_core::machine::EventId;
use fencepost_core::program::{Loc, ThreadId};
use fencepost_core::{Model, Offer, Program, Run, Step};
use yew::prelude::*;

pub use token::Token;

use crate::pointing::{Pointing, Target};
pub use crate::widgets::thread_class;

/// The props of every drawing: a run at its position, and the ways to act on it.
#[derive(Clone, PartialEq, Properties)]
pub struct Scene {
    pub run: Run,
    pub model: Model,
    /// [`Run::offers`], worked out once.
    pub offers: Rc<[Offer]>,
    /// [`Run::execution`], worked out once.
    pub execution: Rc<Execution>,
    pub pointing: Pointing,
    /// Takes steps in turn.
    pub on_steps: Callback<Vec<Step>>,
    /// Changes the model, for a switch on the drawing. The run starts again.
    pub on_model: Callback<Model>,
}

impl Scene {
    pub fn program(&self) -> &Program {
        self.run.program()
    }

    /// An event as something to point at.
    pub fn target(&self, event: EventId) -> Target {
        Target::event(self.program(), event, self.execution.event(event).and_then(|event| event.pc))
    }

    /// A column for each thread. Each top-level element of `rows` lines up with the other columns' (twelve at most).
    pub fn columns(&self, rows: &dyn Fn(ThreadId) -> Html) -> Html {
        let column =
            |thread| html! { <div class={classes!("column", thread_class(Some(thread)))}>{rows(thread)}</div> };
        html! { <div class="columns">{for self.program().thread_ids().map(column)}</div> }
    }

    /// The locations to draw: all of them, or of a large memory the first few and those that the run has touched.
    pub fn locations(&self) -> Vec<Loc> {
        const FEW: Loc = 24;
        let is_touched = |location| self.execution.events().any(|event| event.location == Some(location));
        self.program().locations().filter(|&location| location < FEW || is_touched(location)).collect()
    }

    /// Who holds each lock; nothing if the program has none.
    pub fn locks(&self, holders: &[Option<ThreadId>]) -> Html {
        let lock = |(name, &holder): (&String, &Option<ThreadId>)| {
            let state =
                holder.map_or("free".to_owned(), |holder| format!("held by {}", self.program().thread(holder).name));
            html! { <span class={classes!("token", thread_class(holder))}>{name}<small>{state}</small></span> }
        };
        let locks = html! { <div class="cells">{for self.program().locks.iter().zip(holders).map(lock)}</div> };
        if holders.is_empty() { Html::default() } else { part("locks", "Locks", Html::default(), locks) }
    }

    /// Any machine, with no picture of its own: each listing, and below it the thread's other steps.
    pub fn plain(&self) -> Html {
        self.columns(&|thread| {
            let offers =
                self.offers.iter().filter(|offer| offer.step.thread == thread && offer.caption.instruction.is_none());
            html! {
                <>{self.listing(thread)}<div class="cells">{for offers.map(|offer| self.offer_button(offer))}</div></>
            }
        })
    }
}

/// A box of the machine. `aside` stands opposite the title.
pub fn part(class: &'static str, title: &str, aside: Html, inside: Html) -> Html {
    html! {
        <div class={classes!("part", class)} role="group" aria-label={title.to_owned()}>
            <header><h3>{title}</h3>{aside}</header>
            <div class="inside">{inside}</div>
        </div>
    }
}

/// The line from one part down to the next.
pub fn wire() -> Html {
    html! { <div class="wire" /> }
}
