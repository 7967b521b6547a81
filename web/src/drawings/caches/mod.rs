//! The drawing of the machines with caches.

use yew::prelude::*;

use super::shared::Scene;

#[component]
pub fn Drawing(scene: &Scene) -> Html {
    scene.plain()
}
