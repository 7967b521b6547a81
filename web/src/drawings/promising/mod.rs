//! The drawing of today's hardware.

use yew::prelude::*;

use super::shared::Scene;

#[component]
pub fn Drawing(scene: &Scene) -> Html {
    scene.plain()
}
