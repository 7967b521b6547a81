//! The drawing of a component machine: under each thread its chain, and at the end of them all SimpleMem.

mod contents;
mod messages;
mod switches;

use fencepost_core::Model;
use fencepost_core::machines::components::{Part, Picture};
use fencepost_core::model::Chain;
use fencepost_core::program::ThreadId;
use yew::prelude::*;

use super::Drawn;
use super::shared::Scene;

/// The components that can be plugged in, from the top.
const OPTIONAL_PARTS: [Part; 3] = [Part::FutureRead, Part::WriteBuf, Part::SetRead];

impl Drawn for Chain {
    fn drawing(scene: Scene) -> Html {
        html! { <Drawing ..scene /> }
    }

    fn rule_table(self, _: &Callback<Model>) -> Option<Html> {
        None
    }
}

#[component]
fn Drawing(scene: &Scene) -> Html {
    let (Model::Components(chain), Some(picture)) = (scene.model, scene.run.picture::<Picture>()) else {
        return scene.plain();
    };
    let machine = Machine { scene, chain, picture };
    html! {
        <>
            {machine.switches()}
            <div class="chains">{scene.columns(&|thread| machine.column(thread))}{machine.simple_mem()}</div>
            {scene.locks(&machine.picture.locks)}
        </>
    }
}

struct Machine<'a> {
    scene: &'a Scene,
    chain: Chain,
    picture: Picture,
}

impl Machine<'_> {
    fn plugged_in(&self) -> impl Iterator<Item = Part> {
        OPTIONAL_PARTS.into_iter().filter(|part| part.is_plugged_into(self.chain))
    }

    fn column(&self, thread: ThreadId) -> Html {
        let stage = |part| html! { <>{self.link(thread, part)}{self.component(thread, part)}</> };
        html! {
            <>{self.scene.listing(thread)}{for self.plugged_in().map(stage)}{self.link(thread, Part::SimpleMem)}</>
        }
    }
}
