//! The last step's request on its way down a chain, and the reply on its way back.

use fencepost_core::machines::components::{Exchange, Part, Trip};
use fencepost_core::program::ThreadId;
use yew::prelude::*;

use super::Machine;

impl Machine<'_> {
    /// The wire that leads down into a component, with whatever has just passed along it.
    pub(super) fn link(&self, thread: ThreadId, into: Part) -> Html {
        let passed = self.picture.trip.filter(|trip| trip.thread == thread && trip.from < into && into <= trip.to);
        html! {
            <div class={classes!("link", passed.map(|_| "busy"))}>
                // A new key at each step plays the animation again.
                {for passed.map(|trip| html! {
                    <div key={self.scene.run.position()}>{self.messages(trip, into)}</div>
                })}
            </div>
        }
    }

    /// Each message sets off when the one before it has arrived.
    fn messages(&self, trip: Trip, into: Part) -> Html {
        let hops_to = |end: Part| self.plugged_in().filter(|&part| trip.from < part && part < end).count();
        // The request passes the wires downwards, and the reply then passes the same ones upwards.
        let down = hops_to(into);
        let up = 2 * hops_to(trip.to) + 1 - hops_to(into);
        let (request, reply) = self.words(trip.exchange);
        html! {
            <>
                <span class="request" data-testid="request" data-turn={down.to_string()}>
                    <span class="unseen">{"Request: "}</span>{request}
                </span>
                <span class="reply" data-testid="reply" data-turn={up.to_string()}>
                    <span class="unseen">{"Reply: "}</span>{reply}
                </span>
            </>
        }
    }

    fn words(&self, exchange: Exchange) -> (String, String) {
        let program = self.scene.program();
        match exchange {
            Exchange::Read(location, value) => {
                (format!("read {}", program.location_name(location)), program.value_text(value))
            }
            Exchange::Atomic(location, old) => {
                (format!("atomic {}", program.location_name(location)), program.value_text(old))
            }
            Exchange::Write(location, value) => (program.assignment_text(location, value), "done".to_owned()),
            Exchange::Fence => ("fence".to_owned(), "done".to_owned()),
        }
    }
}
