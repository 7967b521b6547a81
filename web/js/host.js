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
  const { Editor } = await fetchChunk("editor.js", box.nextElementSibling, "The full editor");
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
  guide ??= await fetchChunk("guide.js", pane, "The lessons");
  guide?.show(pane, view);
}

/**
 * @param {Element} place
 * @param {string} link
 */
export async function showQrCode(place, link) {
  /** @type {typeof import("./qr.js")} */
  const qr = await fetchChunk("qr.js", place, "The QR code");
  qr.show(place, link);
}

/** @type {Map<string, number>} How often each script has failed to come. */
const failures = new Map();

/**
 * Imports a script. Each time that fails, it says so and waits to be told to try again.
 * @param {string} name
 * @param {Element | null} place where to say so
 * @param {string} what
 */
async function fetchChunk(name, place, what) {
  for (;;) {
    const attempt = failures.get(name) ?? 0;
    try {
      // A browser remembers that an import failed, so each attempt has an address of its own.
      return await import(ofThisBuild(attempt ? `${name}?attempt=${attempt}` : name));
    } catch {
      failures.set(name, attempt + 1);
      const notice = Object.assign(document.createElement("div"), { className: "empty unfetched", role: "alert" });
      const again = Object.assign(document.createElement("button"), { className: "button", textContent: "Try again" });
      notice.append(Object.assign(document.createElement("p"), { textContent: `${what} could not be loaded.` }), again);
      place?.replaceChildren(notice);
      await new Promise((clicked) => (again.onclick = clicked));
      notice.remove();
    }
  }
}

/** Has the whole build fetched and stored, parts and all. Where a browser cannot, the page works online. */
export function keepOffline() {
  import(ofThisBuild("offline.js")).then((offline) => offline.keepOffline()).catch(() => {});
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
