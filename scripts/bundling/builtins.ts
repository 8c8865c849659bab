// Importing one of Node's modules runs all its lazy getters: node:http then loads fetch, and node:util worker threads.
// In a bundle, each stands behind a module that takes only what is used.
import { builtinModules } from "node:module";
import type { Plugin } from "esbuild";

/** Slow to load, and needed by few runs. They load when one of their functions is called. */
const ON_FIRST_CALL = ["child_process", "crypto", "os", "tty", "zlib"];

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

/** commander asks for it at once, for commands in other programs. */
const UNUSED_CHILD_PROCESS = `module.exports = new Proxy({}, { get: (_, key) => process.getBuiltinModule("child_process")[key] });`;

export const lazyBuiltins: Plugin = {
  name: "lazy-builtins",
  setup(plugin) {
    plugin.onResolve({ filter: new RegExp(`^(node:)?(${builtinModules.join("|")})$`) }, ({ path, kind }) => {
      const name = path.replace(/^node:/, "");
      if (kind === "import-statement") return { path: name, namespace: "imported" };
      return kind === "require-call" && name === "child_process" ? { path: name, namespace: "required" } : undefined;
    });
    plugin.onLoad({ filter: /./, namespace: "imported" }, ({ path }) => ({ contents: standIn(path) }));
    plugin.onLoad({ filter: /./, namespace: "required" }, () => ({ contents: UNUSED_CHILD_PROCESS }));
  },
};
