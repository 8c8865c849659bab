// Importing one of Node's modules runs all its lazy getters: node:http then loads fetch, and node:util worker threads.
// In a bundle, each stands behind a module that takes only what is used.
import { builtinModules } from "node:module";
import type { Plugin } from "esbuild";

/** Slow to load, and needed by few runs. They load when one of their functions is called. */
const ON_FIRST_CALL = ["crypto", "fs/promises", "os", "tty", "zlib"];

function standIn(name: string): string {
  const module = process.getBuiltinModule(name) as Record<string, unknown>;
  const load = `process.getBuiltinModule("${name}")`;
  const exportOf = (key: string): string =>
    ON_FIRST_CALL.includes(name) && /^[a-z]/.test(key) && typeof module[key] === "function"
      ? `(...args) => ${load}.${key}(...args)`
      : `/* @__PURE__ */ (() => ${load}.${key})()`;
  const keys = Object.keys(module).filter((key) => /^[a-z]\w*$/i.test(key));
  return [
    ...keys.map((key) => `const _${key} = ${exportOf(key)}; export { _${key} as ${key} };`),
    `export default /* @__PURE__ */ (() => ${load})();`,
  ].join("\n");
}

/** The whole module, for commander, which asks for child_process at once, and for the SDK's `import("node:http")`. */
function wholeStandIn(name: string): string {
  const load = `process.getBuiltinModule("${name}")`;
  return `module.exports = ${name === "child_process" ? `new Proxy({}, { get: (_, key) => ${load}[key] })` : load};`;
}

export const lazyBuiltins: Plugin = {
  name: "lazy-builtins",
  setup(plugin) {
    plugin.onResolve({ filter: new RegExp(`^(node:)?(${builtinModules.join("|")})$`) }, ({ path, kind }) => {
      const name = path.replace(/^node:/, "");
      if (kind === "import-statement") return { path: name, namespace: "by-name" };
      return name === "child_process" || name === "http" ? { path: name, namespace: "whole" } : undefined;
    });
    plugin.onLoad({ filter: /./, namespace: "by-name" }, ({ path }) => ({ contents: standIn(path) }));
    plugin.onLoad({ filter: /./, namespace: "whole" }, ({ path }) => ({ contents: wholeStandIn(path) }));
  },
};
