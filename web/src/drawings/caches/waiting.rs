//! What waits for lines to settle, and the one click that settles them.

use fencepost_core::machines::caches::Waiting;
use yew::prelude::*;

use super::Machine;
use crate::drawings::shared::thread_class;

impl Machine<'_> {
    /// Threads that wait for the same lines share a row.
    pub(super) fn waits(&self) -> Html {
        let groups = self.picture.waiting.chunk_by(|one, next| one.settle == next.settle);
        html! { <div class="waits">{for groups.map(|group| self.wait(group))}</div> }
    }

    fn wait(&self, group: &[Waiting]) -> Html {
        let Waiting { thread, summary, settle, .. } = &group[0];
        let names = group.iter().filter_map(|waiting| Some(&*self.scene.program().thread(waiting.thread?).name));
        let subject = match &names.collect::<Vec<_>>()[..] {
            [] => "The run's end waits".to_owned(),
            [name] => format!("{name} waits"),
            [names @ .., last] => format!("{} and {last} wait", names.join(", ")),
        };
        let tip = match settle.len() {
            1 => "Takes the one system step that ends the wait".to_owned(),
            count => format!("Takes {count} system steps that end the wait"),
        };
        let settle = settle.clone();
        html! {
            <p class={thread_class(thread.filter(|_| group.len() == 1))} data-testid="wait">
                <span><b>{subject}</b>{format!(" for {summary}.")}</span>
                <button class="button small primary" data-tip={tip}
                    onclick={self.scene.on_steps.reform(move |_| settle.clone())}>{"Settle"}</button>
            </p>
        }
    }
}
