// Keeps the site for use without a network.
//
// Every file of a build but index.html is in a folder named by a hash of the build, so a page can
// only ever ask for its own build's files. Each build has a cache, named by that folder's address.
// offline.js deletes the old ones. scripts/seal-site fills in the two lines below.

const BUILD = "@BUILD@";
const FILES = "@FILES@".split(" ");

/** How long a slow network may keep a stored page waiting, in milliseconds. */
const PATIENCE = 2500;

/**
 * What is used here of a service worker's scope. TypeScript's own description clashes with the page's.
 * @typedef {{ request: Request, waitUntil(work: Promise<void>): void, respondWith(answer: Promise<Response>): void }} Occasion
 * @typedef {object} Scope
 * @property {() => Promise<void>} skipWaiting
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
  await cache.put(site, page);
  await worker.skipWaiting();
}

/**
 * The newest page that there is: the network's, or else this build's.
 * @param {Request} request
 */
async function page(request) {
  const fresh = fetch(request, { cache: "no-cache" });
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  const answer = await Promise.race([fresh.catch(() => {}), late]);
  if (answer instanceof Response && answer.status < 400) return answer;
  return (await caches.match(site, { cacheName: folder.href, ignoreVary: true })) ?? fresh;
}

/**
 * @param {Request} request
 * @param {string} build the one that it belongs to, which an open page may keep after ours has come
 */
async function file(request, build) {
  return (await caches.match(request, { cacheName: new URL(build, site).href, ignoreVary: true })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (!request.url.startsWith(site.href)) return;
  const path = new URL(request.url).pathname.slice(site.pathname.length);
  const build = path.match(/^[0-9a-f]{16}\//)?.[0];
  if (build) event.respondWith(file(request, build));
  else if (request.mode === "navigate" && ["", "index.html"].includes(path)) event.respondWith(page(request));
});
