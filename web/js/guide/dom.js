// Building the pane's elements. A string is always text here, and never markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, unknown>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  fill(made, ...children);
  return made;
}

/**
 * @param {Element} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/**
 * @param {string} label
 * @param {string} style
 * @param {() => void} onclick
 */
export function button(label, style, onclick) {
  return element("button", { className: `button ${style}`, onclick }, label);
}

/**
 * @param {string} text
 * @param {string} tone
 */
export function badge(text, tone = "") {
  return element("span", { className: `badge ${tone}` }, text);
}

/**
 * One of the engine's sentences, which have code between backticks.
 * @param {string} text
 */
export function sentence(text) {
  return text.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));
}

/** Scrolls to the machine, where the page is one column. */
export function revealMachine() {
  document.querySelector(".machine")?.scrollIntoView({ block: "nearest" });
}
