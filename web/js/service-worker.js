// Keeps the site for use without a network.
//
// Every file of a build but index.html is in a folder named by a hash of the build, so a page can
// only ever ask for its own build's files. Each build has a cache, named by that folder's address.
// offline.js deletes the old ones. scripts/seal-site fills in the two lines below.

const BUILD = "@BUILD@";
const FILES = "@FILES@".split(" ");

/** How long a slow network may keep a stored page waiting, in milliseconds. */
const PATIENCE = 2500;
/** A proxy's ways of saying that it cannot reach the site. */
const UNREACHABLE = [502, 503, 504];
/** A server's ways of saying that the site is not there. */
const GONE = [404, 410];

/**
 * What is used here of a service worker's scope. TypeScript's own description clashes with the page's.
 * @typedef {{ request: Request, waitUntil(work: Promise<void>): void, respondWith(answer: Promise<Response>): void }} Occasion
 * @typedef {object} Scope
 * @property {() => Promise<void>} skipWaiting
 * @property {{ unregister(): Promise<boolean> }} registration
 * @property {{ claim(): Promise<void> }} clients
 * @property {(name: string, listener: (event: Occasion) => void) => void} addEventListener
 */
const worker = /** @type {Scope} */ (/** @type {unknown} */ (self));
const site = new URL(".", location.href);
const folder = new URL(`${BUILD}/`, site);

/** Stores the whole build or none of it. After a failure the browser tries again at the next visit. */
async function install() {
  const page = await fetch(site, { cache: "no-cache" });
  if (!page.ok || !(await page.clone().text()).includes(BUILD)) throw new Error("the site is between two releases");
  // A release that is rolled back must become the newest cache again.
  await caches.delete(folder.href);
  const cache = await caches.open(folder.href);
  await cache.addAll(FILES.map((file) => new URL(file, folder).href));
  // A copy, because a browser will not open a page from a response that came by a redirect.
  await cache.put(site, new Response(await page.blob(), { headers: page.headers }));
  await worker.skipWaiting();
}

/**
 * Leaves this address to whatever is served there now, if that is not Fencepost.
 * @param {Response} answer the network's, for the page
 */
async function retireIfReplaced(answer) {
  const isReplaced = answer.ok ? !(await answer.text()).includes("<title>Fencepost</title>") : GONE.includes(answer.status);
  if (!isReplaced) return;
  await worker.registration.unregister();
  // A page that is still open holds the lock, and may yet need its files.
  await navigator.locks.request(folder.href, { ifAvailable: true }, (lock) => lock && caches.delete(folder.href));
}

/**
 * Whatever the server answers, or this build's page if it cannot be reached.
 * @param {Occasion} event
 */
async function page(event) {
  const fresh = fetch(event.request, { cache: "no-cache" });
  event.waitUntil(fresh.then((answer) => retireIfReplaced(answer.clone())).catch(() => {}));
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  const answer = await Promise.race([fresh.catch(() => {}), late]);
  if (answer instanceof Response && !UNREACHABLE.includes(answer.status)) return answer;
  return (await caches.match(site, { cacheName: folder.href, ignoreVary: true })) ?? fresh;
}

/**
 * @param {Request} request
 * @param {string} build the one that it belongs to, which an open page may keep after ours has come
 */
async function file(request, build) {
  return (await caches.match(request, { cacheName: new URL(build, site).href, ignoreVary: true, ignoreSearch: true })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (!request.url.startsWith(site.href)) return;
  const path = new URL(request.url).pathname.slice(site.pathname.length);
  const build = path.match(/^[0-9a-f]{16}\//)?.[0];
  if (build) event.respondWith(file(request, build));
  else if (request.mode === "navigate" && ["", "index.html"].includes(path)) event.respondWith(page(event));
});
