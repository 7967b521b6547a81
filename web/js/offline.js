// The page's side of offline use: it starts the service worker, and clears away older builds.
// service-worker.js says how builds are kept apart.

const folder = new URL(".", import.meta.url);
const site = new URL("..", folder);

/** Deletes each of this site's builds that is older than ours, unless an open page runs on it. */
async function tidy() {
  // The browser lists caches in the order in which they were made.
  const names = (await caches.keys()).filter((name) => name.startsWith(site.href) && new URL("..", name).href === site.href);
  const isStored = await caches.match(site, { cacheName: folder.href });
  for (const name of isStored ? names.slice(0, names.indexOf(folder.href)) : []) {
    await navigator.locks.request(name, { ifAvailable: true }, (lock) => lock && caches.delete(name));
  }
}

async function start() {
  navigator.serviceWorker.addEventListener("controllerchange", tidy);
  await navigator.serviceWorker.register(new URL("service-worker.js", site), { updateViaCache: "none" });
  await tidy();
}

/** Fails where a browser keeps nothing, as over plain HTTP or in a sandboxed frame. */
export async function keepOffline() {
  // The lock is held until this page closes.
  await new Promise((held, refused) => {
    navigator.locks.request(folder.href, { mode: "shared" }, () => new Promise(() => held(null))).catch(refused);
  });
  await start();
}
