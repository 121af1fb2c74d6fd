import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    // Dash serves these as plain scripts. They share one name, which assets/page.js defines.
    files: ["assets/**/*.js"],
    languageOptions: { sourceType: "script", globals: { ...globals.browser, page: "readonly" } },
    rules: {
      eqeqeq: "error",
      "no-implicit-globals": "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      strict: ["error", "function"],
    },
  },
];
