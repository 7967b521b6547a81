//! What the page asks of the browser through the JavaScript in `web/js`.

use wasm_bindgen::prelude::*;
use web_sys::{HtmlTextAreaElement, Node, Worker};

#[wasm_bindgen(module = "/js/host.js")]
extern "C" {
    #[wasm_bindgen(js_name = spawnWorker, catch)]
    pub fn spawn_worker(module: JsValue) -> Result<Worker, JsValue>;

    #[wasm_bindgen(js_name = upgradeEditor, catch)]
    pub async fn upgrade_editor(text_box: &HtmlTextAreaElement, on_edit: &JsValue) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(js_name = saveText)]
    pub fn save_text(name: &str, media_type: &str, text: &str);

    #[wasm_bindgen(js_name = savePng)]
    pub fn save_png(name: &str, svg: &str);

    #[wasm_bindgen(js_name = copyText, catch)]
    pub async fn copy_text(text: &str) -> Result<(), JsValue>;

    #[wasm_bindgen(js_name = showGuide)]
    pub fn show_guide(pane: &Node, view: &JsValue);

    #[wasm_bindgen(js_name = showQrCode)]
    pub fn show_qr_code(place: &Node, link: &str);

    #[wasm_bindgen(js_name = keepOffline)]
    pub fn keep_offline();

    #[wasm_bindgen(js_name = toggleFullScreen)]
    pub fn toggle_full_screen();
}

#[wasm_bindgen(module = "/js/parts.js")]
extern "C" {
    #[wasm_bindgen(js_name = initParts)]
    pub fn init_parts(module: JsValue, exports: JsValue);

    #[wasm_bindgen(js_name = isPartMissing)]
    pub fn is_part_missing(name: &str) -> bool;

    #[wasm_bindgen(js_name = loadParts, catch)]
    pub async fn load_parts(names: js_sys::Array) -> Result<(), JsValue>;

    #[wasm_bindgen(js_name = shareParts)]
    pub fn share_parts(worker: &Worker);

    #[wasm_bindgen(js_name = adoptPart)]
    pub fn adopt_part(part: &JsValue);

    #[wasm_bindgen(js_name = loadPartNow)]
    pub fn load_part_now(index: u32);
}

#[wasm_bindgen(module = "/js/stage.js")]
extern "C" {
    #[wasm_bindgen(js_name = beforeStep)]
    pub fn before_step();

    #[wasm_bindgen(js_name = afterStep)]
    pub fn after_step(forwards: bool);

    #[wasm_bindgen(js_name = revealMachine)]
    pub fn reveal_machine();
}

#[wasm_bindgen(module = "/js/panes.js")]
extern "C" {
    #[wasm_bindgen(js_name = fitBeforePaint)]
    pub fn fit_before_paint();

    #[wasm_bindgen(js_name = refitGrownDrawing)]
    pub fn refit_grown_drawing();

    #[wasm_bindgen(js_name = setPresenting)]
    pub fn set_presenting(is_presenting: bool);

    #[wasm_bindgen(js_name = watchPanes)]
    pub fn watch_panes();
}

#[wasm_bindgen(module = "/js/tips.js")]
extern "C" {
    #[wasm_bindgen(js_name = showTips)]
    pub fn show_tips();
}

#[wasm_bindgen]
extern "C" {
    /// The `Editor` of `editor.js`. Its offsets count UTF-16 units.
    #[derive(Clone, PartialEq)]
    pub type CodeMirror;

    #[wasm_bindgen(method, js_name = setText)]
    pub fn set_text(this: &CodeMirror, text: &str);

    #[wasm_bindgen(method, js_name = setMarks)]
    pub fn set_marks(this: &CodeMirror, text: &str, marks: js_sys::Array);

    /// Milliseconds on a steady clock, in the page or in the worker.
    #[wasm_bindgen(js_namespace = performance)]
    pub fn now() -> f64;
}
