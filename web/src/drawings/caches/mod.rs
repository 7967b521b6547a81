//! The drawing of the machines with caches: under each thread its cache, and under them all the store.

mod cache;
mod store;
mod waiting;

use fencepost_core::Model;
use fencepost_core::machine::EventId;
use fencepost_core::machines::caches::{Picture, Spot};
use fencepost_core::model::Caches;
use fencepost_core::program::{Loc, Value};
use yew::prelude::*;

use super::Drawn;
use super::shared::{Scene, Token, wire};

impl Drawn for Caches {
    fn drawing(scene: Scene) -> Html {
        html! { <Drawing ..scene /> }
    }

    fn rule_table(self, _: &Callback<Model>) -> Option<Html> {
        None
    }
}

#[component]
fn Drawing(scene: &Scene) -> Html {
    let (Model::Caches(settings), Some(picture)) = (scene.model, scene.run.picture::<Picture>()) else {
        return scene.plain();
    };
    let machine = Machine { scene, picture, locations: scene.locations() };
    let column = |thread| html! { <>{scene.listing(thread)}{wire()}{machine.cache(thread)}{wire()}</> };
    html! {
        <>
            {start_switch(scene, settings)}
            <div class="caches">{scene.columns(&column)}{machine.store()}{machine.waits()}</div>
            {scene.locks(&machine.picture.locks)}
        </>
    }
}

fn start_switch(scene: &Scene, settings: Caches) -> Html {
    let choice = |cold: bool, name: &'static str, tip: &'static str| {
        let mut chosen = settings;
        chosen.cold = cold;
        html! {
            <label class="switch" data-tip={tip}>
                <input type="radio" name="cache-start" checked={settings.cold == cold}
                    onchange={scene.on_model.reform(move |_| Model::Caches(chosen))} />
                {name}
            </label>
        }
    };
    html! {
        <div class="cache-start" role="radiogroup" aria-label="How the caches start">
            {choice(false, "Warm start", "Every cache starts with a clean copy of every location")}
            {choice(true, "Cold start", "Every cache starts empty")}
        </div>
    }
}

struct Machine<'a> {
    scene: &'a Scene,
    picture: Picture,
    /// The locations that are drawn.
    locations: Vec<Loc>,
}

impl Machine<'_> {
    /// A location's value in a cache or in the store. One that has just arrived glides from where it was.
    fn value(&self, spot: Spot, location: Loc, value: Value, writer: Option<EventId>) -> Html {
        let Some(place) = spot.place() else { return Html::default() };
        let mut token = Token::value(place, location, writer);
        let arrival = self.picture.travel.filter(|travel| (travel.to, travel.location) == (spot, location));
        token.from = arrival.and_then(|travel| travel.from.place());
        self.scene.token(&token, self.scene.program().assignment_text(location, value))
    }
}
