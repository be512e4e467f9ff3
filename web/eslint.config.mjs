import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

// Names come from users' files, so nothing may be parsed as markup.
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }));

export default typescript.config(
  { ignores: ["dist"] },
  js.configs.recommended,
  { files: ["src/**/*.ts"], extends: [typescript.configs.strict] },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
  { files: ["test/**/*.mjs"], languageOptions: { globals: globals.browser } },
  { rules: { eqeqeq: ["error", "always", { null: "ignore" }], "no-restricted-properties": ["error", ...markup] } },
);
