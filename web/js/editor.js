// CodeMirror, as a view of text that Rust has already read: it has no grammar of its own here.

import { history, historyKeymap, insertNewlineKeepIndent, isolateHistory, standardKeymap } from "@codemirror/commands";
import { Annotation, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, highlightActiveLineGutter, keymap, lineNumbers, WidgetType } from "@codemirror/view";
import { StyleModule } from "style-mod";

/**
 * A stretch of the text with a CSS class and, if it is a problem, words to put under its line.
 * @typedef {[from: number, to: number, className: string, note: string]} Mark
 */

/** Marks a change that the page made, and so knows about. */
const fromPage = Annotation.define();
/** @type {import("@codemirror/state").StateEffectType<import("@codemirror/view").DecorationSet>} */
const setMarks = StateEffect.define();

const marks = StateField.define({
  create: () => Decoration.none,
  update: (old, change) => change.effects.find((effect) => effect.is(setMarks))?.value ?? old.map(change.changes),
  provide: (field) => EditorView.decorations.from(field),
});

class Note extends WidgetType {
  /**
   * @param {string} text
   * @param {string} className
   */
  constructor(text, className) {
    super();
    this.text = text;
    this.className = className;
  }

  /** @param {Note} other */
  eq(other) {
    return other.text === this.text && other.className === this.className;
  }

  toDOM() {
    return Object.assign(document.createElement("div"), { className: `note ${this.className}`, textContent: this.text });
  }
}

/**
 * Enter keeps the indentation, and adds to it after an opening brace.
 * @param {EditorView} view
 */
function newLine(view) {
  const { head } = view.state.selection.main;
  const opens = view.state.sliceDoc(head - 1, head) === "{";
  insertNewlineKeepIndent(view);
  if (opens) view.dispatch(view.state.replaceSelection("  "), { userEvent: "input" });
  return true;
}

/** A closing brace on a line of its own goes back a level. */
const closingBrace = EditorView.inputHandler.of((view, from, to, text) => {
  const line = view.state.doc.lineAt(from);
  if (text !== "}" || to !== line.to || !/^ {2,}$/.test(line.text)) return false;
  view.dispatch({ changes: { from: from - 2, to, insert: text }, selection: { anchor: from - 1 }, userEvent: "input.type" });
  return true;
});

// In a document CodeMirror adds its styles as an inline element, which the page's policy forbids.
// Shown something with no `head`, such as a shadow root, it has a style sheet adopted instead.
const headless = {
  ownerDocument: document,
  get adoptedStyleSheets() {
    return document.adoptedStyleSheets;
  },
  set adoptedStyleSheets(sheets) {
    document.adoptedStyleSheets = sheets;
  },
};
const { mount } = StyleModule;
StyleModule.mount = (_root, modules) => mount(/** @type {any} */ (headless), modules);

export class Editor {
  /**
   * Takes over from a text box, with its text, selection and focus.
   * @param {HTMLTextAreaElement} box
   * @param {(text: string) => void} onEdit
   */
  constructor(box, onEdit) {
    this.view = new EditorView({
      doc: box.value,
      selection: { anchor: box.selectionStart, head: box.selectionEnd },
      parent: box.nextElementSibling ?? undefined,
      extensions: [
        lineNumbers(),
        highlightActiveLineGutter(),
        history(),
        marks,
        closingBrace,
        keymap.of([{ key: "Enter", run: newLine }, ...standardKeymap, ...historyKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Program", tabindex: "0" }),
        // The page reads a dropped or pasted file itself, whatever its encoding.
        EditorView.domEventHandlers({
          drop: (event) => Boolean(event.dataTransfer?.files.length),
          paste: (event) => Boolean(event.clipboardData?.files.length),
        }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (docChanged && !transactions.some((change) => change.annotation(fromPage))) onEdit(state.doc.toString());
        }),
      ],
    });
    if (document.activeElement === box) this.view.focus();
    box.hidden = true;
  }

  /**
   * Replaces the text, as one change that can be undone.
   * @param {string} text
   */
  setText(text) {
    const { doc } = this.view.state;
    if (doc.toString() === text) return;
    this.view.dispatch({
      changes: { from: 0, to: doc.length, insert: text },
      selection: { anchor: 0 },
      annotations: [fromPage.of(true), isolateHistory.of("full")],
      scrollIntoView: true,
    });
  }

  /**
   * Shows marks, unless the text that they were made for has since changed.
   * @param {string} text
   * @param {Mark[]} list
   */
  setMarks(text, list) {
    const { doc } = this.view.state;
    if (doc.toString() !== text) return;
    const ranges = list.flatMap(([from, to, className, note]) => [
      ...(from < to ? [Decoration.mark({ class: className }).range(from, to)] : []),
      ...(note ? [Decoration.widget({ widget: new Note(note, className), block: true, side: 1 }).range(doc.lineAt(from).to)] : []),
    ]);
    this.view.dispatch({ effects: setMarks.of(Decoration.set(ranges, true)) });
  }
}
