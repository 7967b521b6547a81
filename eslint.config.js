import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist/", "target/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["web/js/**", "static/**"], languageOptions: { globals: globals.browser } },
  // Tests, their runner and the benchmark run in Node, and hand functions to the page.
  { files: ["tests/**", "bench/**", "scripts/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
