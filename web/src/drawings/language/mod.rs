//! The drawing of C, C++ and Rust.

use fencepost_core::Model;
use fencepost_core::model::Language;
use yew::prelude::*;

use super::Drawn;
use super::shared::Scene;

impl Drawn for Language {
    fn drawing(scene: Scene) -> Html {
        scene.plain()
    }

    fn rule_table(self, _: &Callback<Model>) -> Option<Html> {
        None
    }
}
