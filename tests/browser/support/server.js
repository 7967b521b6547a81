// Serves the built site from a sub-path on loopback, as a static host would.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";

export const DIST = new URL("../../../dist/", import.meta.url);

const SUB_PATH = "/course/fencepost/";
/** @type {Record<string, string>} */
const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".json": "application/json",
  ".md": "text/markdown",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/**
 * @param {() => URL} folder gives the site to serve, which may change from one request to the next
 * @param {(path: string) => { status: number, headers?: Record<string, string>, body?: string } | void} override
 *   answers in the site's place, where it gives anything
 */
export async function serve(folder = () => DIST, override = () => {}) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "", "http://127.0.0.1");
    const answer = override(pathname.slice(SUB_PATH.length));
    if (answer) return response.writeHead(answer.status, { "content-type": "text/html", ...answer.headers }).end(answer.body);
    const name = pathname.slice(SUB_PATH.length) || "index.html";
    const file = new URL(`./${name}`, folder());
    const body = pathname.startsWith(SUB_PATH) && (await readFile(file).catch(() => null));
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" });
    response.end(body || "not found");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { url: `http://127.0.0.1:${port}${SUB_PATH}`, close };
}
