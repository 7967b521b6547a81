// A lesson's Markdown as an article, whose programs and claims open on the machine beside it.

import { Parser } from "marked";
import { badge, element, revealMachine } from "./dom.js";
import { EXERCISES, blockOf, entries, fragment, read } from "./library.js";
import { solvedIn } from "./progress.js";

/** @typedef {import("./library.js").Block} Block */
/** @typedef {{ lesson: string, source: string, models: Record<string, string> }} Place what the text so far has set up */

/**
 * A link to the latest program.
 * @param {Place} place
 * @param {Record<string, string>} fields
 */
function address({ lesson, source, models }, fields) {
  const model = models[fields.model] ?? fields.model;
  return fragment({ lesson, ...fields, ...(model && { model }), ...(!fields.example && { source }) });
}

/**
 * A native program with its threads side by side, or machine code as it is.
 * @param {string} source
 */
function listing(source) {
  const threads = [...source.matchAll(/^thread (\w+) \{\n([^]*?)^\}/gm)];
  if (threads.length === 0) return element("pre", { tabIndex: 0 }, source.slice(source.indexOf("{")).trimEnd());
  const column = (/** @type {string[]} */ [, name, code], /** @type {number} */ index) =>
    element("div", { className: `thread-${index}` }, element("b", {}, name), element("pre", {}, code.replace(/^ {2}/gm, "").trimEnd()));
  const rest = source.match(/^(init|exists|forbidden|forall) .*/gm) ?? [];
  return element("div", {}, element("div", { className: "threads" }, ...threads.map(column)), ...rest.map((line) => element("pre", { className: "soft" }, line)));
}

/**
 * @param {Block} block
 * @param {Place} place
 */
function liveProgram({ settings, text }, place) {
  const claim = (/** @type {string[]} */ [verdict, models]) => {
    const links = models.split(",").map((model) => {
      const link = element("a", { className: "button small", href: address(place, { model }), ariaLabel: `${verdict} on ${model}` }, model);
      Object.assign(link.dataset, { model, source: text });
      return link;
    });
    return element("span", { className: "actions" }, element("span", { className: "soft" }, `${verdict} on`), ...links);
  };
  return element("figure", { className: "card" }, listing(text), element("figcaption", {}, ...Object.entries(settings).map(claim)));
}

/**
 * @param {Block} block
 * @param {Place} place
 */
function exerciseCard({ kind, settings: { task, model }, text }, place) {
  const start = element("a", { className: "button small primary", href: address({ ...place, source: text }, { exercise: kind, task, model }) }, "Start");
  start.ariaLabel = `Start: ${EXERCISES[kind]}`;
  const head = element("figcaption", {}, element("b", {}, EXERCISES[kind]), badge(model), badge("solved", "good"), start);
  const card = element("figure", { className: "card task" }, head, listing(text));
  card.dataset.task = task;
  return card;
}

/**
 * Only our own files come this way, so their markup is trusted.
 * @param {import("marked").Token} token
 * @param {Place} place
 */
function prose(token, place) {
  const shifted = token.type === "heading" ? { ...token, depth: token.depth + 1 } : token;
  const { content } = element("template", { innerHTML: Parser.parse([shifted]) });
  for (const link of content.querySelectorAll("a")) {
    const target = link.getAttribute("href") ?? "";
    const fields = Object.fromEntries(target.slice(1).split("&").map((field) => field.split("=")));
    if (target.startsWith("#")) link.href = address(place, fields);
    // A title is a claim for the tests to check.
    link.removeAttribute("title");
  }
  return content;
}

/**
 * @param {import("marked").Token} token
 * @param {Place} place
 */
function part(token, place) {
  const block = blockOf(token);
  if (block?.kind === "live") {
    place.source = block.text;
    return liveProgram(block, place);
  }
  if (block?.kind === "toml") place.models[block.text.match(/^name = "(.*)"/)?.[1] ?? ""] = block.text;
  return block && block.kind in EXERCISES ? exerciseCard(block, place) : prose(token, place);
}

/** @param {string} lesson */
export async function article(lesson) {
  const place = { lesson, source: "", models: {} };
  const all = await entries();
  const number = all.findIndex(({ name }) => name === lesson) + 1;
  const next = all[number];
  const made = element(
    "article",
    { className: "prose" },
    element("p", { className: "heading" }, `Lesson ${number} of ${all.length}`),
    ...(await read(lesson)).map((token) => part(token, place)),
    next && element("a", { className: "button next", href: fragment({ lesson: next.name }) }, `Next: ${next.title}`),
  );
  made.querySelector("h2")?.setAttribute("tabindex", "-1");
  made.addEventListener("click", ({ target }) => {
    if (target instanceof Element && target.closest("a:not(.next, .primary)")) revealMachine();
  });
  return made;
}

/**
 * Marks the program that is on the machine, and the exercises that are solved.
 * @param {HTMLElement} made
 * @param {import("./index.js").View} view
 */
export function refresh(made, { lesson, source, model }) {
  for (const link of made.querySelectorAll("a")) {
    link.ariaCurrent = link.dataset.source === source && link.dataset.model === model ? "true" : null;
  }
  const solved = solvedIn(lesson ?? "");
  for (const card of made.querySelectorAll("figure")) card.classList.toggle("solved", solved.includes(card.dataset.task));
}
