//! The drawing of WOMM and Location Consistency.

use yew::prelude::*;

use super::shared::Scene;

#[component]
pub fn Drawing(scene: &Scene) -> Html {
    scene.plain()
}
