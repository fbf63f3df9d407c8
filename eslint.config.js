import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", "build/", "dist/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  // One idea on a line.
  {
    rules: {
      "one-var": ["error", "never"],
      "no-sequences": ["error", { allowInParentheses: false }],
    },
  },
];
