// The pane beside the machine: the list of lessons, a lesson or an exercise. It is bundled with the
// Markdown parser as guide.js, and web/src/teaching/guide.rs tells it of every change.

import { contents } from "./contents.js";
import { button, element, fill } from "./dom.js";
import { ExercisePane } from "./exercise.js";
import { article, refresh } from "./lesson.js";
import { entries } from "./library.js";

/**
 * @typedef {object} View
 * @property {string} [lesson] its name; empty for the list
 * @property {string} source
 * @property {string} model
 * @property {import("./exercise.js").Exercise} [exercise]
 * @property {(command: "show" | "restart" | "leave" | "contents" | "close", evidence: number) => void} act
 */

class Guide {
  #all = button("‹ All lessons", "quiet small", () => this.#view.act("contents", 0));
  #title = element("span", { className: "heading" });
  #edit = button("Edit program", "quiet small edit", () => (this.#edit.ariaPressed = String(this.#edit.ariaPressed !== "true")));
  #close = button("Close", "quiet small", () => {
    this.#view.act("close", 0);
    /** @type {HTMLElement | null} */ (document.querySelector(".lessons-button"))?.focus();
  });
  /** Holds the lesson, and keeps its place while an exercise covers it. */
  #reading = element("div", { className: "page" });
  #working = element("div", { className: "page" });
  /** @type {string | undefined} */
  #lesson;
  /** @type {{ key: string, name: string, pane: ExercisePane } | undefined} */
  #exercise;
  #view;

  /**
   * @param {Element} root
   * @param {View} view
   */
  constructor(root, view) {
    this.#view = view;
    this.#edit.ariaPressed = "false";
    const head = element("div", { className: "pane-head" }, element("div", {}, this.#all, this.#title), element("div", { className: "actions" }, this.#edit, this.#close));
    fill(root, head, element("div", { className: "pages" }, this.#reading, this.#working));
  }

  /** @param {View} view */
  update(view) {
    this.#view = view;
    const { lesson, exercise } = view;
    this.#all.hidden = !lesson;
    this.#title.textContent = lesson ? "" : exercise ? "Exercise" : "Lessons";
    this.#edit.hidden = Boolean(exercise);
    this.#reading.inert = Boolean(exercise);
    if (lesson !== this.#lesson) this.#read(lesson);
    else this.#openFirstProgram();
    this.#work(view);
    refresh(this.#reading, this.#view);
  }

  /** @param {string | undefined} lesson */
  async #read(lesson) {
    this.#lesson = lesson;
    if (lesson === undefined) return fill(this.#reading);
    const made = await page(lesson).catch((error) => {
      const again = button("Try again", "", () => this.#read(lesson));
      return element("article", {}, element("p", { role: "alert" }, `The lessons could not be fetched: ${error.message}.`), again);
    });
    if (lesson !== this.#lesson) return;
    fill(this.#reading, made);
    this.#reading.dataset.lesson = lesson;
    this.#reading.scrollTop = 0;
    announce(made);
    refresh(made, this.#view);
    this.#openFirstProgram();
  }

  /** A link that names only a lesson opens that lesson's first program. */
  #openFirstProgram() {
    const first = this.#reading.querySelector("figure a[data-source]")?.getAttribute("href");
    if (first && location.hash === `#lesson=${this.#reading.dataset.lesson}`) location.replace(first);
  }

  /** @param {View} view */
  #work(view) {
    const { exercise } = view;
    const key = exercise && JSON.stringify([exercise.kind, exercise.name, exercise.caption, exercise.original, exercise.model]);
    const last = this.#exercise;
    if (key !== last?.key) {
      this.#exercise = exercise && key ? { key, name: exercise.name, pane: new ExercisePane({ ...view, exercise }) } : undefined;
      fill(this.#working, this.#exercise?.pane.element);
      const card = [...this.#reading.querySelectorAll("figure")].find(({ dataset }) => dataset.task === last?.name);
      if (exercise) announce(this.#working);
      else card?.querySelector("a")?.focus();
    }
    if (exercise) this.#exercise?.pane.update({ ...view, exercise });
  }
}

/**
 * Puts the focus on a new page's title. In a frame that would take it from the page around.
 * @param {Element} made
 */
function announce(made) {
  if (window === top) made.querySelector("h2")?.focus();
}

/** @param {string} lesson */
async function page(lesson) {
  return (await entries()).some(({ name }) => name === lesson) ? article(lesson) : contents(lesson);
}

// Nothing is drawn before its styles have come, or have failed to.
await new Promise((onload) => {
  document.head.append(element("link", { rel: "stylesheet", href: new URL("guide.css", import.meta.url).href, onload, onerror: onload }));
});

/** @type {WeakMap<Element, Guide>} */
const guides = new WeakMap();

/**
 * @param {Element} root
 * @param {View} view
 */
export function show(root, view) {
  const guide = guides.get(root) ?? new Guide(root, view);
  guides.set(root, guide);
  guide.update(view);
}
