// `make lint-js` installs the linter outside the source tree, and names that folder in NODE_PATH.
// Only `require` looks there.
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const js = require("@eslint/js");
const globals = require("globals");

export default [
  { ignores: ["target/", "data/"] },
  js.configs.recommended,
  {
    files: ["src/**/*.js", "crates/**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property, message: "Corpus text must stay text." })),
      ],
    },
  },
  { files: ["crates/service/src/report/*.js"], languageOptions: { sourceType: "script" } },
];
