//! A step as a button on the thing that it moves.

use fencepost_core::{Offer, Step};
use yew::prelude::*;

use super::{Scene, thread_class};
use crate::widgets::Icon;
use crate::words::sentence;

impl Scene {
    /// The offer of a step, enabled or blocked.
    pub fn offer(&self, step: Step) -> Option<&Offer> {
        self.offers.iter().find(|offer| offer.step == step)
    }

    /// A step's button with its caption, or with the reason that it waits; nothing if it is not on offer.
    pub fn step_button(&self, step: Step) -> Html {
        self.offer(step).map(|offer| self.offer_button(offer)).unwrap_or_default()
    }

    /// The same, given the offer. To change what it says, pass a copy with another label.
    pub fn offer_button(&self, offer: &Offer) -> Html {
        let Offer { step, caption, blocked, .. } = offer;
        let step = *step;
        let thread = self.program().thread(step.thread);
        let line = caption
            .instruction
            .filter(|&pc| thread.op(pc).is_some())
            .map(|pc| format!(", at {}", thread.statement(pc).text));
        let label = format!("{}: {}{}", thread.name, caption.label, line.unwrap_or_default());
        let reason = blocked.as_deref().map(sentence).map(AttrValue::from);
        let is_enabled = reason.is_none();
        html! {
            <button class={classes!("step", thread_class(Some(step.thread)), (!is_enabled).then_some("blocked"))}
                data-testid={if is_enabled { "step" } else { "blocked" }} data-thread={step.thread.to_string()}
                data-action={step.action.name()}
                aria-label={label} aria-disabled={(!is_enabled).then_some("true")} aria-description={reason.clone()}
                data-tip={reason}
                onclick={is_enabled.then(|| self.on_steps.reform(move |_| vec![step]))}>
                if !is_enabled { {Icon::WAIT.view()} }
                {&caption.label}
            </button>
        }
    }
}
