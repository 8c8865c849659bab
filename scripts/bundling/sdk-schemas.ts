// Each AWS client has one file of schemas for all its operations. Computed keys make esbuild keep nearly all of them,
// and a cold start then compiles and runs them. Marked as pure, those of the operations that are not used fall away.
import { readFileSync } from "node:fs";
import type { Plugin } from "esbuild";

const SCHEMA = /^((?:export )?var \w+\$? = )(\[.*\]|\[.*\n(?: {4}.*\n)+\]);$/gm;

export const pureSdkSchemas: Plugin = {
  name: "pure-sdk-schemas",
  setup(plugin) {
    plugin.onLoad({ filter: /@aws-sdk[\\/]client-\w+[\\/]dist-es[\\/]schemas[\\/]schemas_\d+\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(SCHEMA, "$1/* @__PURE__ */ (() => $2)();"),
    }));
  },
};
