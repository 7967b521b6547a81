// Tells a browser that is too old so. It is a classic script in old syntax, so that such a browser can
// run it. docs/page.md names the same versions.

(function () {
  // The newest features that the styles rely on. Whatever has them has all that the scripts use.
  const needs = ["selector(&)", "selector(:has(a))", "(grid-template-rows: subgrid)", "(color: color-mix(in srgb, red, blue))"];
  const hasStyles = typeof CSS === "object" && needs.every(function (need) { return CSS.supports(need); });
  if (hasStyles && typeof WebAssembly === "object") return;

  const notice = document.createElement("p");
  notice.className = "outdated";
  notice.setAttribute("role", "alert");
  notice.textContent = hasStyles
    ? "Fencepost needs WebAssembly, which is turned off in this browser."
    : "This browser is too old to show Fencepost properly. It needs Chrome or Edge 117, Firefox 121, Safari 16.5, or later.";
  document.body.insertBefore(notice, document.body.firstChild);
})();
