//! Fencepost's page and its worker. They are one module, so that the core is downloaded once, and an
//! optimised build cuts that module into parts.
//!
//! Each module imports only those below it:
//!
//! | module | holds |
//! | --- | --- |
//! | `app` | the frame and its bar |
//! | `tabs`, `teaching` | the answers' tabs; lessons, Present mode, Share and the gallery |
//! | `components` | the editor, the machine's pane, the player and the verdict |
//! | `drawings` | each family's picture of its machine |
//! | `widgets` | icons, dialogs, figures and pagers |
//! | `pointing`, `findings` | what is lit up across the panes |
//! | `state` | the one reducer |
//! | `jobs` | what the worker can work out |
//! | `worker` | both ends of the line to the worker |
//! | `parts` | the wait for a part of the module that is fetched on demand |
//! | `host`, `words` | the JavaScript that is called, and small helpers for text |

mod app;
mod components;
mod drawings;
mod findings;
mod host;
mod jobs;
mod parts;
mod pointing;
mod state;
mod tabs;
mod teaching;
mod widgets;
mod words;
mod worker;

/// Runs once the module is loaded, in the page and in the worker.
#[cfg_attr(not(test), wasm_bindgen::prelude::wasm_bindgen(start))]
pub fn start() {
    host::init_parts(wasm_bindgen::module(), wasm_bindgen::exports());
    if web_sys::window().is_none() {
        // The worker waits for `worker.js` to call it.
        return std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
    }
    let root = gloo::utils::document().get_element_by_id("app").expect("index.html has the root");
    yew::Renderer::<app::App>::with_root(root).render();
}

/// Hands the worker a request from the page.
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn receive(request: &[u8]) {
    worker::receive(request, jobs::start);
}
