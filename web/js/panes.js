// The room that each pane has: the edges between them can be dragged, and the drawing is scaled to suit.

const SMALLEST = 0.82;
const LARGEST = 1.3;
/** Room below an enlarged drawing for the line that says how the run ended, in pixels. */
const ENDING = 56;
/** So many threads are too wide for most windows. */
const CROWD = 8;
const NARROWEST_PANE = 200;
const ARROW_STEP = 24;
/** The least that a drawing is scaled to for a room, whose audience cannot scroll. */
const SMALLEST_PRESENTED = 0.6;
/** How much of its stage it may take. The rest is for the line that says how the run ended. */
const PRESENTED_HEIGHT = 0.86;

let isPresenting = false;

/**
 * Shrinks a drawing a little if it then fits. One marked `steady`, which does not grow as it runs,
 * is enlarged to fill spare room.
 */
function fitDrawing() {
  const drawing = document.querySelector(".drawing");
  const stage = drawing?.parentElement;
  if (!(drawing instanceof HTMLElement) || !stage) return;
  if (isPresenting) return fill(drawing, stage, Math.max(1, stage.clientWidth / 640));
  if (shrinkIfCrowded()) return;
  drawing.style.zoom = "1";
  const { clientWidth, clientHeight } = stage;
  const [across, down] = [clientWidth / drawing.offsetWidth, clientHeight / drawing.offsetHeight];
  const steady = drawing.querySelector(".steady");
  const spare = steady ? Math.min((clientWidth - 48) / steady.clientWidth, (clientHeight - ENDING) / drawing.offsetHeight) : 1;
  const zoom = spare > 1 ? Math.min(spare, LARGEST) : Math.max(SMALLEST, Math.min(1, across, down < SMALLEST ? 1 : down));
  drawing.style.zoom = String(Math.floor(zoom * 50) / 50);
}

/** Measuring takes a layout, which is left to the frame so that it does not lengthen a keystroke's task. */
export function fitBeforePaint() {
  if (!shrinkIfCrowded()) requestAnimationFrame(fitDrawing);
}

/** Gives a drawing of many threads its smallest size unmeasured, since each size tried is a slow layout. */
function shrinkIfCrowded() {
  const drawing = document.querySelector(".drawing");
  if (isPresenting || !(drawing instanceof HTMLElement) || drawing.querySelectorAll(".column").length < CROWD) return false;
  drawing.style.zoom = String(SMALLEST);
  return true;
}

/**
 * Makes a drawing as large as its stage allows.
 * @param {HTMLElement} drawing
 * @param {HTMLElement} stage
 * @param {number} most
 */
function fill(drawing, stage, most) {
  // Some drawings wrap to suit their room, so each size has to be tried.
  for (let zoom = most; zoom >= SMALLEST_PRESENTED; zoom *= 0.96) {
    drawing.style.zoom = String(zoom);
    if (stage.scrollWidth <= stage.clientWidth && drawing.getBoundingClientRect().height <= PRESENTED_HEIGHT * stage.clientHeight) return;
  }
}

/** From step to step a presented drawing only ever shrinks, so that it does not pulse. */
export function refitGrownDrawing() {
  const drawing = document.querySelector(".drawing");
  const stage = drawing?.parentElement;
  if (!(drawing instanceof HTMLElement) || !stage) return;
  if (stage.scrollHeight > stage.clientHeight || stage.scrollWidth > stage.clientWidth) fill(drawing, stage, Number(drawing.style.zoom));
}

/**
 * The bar has just been replaced, so the focus needs a new place.
 * @param {boolean} presenting
 */
export function setPresenting(presenting) {
  if (presenting === isPresenting) return;
  isPresenting = presenting;
  if (!presenting && document.fullscreenElement) document.exitFullscreen();
  /** @type {HTMLElement | null} */ (document.querySelector(presenting ? ".drawing" : ".present-button"))?.focus();
  fitDrawing();
}

/**
 * Lets an edge resize the pane that it belongs to, by mouse or by arrow key.
 * @param {HTMLElement} edge
 */
function makeDraggable(edge) {
  const pane = /** @type {HTMLElement} */ (edge.parentElement);
  const direction = edge.classList.contains("right") ? 1 : -1;
  const property = `--${pane.className}-width`;
  const announce = () => edge.setAttribute("aria-valuenow", String(Math.round((100 * pane.offsetWidth) / innerWidth)));
  /** @param {number} pixels */
  function move(pixels) {
    const width = Math.max(NARROWEST_PANE, pane.offsetWidth + direction * pixels);
    document.documentElement.style.setProperty(property, `min(${width}px, 45vw)`);
    announce();
  }
  edge.onpointerdown = (event) => {
    event.preventDefault();
    edge.setPointerCapture(event.pointerId);
  };
  edge.onpointermove = ({ pointerId, clientX }) => {
    if (edge.hasPointerCapture(pointerId)) move(clientX - edge.getBoundingClientRect().x - edge.offsetWidth / 2);
  };
  edge.ondblclick = () => document.documentElement.style.removeProperty(property);
  edge.onfocus = announce;
  edge.onkeydown = (event) => {
    if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
    event.preventDefault();
    move(event.key === "ArrowLeft" ? -ARROW_STEP : ARROW_STEP);
  };
}

export function watchPanes() {
  for (const edge of document.querySelectorAll(".pane-edge")) makeDraggable(/** @type {HTMLElement} */ (edge));
  const machine = document.querySelector(".machine");
  let width = 0;
  // In one column the pane's height follows the drawing's, so a change of height alone is the window's to report.
  const observer = new ResizeObserver(([{ contentRect }]) => {
    if (width !== contentRect.width) fitBeforePaint();
    width = contentRect.width;
  });
  if (machine) observer.observe(machine);
  addEventListener("resize", fitDrawing);
}
