// Which exercises have been solved. It is kept in the browser as
//   {"version": 1, "solved": {"LESSON": ["EXERCISE", …]}}
// and what a later version adds to that is left as it is.

const KEY = "fencepost.progress";
const VERSION = 1;

/** @typedef {{ version: number, solved: Record<string, unknown> }} Progress */

/**
 * Progress that could not be stored, which lasts for this visit.
 * @type {Progress | undefined}
 */
let unsaved;

/** @returns {Partial<Progress>} */
function stored() {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? "{}") ?? {};
  } catch {
    return {};
  }
}

/** @returns {Progress} */
function load() {
  const progress = unsaved ?? stored();
  const isReadable = progress.version === VERSION && progress.solved?.constructor === Object;
  return isReadable ? /** @type {Progress} */ (progress) : { version: VERSION, solved: {} };
}

/** @param {Progress} progress */
function save(progress) {
  unsaved = progress;
  // A newer release's progress is not ours to overwrite.
  if (Number(stored().version) > VERSION) return;
  try {
    localStorage.setItem(KEY, JSON.stringify(progress));
    unsaved = undefined;
  } catch {
    // Storage is full or forbidden, and `isKept` says so.
  }
}

/**
 * @param {string} lesson
 * @returns {unknown[]}
 */
export function solvedIn(lesson) {
  const names = load().solved[lesson];
  return Array.isArray(names) ? names : [];
}

/**
 * @param {string} lesson
 * @param {string} exercise
 */
export function markSolved(lesson, exercise) {
  const progress = load();
  const names = solvedIn(lesson);
  if (!names.includes(exercise)) save({ ...progress, solved: { ...progress.solved, [lesson]: [...names, exercise] } });
}

export function forget() {
  save({ version: VERSION, solved: {} });
}

/** Whether progress will still be there after a reload. */
export function isKept() {
  return unsaved === undefined;
}
