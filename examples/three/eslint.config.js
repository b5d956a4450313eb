import js from "@eslint/js";
import globals from "globals";

const message = "Text from a model must not be parsed as markup: set textContent.";
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property, message }));

export default [
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  { rules: { "no-restricted-properties": ["error", ...markup] } },
];
