// A link as a QR code. It is bundled with its library, and fetched when Share first opens.

import { generate } from "lean-qr";
import { element, fill } from "./guide/dom.js";

/** @param {string} link */
function picture(link) {
  try {
    return generate(link).toDataURL({ on: [0, 0, 0], off: [255, 255, 255], pad: 4, scale: 4 });
  } catch {
    return undefined;
  }
}

/**
 * @param {Element} place
 * @param {string} link
 */
export function show(place, link) {
  const src = picture(link);
  if (!src) return fill(place, element("p", { className: "soft" }, "This link is too long for a QR code."));
  const words = element("span", {}, "Enlarge");
  const toggle = element("button", {}, element("img", { src, alt: "QR code of the link" }), words);
  toggle.onclick = () => (words.textContent = toggle.classList.toggle("large") ? "Shrink" : "Enlarge");
  fill(place, toggle);
}
