//! Values that visibly travel. `web/js/stage.js` moves them.
//!
//! A token names a thing and the place where it is. When a step puts a thing in a new place, its
//! token glides from the place that lost it, or else from the nearest that has it, or else from its
//! instruction's line. Any element can join in with `data-token={token.name()}`; in SVG too.

use fencepost_core::machine::{EventId, Place};
use fencepost_core::program::{Loc, ThreadId};
use yew::prelude::*;

use super::{Scene, thread_class};

/// A thing in a place.
#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub place: Place,
    /// The access that it is, or that wrote it.
    event: Option<EventId>,
    thing: String,
    /// The place that it arrives from, where the nearest would be the wrong one.
    pub from: Option<Place>,
    /// Whether it is drawn dashed, as a guess or something incomplete is.
    pub is_unsure: bool,
}

impl Token {
    /// An access that waits somewhere.
    pub fn event(place: Place, event: EventId) -> Token {
        Token::value(place, 0, Some(event))
    }

    /// The value of a location that `writer` stored, or its first value.
    pub fn value(place: Place, location: Loc, writer: Option<EventId>) -> Token {
        let thing = writer.map_or(format!("first{location}"), |event| format!("{}.{}", event.thread, event.index));
        Token { place, event: writer, thing, from: None, is_unsure: false }
    }

    /// The value for `data-token`.
    pub fn name(&self) -> String {
        format!("{}#{}", place_name(self.place), self.thing)
    }

    pub(super) fn source(&self) -> Option<String> {
        self.from.map(place_name)
    }
}

fn place_name(place: Place) -> String {
    format!("{}{}", place.name, place.owner.map(|owner| owner.to_string()).unwrap_or_default())
}

pub(super) fn line_token(thread: ThreadId, statement: u16) -> String {
    format!("listing#line{thread}.{statement}")
}

impl Scene {
    /// A token as a chip in the colour of its thread, which lights up with its instruction.
    pub fn token(&self, token: &Token, content: impl Into<Html>) -> Html {
        self.chip(token, content.into())
    }

    fn chip(&self, token: &Token, content: Html) -> Html {
        let target = token.event.map(|event| self.target(event));
        let class = classes!(
            "token",
            thread_class(token.event.map(|event| event.thread)),
            token.is_unsure.then_some("unsure"),
            target.and_then(|target| self.pointing.lit(target))
        );
        html! {
            <span {class} data-token={token.name()} data-from={token.source()}
                data-point={target.map(|target| target.attribute())}
                data-origin={target.and_then(|target| Some(line_token(target.thread, target.statement?)))}>
                {content}
            </span>
        }
    }
}
