// An exercise's controls. The engine sets the task and marks the answer: see web/src/teaching/judge.

import { badge, button, element, fill, revealMachine, sentence } from "./dom.js";
import { EXERCISES } from "./library.js";
import { isKept, markSolved } from "./progress.js";

/**
 * @typedef {object} Judgement
 * @property {"open" | "right" | "wrong" | "unfit"} mark
 * @property {string} task
 * @property {string} reason
 * @property {{ label: string, shows?: "run" | "program" }[]} evidence
 *
 * @typedef {object} Exercise
 * @property {string} kind
 * @property {string} name what its lesson calls it
 * @property {string} caption
 * @property {string} original the program as it was set
 * @property {string} source the program now
 * @property {string} model
 * @property {number} steps how many are on the timeline
 * @property {Judgement} [judgement] absent while the engine works
 *
 * @typedef {import("./index.js").View & { exercise: Exercise }} View
 */

const HEADLINES = { right: "Right.", wrong: "Not yet.", unfit: "This exercise cannot be marked.", open: "" };

export class ExercisePane {
  #task = element("p", { className: "task-line" }, "Setting the exercise…");
  #choices = element("ul", { className: "choices", ariaLabel: "Final states" });
  #feedback = element("div", { role: "status", tabIndex: -1 });
  #checkButton = button("Check", "primary", () => this.#check());
  /** What the feedback now says, so that a screen reader hears it once. */
  #said = "";
  /** @type {string | undefined} the program when Check was pressed */
  #checked;
  /** Whether what is on the machine came from the engine, which earns no credit. */
  #isHelped = false;
  #view;

  /** @param {View} view */
  constructor(view) {
    this.#view = view;
    const { kind, caption, model } = view.exercise;
    const leave = view.lesson ? "Back to the lesson" : "Leave the exercise";
    this.element = element(
      "article",
      { className: "exercise" },
      element("h2", { tabIndex: -1 }, EXERCISES[kind], " ", element("span", { className: "soft" }, `on ${model}`)),
      caption && element("p", { className: "caption" }, caption),
      this.#task,
      this.#choices,
      this.#feedback,
      element(
        "div",
        { className: "actions" },
        kind !== "reach" && this.#checkButton,
        button("Start again", "", () => this.#restart()),
        button(leave, "quiet", () => this.#view.act("leave", 0)),
      ),
    );
  }

  /** @param {View} view */
  update(view) {
    this.#view = view;
    const { kind, source, original, steps, judgement } = view.exercise;
    if (kind === "reach" ? steps === 0 : source === original) this.#isHelped = false;
    this.element.ariaBusy = String(!judgement);
    this.#checkButton.ariaDisabled = String(kind === "predict" && this.#checked !== undefined);
    if (!judgement) return this.#say("open", "");
    fill(this.#task, ...sentence(judgement.task));
    if (judgement.mark === "unfit") return this.#say("unfit", judgement.reason);
    if (kind === "predict") return this.#predict(judgement);
    if (kind === "fence" && this.#checked !== source) return this.#say("open", "");
    if (judgement.mark === "right" && this.#isHelped) return this.#say("open", "That is the engine's answer. Start again to give your own.");
    this.#say(judgement.mark, judgement.reason, judgement.evidence[0]?.label);
  }

  #check() {
    this.#checked = this.#view.exercise.source;
    this.update(this.#view);
  }

  #restart() {
    this.#checked = undefined;
    this.#choices.replaceChildren();
    this.#view.act("restart", 0);
  }

  /** @param {number} index */
  #show(index) {
    const { kind, judgement } = this.#view.exercise;
    this.#isHelped ||= kind === "reach" || judgement?.evidence[index]?.shows === "program";
    this.#view.act("show", index);
    revealMachine();
  }

  /** @param {Judgement} judgement */
  #predict({ evidence }) {
    if (this.#choices.childElementCount === 0) {
      const choice = (/** @type {string} */ label) => element("label", {}, element("input", { type: "checkbox" }), element("code", {}, label));
      fill(this.#choices, ...evidence.map(({ label }) => element("li", {}, choice(label))));
    }
    if (this.#checked === undefined) return this.#say("open", "");
    const boxes = [...this.#choices.querySelectorAll("input")];
    boxes.forEach((box, index) => box.disabled || this.#reveal(box, Boolean(evidence[index].shows), index));
    const missed = evidence.findIndex(({ shows }, index) => shows && !boxes[index].checked);
    const extra = evidence.findIndex(({ shows }, index) => !shows && boxes[index].checked);
    const faults = [
      missed >= 0 && `You left out \`${evidence[missed].label}\`, and a run ends in it.`,
      extra >= 0 && `No run ends in \`${evidence[extra].label}\`: the search tried them all.`,
    ].filter(Boolean);
    if (faults.length === 0) this.#say("right", "Those are all the final states, and there are no others.");
    else this.#say("wrong", faults.join(" "), missed >= 0 ? "Show that run" : undefined, missed);
  }

  /**
   * @param {HTMLInputElement} box
   * @param {boolean} exists
   * @param {number} index
   */
  #reveal(box, exists, index) {
    box.disabled = true;
    const isRight = box.checked === exists;
    const words = exists ? (isRight ? "can happen" : "you missed it") : "cannot happen";
    box.closest("li")?.append(badge(words, isRight ? (exists ? "good" : "") : "bad"), exists ? button("Show", "quiet small", () => this.#show(index)) : "");
  }

  /**
   * @param {Judgement["mark"]} mark
   * @param {string} reason
   * @param {string} [offer] the words on a button that shows evidence
   */
  #say(mark, reason, offer, index = 0) {
    if (this.#said === mark + reason) return;
    this.#said = mark + reason;
    const { lesson, exercise } = this.#view;
    if (mark === "right" && lesson && exercise.name) markSolved(lesson, exercise.name);
    if (this.#feedback.contains(document.activeElement)) this.#feedback.focus({ preventScroll: true });
    this.#feedback.className = reason ? `feedback ${mark}` : "";
    fill(
      this.#feedback,
      reason && element("p", {}, element("b", {}, HEADLINES[mark]), " ", ...sentence(reason)),
      offer && button(offer, "small", () => this.#show(index)),
      mark === "right" && !isKept() && element("p", { className: "soft" }, "This browser is not keeping your progress."),
    );
    if (mark === "right" || mark === "wrong") this.#feedback.scrollIntoView({ block: "nearest" });
  }
}
