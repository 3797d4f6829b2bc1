import js from "@eslint/js";
import globals from "globals";

const MARKUP_SINKS = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTML"];

export default [
  { ignores: ["static/dist/"] },
  js.configs.recommended,
  { files: ["static/build/**"], languageOptions: { globals: globals.node } },
  { files: ["tests/js/**"], languageOptions: { globals: { ...globals.node, location: "readonly" } } },
  {
    files: ["static/js/**"],
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: ["error", "smart"],
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...MARKUP_SINKS.map((property) => ({ property, message: "Data is text: use lib/dom.js." })),
      ],
    },
  },
];
