// Starts the page. Trunk writes the hashed names of this build's files on the script's tag.

const { glue = "", wasm = "" } = document.getElementById("boot")?.dataset ?? {};
const notice = document.getElementById("loading");

// After a panic nothing in the module can be trusted to say so.
addEventListener("error", ({ error }) => {
  if (!(error instanceof WebAssembly.RuntimeError)) return;
  const text = "Fencepost has hit a fault of its own. Your program is still in the editor: copy it, then reload the page.";
  document.querySelector(".notices")?.replaceChildren(Object.assign(document.createElement("p"), { className: "notice", textContent: text }));
});

try {
  const { default: start } = await import(new URL(glue, document.baseURI).href);
  await start({ module_or_path: new URL(wasm, document.baseURI) });
  notice?.remove();
} catch (error) {
  const again = Object.assign(document.createElement("button"), { className: "button", textContent: "Try again", onclick: () => location.reload() });
  notice?.replaceChildren(`Fencepost could not start: ${error}. `, again);
}

export {};
