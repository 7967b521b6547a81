//! The machine, drawn. Each family has a folder with a `Drawing` that takes a [`Scene`], and a
//! stylesheet of the same name; [`shared`] has the parts that they are made of.

mod caches;
mod components;
mod promising;
mod rules;
pub mod shared;
mod womm;

use fencepost_core::Model;
use yew::prelude::*;

use self::shared::Scene;

/// The drawing for the scene's model.
pub fn view(scene: Scene) -> Html {
    match scene.model {
        Model::Rules(_) => html! { <rules::Drawing ..scene /> },
        Model::Womm(_) => html! { <womm::Drawing ..scene /> },
        Model::Caches(_) => html! { <caches::Drawing ..scene /> },
        Model::Components(_) => html! { <components::Drawing ..scene /> },
        Model::Hardware(_) => html! { <promising::Drawing ..scene /> },
        _ => scene.plain(),
    }
}
