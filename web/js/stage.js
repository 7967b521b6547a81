// What happens around a step: values travel, and the keyboard's focus stays in the drawing.
//
// An element with `data-token="place#thing"` can move; web/src/drawings/shared/token.rs writes them.
// After a step it glides from where it was. One that is new in its place comes from another place
// that held the same thing, or else from the token that its `data-origin` names, or else fades in.

/** @typedef {{ x: number, y: number }} Point */

const TIMING = { duration: 420, easing: "cubic-bezier(0.3, 0, 0.2, 1)" };
const MOST_TOKENS = 400;

/** @type {Map<string, Point>} */
let before = new Map();
/** @type {Point | undefined} */
let focusedAt;

const stage = () => document.querySelector(".drawing");

/**
 * An element's centre within the drawing, so that scrolling is not taken for movement.
 * @param {Element} element
 * @returns {Point}
 */
function centre(element) {
  const box = element.getBoundingClientRect();
  const origin = stage()?.getBoundingClientRect() ?? { x: 0, y: 0 };
  return { x: box.x + box.width / 2 - origin.x, y: box.y + box.height / 2 - origin.y };
}

/** @returns {[Element, string, Point][]} */
function tokens() {
  const found = [...(stage()?.querySelectorAll("[data-token]") ?? [])];
  if (found.length > MOST_TOKENS) return [];
  return found.map((element) => [element, element.getAttribute("data-token") ?? "", centre(element)]);
}

/** Notes where everything stands, just before the drawing changes. */
export function beforeStep() {
  before = new Map(tokens().map(([, token, at]) => [token, at]));
  const focused = document.activeElement;
  focusedAt = focused && stage()?.contains(focused) ? centre(focused) : undefined;
}

/**
 * Plays the change, once the drawing shows it.
 * @param {boolean} forwards
 */
export function afterStep(forwards) {
  followThreads();
  if (!matchMedia("(prefers-reduced-motion: reduce)").matches && before.size > 0) travel(forwards);
  if (focusedAt && !stage()?.contains(document.activeElement)) refocus(focusedAt);
  before = new Map();
  focusedAt = undefined;
}

/**
 * @param {Point} a
 * @param {Point} b
 */
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** Scrolls each long listing to the line where its thread is, if that is out of sight. */
function followThreads() {
  for (const line of stage()?.querySelectorAll(".long li:is(.next, .faulted)") ?? []) {
    const list = line.parentElement;
    if (!(line instanceof HTMLElement) || !list) continue;
    const isHidden = line.offsetTop < list.scrollTop || line.offsetTop + line.offsetHeight > list.scrollTop + list.clientHeight;
    if (isHidden) list.scrollTop = line.offsetTop - list.clientHeight / 3;
  }
}

/** @param {boolean} forwards */
function travel(forwards) {
  for (const element of stage()?.querySelectorAll("[data-token]") ?? []) {
    for (const animation of element.getAnimations()) animation.cancel();
  }
  const now = tokens();
  const remaining = new Set(now.map(([, token]) => token));
  for (const [element, token, at] of now) {
    // A line is only somewhere to come from.
    if (token.startsWith("listing#")) continue;
    const thing = token.slice(token.indexOf("#"));
    const holders = [...before].filter(([other]) => other.endsWith(thing) && !other.startsWith("register"));
    holders.sort(([, a], [, b]) => distance(a, at) - distance(b, at));
    const moved = holders.find(([other]) => !remaining.has(other))?.[1];
    const named = before.get(element.getAttribute("data-from") + thing);
    const copied = holders[0]?.[1] ?? before.get(element.getAttribute("data-origin") ?? "");
    const from = before.get(token) ?? (forwards ? (named ?? moved ?? copied) : moved);
    if (!from) {
      element.animate({ opacity: [0, 1] }, TIMING);
    } else if (distance(from, at) > 2) {
      const zoom = element.currentCSSZoom || 1;
      element.animate({ translate: [`${(from.x - at.x) / zoom}px ${(from.y - at.y) / zoom}px`, "0 0"], zIndex: [5, 5] }, TIMING);
    }
  }
}

/**
 * Gives the focus to the step nearest to the one that has just gone.
 * @param {Point} at
 */
function refocus(at) {
  const steps = [...(stage()?.querySelectorAll('[data-testid="step"]') ?? [])].map((step) => {
    const { x, y } = centre(step);
    // A step of the same thread, which is in the same column, is the likelier next one.
    return { step, away: Math.hypot(3 * (x - at.x), y - at.y) };
  });
  const nearest = steps.sort((a, b) => a.away - b.away)[0]?.step ?? stage();
  if (!(nearest instanceof HTMLElement || nearest instanceof SVGElement)) return;
  nearest.focus({ preventScroll: true });
  // The keyboard's ring must be seen, but nothing may slide away from under a pointer.
  if (nearest !== stage() && nearest.matches(":focus-visible")) nearest.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** Scrolls to the machine, where the page is one column and the machine is out of sight. */
export function revealMachine() {
  document.querySelector(".machine")?.scrollIntoView({ block: "nearest" });
}
