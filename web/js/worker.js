// The worker. Its first message is the page's own compiled module, so the two are always of one
// build and the core is downloaded once. Every later message is a request, as bytes, or a part of
// the module that the page has loaded.

/** @typedef {{ receive(request: Uint8Array): void, adoptPart(part: object): void, work(): boolean }} Engine */

/** @type {(Uint8Array | object)[]} */
const waiting = [];
/** @type {Engine | undefined} */
let engine;
let scheduled = false;

// A message to oneself lets requests in between two slices of work, without a timer's delay.
const { port1: turns, port2: nextTurn } = new MessageChannel();

function schedule() {
  if (!scheduled) nextTurn.postMessage(null);
  scheduled = true;
}

turns.onmessage = () => {
  scheduled = false;
  if (!engine) return;
  for (const message of waiting.splice(0)) {
    if (message instanceof Uint8Array) engine.receive(message);
    else engine.adoptPart(message);
  }
  if (engine.work()) schedule();
};

/** @param {{ glue: string, module: WebAssembly.Module }} build */
async function load({ glue, module }) {
  const bindings = await import(glue);
  await bindings.default({ module_or_path: module });
  engine = bindings;
  schedule();
}

self.onmessage = ({ data }) => {
  if ("glue" in data) {
    // A rejected promise would not reach the page's error handler.
    load(data).catch(reportError);
  } else {
    waiting.push(data);
    schedule();
  }
};

export {};
