//! A figure of pomset items, with what can be chosen, or is hidden, laid over its nodes.

use fencepost_core::Step;
use fencepost_core::machine::Place;
use fencepost_core::machines::womm::{ItemId, ItemKind};
use fencepost_figures::{Figure, Node};
use yew::prelude::*;

use super::Machine;
use crate::drawings::shared::{Token, thread_class};
use crate::widgets::figure_view;

/// What is laid over a node.
pub(super) enum Look {
    /// The read whose choices are on offer, and what is hidden from it.
    Reading(Option<String>),
    /// A write to click, and what that does.
    Offered(Step, String),
    /// A write that the read cannot return, and why.
    Hidden(String),
}

impl Machine<'_> {
    /// `cover` gives what stands on top of an item's node.
    pub(super) fn diagram(&self, figure: &Figure, cover: &dyn Fn(&Node, ItemId) -> Html) -> Html {
        let scene = self.scene;
        let item = |node: &Node| {
            let item = node.item?;
            let corner = node.area.min();
            let area = node.area;
            let is_earlier = self.pointed.is_some_and(|pointed| self.is_earlier(item, pointed));
            Some(html! {
                <div key={item} class={classes!("item", thread_class(node.thread()), is_earlier.then_some("earlier"))}
                    style={format!("left:{}px;top:{}px;width:{}px;height:{}px",
                        corner.x, corner.y, area.width, area.height)}
                    data-point={node.event.map(|event| scene.target(event).attribute())}
                    data-tip={node.description.clone()}>
                    {cover(node, item)}
                </div>
            })
        };
        html! {
            <div class="diagram">
                {figure_view(figure, scene.program(), &scene.execution, scene.pointing)}
                <div>{for figure.nodes.iter().filter_map(item)}</div>
            </div>
        }
    }

    /// A first value precedes only the items of its own pomset.
    fn is_earlier(&self, item: ItemId, pointed: ItemId) -> bool {
        let pomsets = &self.layout.picture.pomsets;
        match (pomsets.items()[item].event, pomsets.items()[item].kind) {
            (None, ItemKind::Write(location)) => pomsets.items()[pointed].is_in(location),
            _ => pomsets.precedes(item, pointed),
        }
    }

    /// A complete access as a token, so that it visibly arrives from its queue.
    pub(super) fn arrival(&self, node: &Node, item: ItemId) -> Option<Html> {
        let (name, location) = match self.layout.picture.pomsets.items()[item].kind {
            ItemKind::Write(location) if !node.pending => ("write item", location),
            ItemKind::Read(location) if !node.pending => ("read item", location),
            _ => return None,
        };
        let token = Token::value(Place { name, owner: None }, location, node.event);
        Some(html! { <span aria-hidden="true">{self.scene.token(&token, node.label.clone())}</span> })
    }

    pub(super) fn look(&self, look: Look) -> Html {
        let reader = thread_class(self.reading.map(|read| read.event.thread));
        match look {
            Look::Reading(reasons) => html! { <span class="reading" data-tip={reasons} /> },
            Look::Offered(step, words) => html! {
                <button class={classes!("offered", reader)} aria-label={words.clone()} data-tip={words}
                    onclick={self.scene.on_steps.reform(move |_| vec![step])} />
            },
            Look::Hidden(reason) => {
                html! { <span class="struck" role="note" tabindex="0" aria-label={reason.clone()} data-tip={reason} /> }
            }
        }
    }
}
