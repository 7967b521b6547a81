// The lessons' files, fetched when they are first wanted. docs/teaching.md describes their form.

import { Lexer } from "marked";

/** @typedef {import("marked").Token} Token */
/** @typedef {{ kind: string, text: string, settings: Record<string, string> }} Block */
/** @typedef {{ name: string, title: string, about: string }} Entry */

/** @type {Record<string, string>} */
export const EXERCISES = {
  predict: "Predict the outcomes",
  reach: "Reach it by hand",
  fence: "Forbid it with the fewest fences",
};

/** @type {Map<string, Token[]>} */
const files = new Map();

/** @param {string} name */
export async function read(name) {
  const known = files.get(name);
  if (known) return known;
  const response = await fetch(new URL(`lessons/${name}.md`, import.meta.url));
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  const tokens = Lexer.lex(await response.text());
  files.set(name, tokens);
  return tokens;
}

/**
 * The lessons in their order.
 * @returns {Promise<Entry[]>}
 */
export async function entries() {
  const text = (await read("README")).map((token) => token.raw).join("");
  return [...text.matchAll(/^\d+\. \[(.+)\]\((.+)\.md\): (.+)$/gm)].map(([, title, name, about]) => ({ name, title, about }));
}

/**
 * A fenced block, whose first line is its kind and then settings: "live allowed=tso,pso".
 * @param {Token} token
 * @returns {Block | undefined}
 */
export function blockOf(token) {
  if (token.type !== "code") return undefined;
  const [kind, ...settings] = String(token.lang ?? "").split(" ");
  return { kind, text: `${token.text}\n`, settings: Object.fromEntries(settings.map((setting) => setting.split("="))) };
}

/**
 * The names of a lesson's exercises.
 * @param {Token[]} tokens
 */
export function exercisesIn(tokens) {
  return tokens.map(blockOf).flatMap((block) => (block && block.kind in EXERCISES ? [block.settings.task] : []));
}

/**
 * A link within the page.
 * @param {Record<string, string>} fields
 */
export function fragment(fields) {
  return `#${Object.entries(fields).map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join("&")}`;
}
