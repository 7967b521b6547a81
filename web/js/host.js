// What the page asks of the browser, where that is plainer in JavaScript. See web/src/host.rs.

/** The address of this build's bindings, in this build's folder. */
function glue() {
  return new URL(document.getElementById("boot")?.dataset.glue ?? "", document.baseURI).href;
}

/**
 * The address of another of this build's files.
 * @param {string} name
 */
function ofThisBuild(name) {
  return new URL(name, glue()).href;
}

/** @param {WebAssembly.Module} module */
export function spawnWorker(module) {
  const worker = new Worker(ofThisBuild("worker.js"), { type: "module" });
  worker.addEventListener("error", ({ message }) => console.error(`Fencepost's worker died: ${message ?? "it could not be loaded"}`));
  worker.postMessage({ glue: glue(), module });
  return worker;
}

/**
 * Fetches CodeMirror and puts it in a text box's place. Gives nothing in a build without it.
 * @param {HTMLTextAreaElement} box
 * @param {(text: string) => void} onEdit
 */
export async function upgradeEditor(box, onEdit) {
  /** @type {Partial<typeof import("./editor.js")>} */
  const { Editor } = await import(ofThisBuild("editor.js"));
  return Editor && new Editor(box, onEdit);
}

/** @type {typeof import("./guide/index.js") | undefined} */
let guide;

/**
 * Fetches the lessons' code the first time, and brings their pane up to date.
 * @param {Element} pane
 * @param {import("./guide/index.js").View} view
 */
export async function showGuide(pane, view) {
  guide ??= await fetchChunk("guide.js", pane);
  guide?.show(pane, view);
}

/**
 * @param {Element} place
 * @param {string} link
 */
export async function showQrCode(place, link) {
  /** @type {typeof import("./qr.js") | undefined} */
  const qr = await fetchChunk("qr.js", place);
  qr?.show(place, link);
}

/**
 * @param {string} name
 * @param {Element} place where to say so, if it cannot be had
 */
function fetchChunk(name, place) {
  const textContent = "This part could not be fetched. Reload the page once you are online.";
  return import(ofThisBuild(name)).catch(() => place.replaceChildren(Object.assign(document.createElement("p"), { className: "empty", textContent })));
}

export function toggleFullScreen() {
  // A browser that refuses leaves the talk in its window.
  (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen?.())?.catch(() => {});
}

/**
 * @param {string} name
 * @param {Blob} blob
 */
function save(name, blob) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * @param {string} name
 * @param {string} type
 * @param {string} text
 */
export function saveText(name, type, text) {
  save(name, new Blob([text], { type }));
}

/**
 * Saves a drawing with enough pixels for a slide.
 * @param {string} name
 * @param {string} svg
 */
export async function savePng(name, svg) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const scale = Math.min(3, 8192 / Math.max(image.width, image.height));
  const canvas = new OffscreenCanvas(Math.ceil(image.width * scale), Math.ceil(image.height * scale));
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  save(name, await canvas.convertToBlob({ type: "image/png" }));
}

/** @param {string} text */
export async function copyText(text) {
  await navigator.clipboard.writeText(text);
}
