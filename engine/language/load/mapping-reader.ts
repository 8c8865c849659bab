// Reads a mapping, those that it extends, and its overrides, and merges them into one tree.
import { isUtf8 } from "node:buffer";
import { type Place, quoted, RowtreeError } from "../../base/errors.ts";
import type { MappingFiles } from "../../base/host.ts";
import { RECIPE_SCHEME, recipeText, unknownRecipe } from "../recipes/packaged.ts";
import { utf16Encoding } from "../utf16.ts";
import { BUILT_IN_PLACE, BUILT_IN_URI } from "./defaults.ts";
import type { FaultCollector } from "./faults.ts";
import { LIMITS } from "./limits.ts";
import { OVERRIDE_URI, overrideTree } from "./overrides.ts";
import { type Dict, dictOf, expectScalar, isNull, overlay, type Scalar, scalarAt, valueAt } from "./tree.ts";
import { yamlTree } from "./yaml-tree.ts";

/** Which part of a merged mapping is a recipe: the last file that has the key `recipe`, with all that it extends. */
export interface RecipeOrigin {
  uris: ReadonlySet<string>;
  fieldNames: ReadonlySet<string>;
  /** Its `errors.fatal`. */
  fatal: readonly string[];
  /** The `extends` that names it. */
  namedAt: Place | undefined;
}

export class MappingReader {
  /** Known once the mapping is merged. */
  recipeOrigin: RecipeOrigin | undefined;
  /** The files that have been merged so far, from the base up. */
  private readonly mergedUris: string[] = [];
  private readonly uri: string;
  private readonly files: MappingFiles;
  private readonly faults: FaultCollector;

  constructor(uri: string, files: MappingFiles, faults: FaultCollector) {
    this.uri = uri;
    this.files = files;
    this.faults = faults;
  }

  async merged(set: readonly string[]): Promise<Dict> {
    let tree =
      this.uri === BUILT_IN_URI
        ? dictOf("version", scalarAt("1", BUILT_IN_PLACE), BUILT_IN_PLACE)
        : await this.extended([this.uri], undefined);
    for (const override of set) {
      const over = overrideTree(override, tree, this.faults);
      if (over) tree = { ...overlay(tree, withLongFields(over), this.faults), place: tree.place };
    }
    return tree;
  }

  /** The address of a file, relative to the mapping that names it. */
  resolve({ text, place }: Scalar): string | undefined {
    if (text === "") return this.faults.add("BAD_SETTING", "a file's name cannot be empty", place, "Name the file.");
    try {
      return this.files.resolve(text, place.uri === OVERRIDE_URI ? this.uri : place.uri);
    } catch (error) {
      return this.report(error, place);
    }
  }

  async read(uri: string, maxBytes: number, namedAt: Place | undefined): Promise<Uint8Array | undefined> {
    let bytes: Uint8Array | undefined;
    try {
      bytes = await this.files.read(uri, maxBytes);
    } catch (error) {
      return this.report(error, namedAt);
    }
    if (!bytes) {
      const hint = namedAt ? "A file's name is relative to the mapping that names it." : "Check the mapping's name.";
      return this.faults.add("FILE_NOT_FOUND", `there is no file ${uri}`, namedAt, hint);
    }
    if (bytes.length <= maxBytes) return bytes;
    const message = `${uri} is larger than ${maxBytes / 1024 / 1024} MiB`;
    return this.faults.add("MAPPING_LIMIT", message, namedAt, "Check that it is the right file, or make it smaller.");
  }

  /** Reports an error of `files` as a fault of the mapping, unless it is the storage itself that has failed. */
  private report(error: unknown, place: Place | undefined): undefined {
    if (!(error instanceof RowtreeError) || error.kind === "infrastructure") throw error;
    return this.faults.add(error.code, error.message, place, error.hint);
  }

