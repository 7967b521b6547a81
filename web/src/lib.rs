//! Fencepost's page and its worker. They are one module, so that the core is downloaded once.
//!
//! [`state`] has the one reducer. [`components`] and [`tabs`] show its state, and [`drawings`] show
//! the machine. [`jobs`] are what the [`worker`] can work out. [`teaching`] has the lessons' exercises,
//! Present mode, Share and the gallery.

mod app;
mod components;
mod drawings;
mod findings;
mod host;
mod jobs;
mod pointing;
mod state;
mod tabs;
mod teaching;
mod words;
mod worker;

/// Runs once the module is loaded, in the page and in the worker.
#[cfg_attr(not(test), wasm_bindgen::prelude::wasm_bindgen(start))]
pub fn start() {
    if web_sys::window().is_none() {
        // The worker waits for `worker.js` to call it.
        return std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
    }
    let root = gloo::utils::document().get_element_by_id("app").expect("index.html has the root");
    yew::Renderer::<app::App>::with_root(root).render();
}
