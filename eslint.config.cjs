// tests/interop/run installs these, and runs it.
const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  js.configs.recommended,
  { files: ["bridge/http/page/*.js"], languageOptions: { globals: globals.browser } },
  { rules: { eqeqeq: ["error", "always", { null: "ignore" }], "prefer-const": "error", "no-shadow": "error" } },
];