  /** The last file of `chain`, merged over all that it extends. Loading stops if one of those cannot be read. */
  private async extended(chain: string[], namedAt: Place | undefined): Promise<Dict> {
    const uri = chain[chain.length - 1];
    const own = withLongFields(await this.parse(uri, namedAt));
    const tree = overlay(await this.baseOf(own, chain), own, this.faults);
    this.mergedUris.push(uri);
    if (own.entries.has("recipe")) {
      const fields = valueAt(tree, "fields");
      const fieldNames = new Set(fields?.kind === "map" ? fields.entries.keys() : []);
      const listed = valueAt(tree, "errors", "fatal");
      const items = listed?.kind === "list" ? listed.items : [listed];
      const fatal = items.flatMap((item) => (item?.kind === "scalar" ? item.text : []));
      this.recipeOrigin = { uris: new Set(this.mergedUris), fieldNames, fatal, namedAt };
    }
    return tree;
  }

  /** What `own` extends, if anything. Takes that key out of it. */
  private async baseOf(own: Dict, chain: string[]): Promise<Dict | undefined> {
    const { faults } = this;
    const named = valueAt(own, "extends");
    if (!named) return undefined;
    own.entries.delete("extends");
    const name = expectScalar(named, "extends", "a file's name", faults);
    const uri = name?.text.startsWith(RECIPE_SCHEME) ? name.text : name && this.resolve(name);
    if (uri === undefined) throw faults.toError();
    if (chain.includes(uri)) {
      const message = `extends goes round in a circle: ${[...chain, uri].join(" → ")}`;
      faults.stop("EXTENDS_CYCLE", message, named.place, "Take out one extends.");
    }
    if (chain.length >= LIMITS.files) {
      const message = `more than ${LIMITS.files} mappings extend each other`;
      faults.stop("MAPPING_LIMIT", message, named.place, "Join some of them.");
    }
    return this.extended([...chain, uri], named.place);
  }

  private async textOf(uri: string, namedAt: Place | undefined): Promise<string> {
    if (uri.startsWith(RECIPE_SCHEME)) {
      const name = uri.slice(RECIPE_SCHEME.length);
      const text = await recipeText(name);
      if (text !== undefined) return text;
      const { code, message, hint } = await unknownRecipe(name);
      return this.faults.stop(code, message, namedAt, hint);
    }
    const bytes = await this.read(uri, LIMITS.fileBytes, namedAt);
    if (!bytes) throw this.faults.toError();
    return decode(uri, bytes, this.faults);
  }

  private async parse(uri: string, namedAt: Place | undefined): Promise<Dict> {
    const tree = yamlTree(uri, await this.textOf(uri, namedAt), this.faults);
    if (tree?.kind === "map") return tree;
    const message = tree ? "a mapping is a YAML or JSON map of keys, and this file is not" : "the mapping is empty";
    const place = tree?.place ?? { ...BUILT_IN_PLACE, uri };
    return this.faults.stop("BAD_SYNTAX", message, place, `The shortest mapping is ${quoted("version: 1")}.`);
  }
}

/** `qty: integer` becomes `qty: { type: integer }`, so that the two spellings merge alike. */
function withLongFields(tree: Dict): Dict {
  const fields = valueAt(tree, "fields");
  for (const entry of fields?.kind === "map" ? fields.entries.values() : []) {
    const { value } = entry;
    if (value.kind !== "scalar" || isNull(value)) continue;
    entry.value = dictOf("type", value, value.place);
  }
  return tree;
}

function decode(uri: string, bytes: Uint8Array, faults: FaultCollector): string {
  const encoding = utf16Encoding(bytes) ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  if (encoding !== "utf-8" || isUtf8(bytes)) return text;
  const lines = text.split(/\r\n?|\n/);
  const index = lines.findIndex((line) => line.includes("\uFFFD"));
  const place = { uri, line: index + 1, column: lines[index].indexOf("\uFFFD") + 1, length: 1, lineText: lines[index] };
  return faults.stop("BAD_ENCODING", "the mapping is neither UTF-8 nor UTF-16", place, "Save it as UTF-8.");
}
