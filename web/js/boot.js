// Starts the page. Trunk writes the hashed names of this build's files on the script's tag.

const { glue = "", wasm = "" } = document.getElementById("boot")?.dataset ?? {};
const notice = document.getElementById("loading");

try {
  const { default: start } = await import(new URL(glue, document.baseURI).href);
  await start({ module_or_path: new URL(wasm, document.baseURI) });
  notice?.remove();
} catch (error) {
  notice?.replaceChildren(`Fencepost could not start: ${error}. Reloading the page may help.`);
}

export {};
