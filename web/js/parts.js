// Loads the parts that tools/split cuts from the module, in the page and in the worker. A part is
// more code for the running instance: it imports the instance's memory and table, and fills in its
// own data and its own slots. See web/src/parts.rs.

/** @typedef {{ name: string, module: WebAssembly.Module }} Compiled */

/** @type {string[]} None, in a build that is not split. */
let names = [];
/** @type {WebAssembly.Exports} */
let first = {};
/** @type {Compiled[]} The parts that run here. */
const loaded = [];
/** @type {Map<string, Promise<void>>} */
const underWay = new Map();
/** @type {Worker | undefined} */
let worker;

/**
 * @param {WebAssembly.Module} module the first one, which lists the others
 * @param {WebAssembly.Exports} exports its instance's
 */
export function initParts(module, exports) {
  names = WebAssembly.Module.customSections(module, "parts").flatMap((list) => new TextDecoder().decode(list).split(" "));
  first = exports;
}

/** @param {string} name */
export function isPartMissing(name) {
  return names.includes(name) && !loaded.some((part) => part.name === name);
}

/**
 * A part is beside this build's other files, in a folder that is named by a hash of them all.
 * @param {string} name
 */
function address(name) {
  const script = /** @type {HTMLScriptElement | undefined} */ (self.document?.getElementById("boot"));
  return new URL(`${name}.wasm`, script?.src ?? location.href);
}

/**
 * Makes a compiled part run here, and in the worker if this is the page.
 * @param {Compiled} part
 */
export function adoptPart(part) {
  if (!isPartMissing(part.name)) return;
  new WebAssembly.Instance(part.module, { first });
  loaded.push(part);
  worker?.postMessage(part);
}

/** @param {string} name */
async function install(name) {
  const response = await fetch(address(name));
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  adoptPart({ name, module: await WebAssembly.compile(await response.arrayBuffer()) });
}

/**
 * Fetches a part once, however many ask for it. After a failure the next call tries again.
 * @param {string} name
 */
async function loadPart(name) {
  if (isPartMissing(name) && !underWay.has(name)) underWay.set(name, install(name).finally(() => underWay.delete(name)));
  await underWay.get(name);
}

/** @param {string[]} wanted */
export async function loadParts(wanted) {
  await Promise.all(wanted.map(loadPart));
}

/**
 * Hands a worker every part that is here or comes later, ahead of any job that needs it.
 * @param {Worker} newWorker
 */
export function shareParts(newWorker) {
  worker = newWorker;
  for (const part of loaded) worker.postMessage(part);
}

/**
 * The last resort, for a call into a part that nobody waited for: it blocks until the part is here.
 * @param {number} index
 */
export function loadPartNow(index) {
  const name = names[index];
  console.error(`Fencepost's part "${name}" was used before it was loaded`);
  const request = new XMLHttpRequest();
  request.open("GET", address(name), false);
  // A page's blocking request can only give text. This encoding keeps each byte.
  request.overrideMimeType("text/plain; charset=x-user-defined");
  request.send();
  adoptPart({ name, module: new WebAssembly.Module(Uint8Array.from(request.responseText, (byte) => byte.charCodeAt(0))) });
}
