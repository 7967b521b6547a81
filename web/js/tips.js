// One tooltip for every element with `data-tip`, on hover and on focus. It stands outside all that
// scrolls, so nothing clips it.

const GAP = 8;

export function showTips() {
  const tip = Object.assign(document.createElement("div"), { className: "tip", role: "tooltip", hidden: true });
  document.body.append(tip);
  /** @type {Element | null} */
  let owner = null;

  function update() {
    const text = owner?.isConnected ? owner.getAttribute("data-tip") : null;
    tip.hidden = !text;
    if (!owner || !text) return;
    tip.textContent = text;
    const box = owner.getBoundingClientRect();
    const left = Math.min(box.x + (box.width - tip.offsetWidth) / 2, innerWidth - tip.offsetWidth - GAP);
    const above = box.top - tip.offsetHeight - GAP;
    tip.style.translate = `${Math.round(Math.max(GAP, left))}px ${Math.round(above < GAP ? box.bottom + GAP : above)}px`;
  }

  /** @param {EventTarget | null} target */
  function follow(target) {
    owner = target instanceof Element ? target.closest("[data-tip]") : null;
    update();
  }

  addEventListener("pointerover", ({ target }) => follow(target));
  addEventListener("focusin", ({ target }) => target instanceof Element && target.matches(":focus-visible") && follow(target));
  addEventListener("focusout", ({ target }) => target === owner && follow(null));
  addEventListener("keydown", ({ key }) => key === "Escape" && follow(null), true);
  addEventListener("scroll", update, true);
  // A step may change what the tip says, or take its element away.
  new MutationObserver(() => owner && requestAnimationFrame(update)).observe(document.getElementById("app") ?? tip, {
    subtree: true,
    childList: true,
    attributeFilter: ["data-tip"],
  });
}
