// Loads the text that is being edited with the real engine, and keeps what could be read in spite of its faults.
import { MappingError, type MappingFault } from "../../engine/base/errors.ts";
import { OVERRIDE_URI } from "../../engine/language/load/overrides.ts";
import { type Dict, type Tree, valueAt } from "../../engine/language/load/tree.ts";
import { type Inspector, loadMapping } from "../../engine/run/mapping/load.ts";
import type { BareMapping } from "../../engine/run/mapping/mapping.ts";
import type { ReadTable } from "../preview/table.ts";
import type { Project } from "../project.ts";
import { refusal } from "../refusal.ts";

export interface OpenMapping extends BareMapping {
  uri: string;
  /** Its keys, merged over those of the mappings that it extends. */
  tree: Dict;
  table: ReadTable;
}

export interface Loaded {
  /** Undefined if the text is no mapping at all, as with a YAML syntax error. */
  mapping: OpenMapping | undefined;
  faults: readonly MappingFault[];
  warnings: readonly MappingFault[];
}

/** `without` are the keys that are slow to load and that the caller does not need. */
export async function load(project: Project, text: string, without: readonly ("schema" | "rules")[]): Promise<Loaded> {
  const uri = project.files.mapping;
  let read: Omit<OpenMapping, "table"> | undefined;
  let table: ReadTable | undefined;
  let warnings: MappingFault[] = [];
  let faults: readonly MappingFault[] = [];
  const inspector: Inspector = {
    adapters: await project.adapters(),
    loadSchema: project.loadSchema,
    read(mapping, tree) {
      read = { ...mapping, uri, tree };
    },
    async columns(settings) {
      table = await project.table(settings);
      return table.layout && [...table.layout.columns, ...(table.layout.spareColumns ?? [])];
    },
    warn(found) {
      warnings = found.filter(({ place }) => place?.uri !== OVERRIDE_URI);
    },
  };
  try {
    await loadMapping(uri, project.filesWith(text), { set: without.map((key) => `${key}=null`), inspector });
  } catch (error) {
    if (!(error instanceof MappingError)) throw error;
    faults = error.faults;
  }
  return { mapping: read && table && { ...read, table }, faults, warnings };
}

/** For a call that can do nothing with a text that is no mapping. */
export async function open(project: Project, text: string): Promise<OpenMapping> {
  const { mapping, faults } = await load(project, text, ["rules"]);
  if (mapping) return mapping;
  throw refusal(`the mapping's text cannot be read: ${faults[0].message}`, "Correct the text first, or undo.");
}

export function textAt(tree: Tree | undefined, ...keys: string[]): string | undefined {
  const value = valueAt(tree, ...keys);
  return value?.kind === "scalar" ? value.text : undefined;
}

/** One text, or each of a list. */
export function textsIn(tree: Tree | undefined): string[] {
  return (tree?.kind === "list" ? tree.items : [tree]).flatMap((item) => (item?.kind === "scalar" ? item.text : []));
}
