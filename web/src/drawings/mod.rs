//! The machine, drawn. Each family has a folder that implements [`Drawn`] for its settings, and a
//! stylesheet of the same name; [`shared`] has the parts that they are made of.

mod caches;
mod components;
mod language;
mod promising;
mod rules;
pub mod shared;
mod womm;

use fencepost_core::Model;
use fencepost_core::model::Visitor;
use yew::prelude::*;

use self::shared::Scene;

/// What the page shows of a family. The page does not compile while one lacks it.
trait Drawn {
    /// The machine, at the scene's position.
    fn drawing(scene: Scene) -> Html;

    /// The form that edits its table of rules, if it is generated from one.
    fn rule_table(self, on_model: &Callback<Model>) -> Option<Html>;
}

/// The drawing for the scene's model.
pub fn view(scene: Scene) -> Html {
    scene.model.accept(scene)
}

impl<F: Drawn> Visitor<F, Html> for Scene {
    fn visit(self, _: F) -> Html {
        draw::<F>(self)
    }
}

/// The page is cut here, so that a drawing is fetched with its family's machine.
#[inline(never)]
fn draw<F: Drawn>(scene: Scene) -> Html {
    F::drawing(scene)
}

/// The form that edits a model's table of rules, if it is generated from one.
pub fn rule_table(model: Model, on_model: &Callback<Model>) -> Option<Html> {
    struct Form<'a>(&'a Callback<Model>);
    impl<F: Drawn> Visitor<F, Option<Html>> for Form<'_> {
        fn visit(self, settings: F) -> Option<Html> {
            settings.rule_table(self.0)
        }
    }
    model.accept(Form(on_model))
}
