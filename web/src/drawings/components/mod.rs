//! The drawing of a chain of components.

use yew::prelude::*;

use super::shared::Scene;

#[component]
pub fn Drawing(scene: &Scene) -> Html {
    scene.plain()
}
