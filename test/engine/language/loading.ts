import { posix } from "node:path";
import { MappingError } from "../../../engine/base/errors.ts";
import { loadMapping } from "../../../engine/run/mapping/load.ts";

export function storeOf(files) {
  return {
    resolve: (name, from) => posix.join(posix.dirname(from), name),
    read: async (uri) => (Object.hasOwn(files, uri) ? Buffer.from(files[uri]) : undefined),
  };
}

/** Loads `m.yaml`, which is this text after a line `version: 1`. */
export function load(text, { files = {}, set = [] } = {}) {
  return loadMapping("m.yaml", storeOf({ "m.yaml": `version: 1\n${text}`, ...files }), { set });
}

export async function definitionOf(text, options) {
  return (await load(text, options)).definition;
}

export async function faultsOf(text, options) {
  const error = await load(text, options).then(
    () => ({ faults: [] }),
    (thrown) => (thrown instanceof MappingError ? thrown : Promise.reject(thrown)),
  );
  return error.faults.map(({ place, ...fault }) => ({
    ...fault,
    uri: place?.uri,
    line: place?.line,
    marked: place?.lineText.slice(place.column - 1, place.column - 1 + place.length),
  }));
}

/** These lines as the block of a repeating element `x`, from line 5. */
export function inRow(...lines) {
  return ["document:", "  r/x:", "    $each: row", ...lines.map((line) => `    ${line}`)].join("\n");
}

export async function rowOf(...lines) {
  return (await definitionOf(inRow(...lines))).root.children[0];
}
