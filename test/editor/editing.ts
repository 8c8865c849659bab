// The worker's calls without a server or a page, on a folder of files.
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { completionsAt } from "../../editor/completion.ts";
import { applyEdit } from "../../editor/edits/apply.ts";
import { check } from "../../editor/preview/check.ts";
import { distinctCells } from "../../editor/preview/distinct-cells.ts";
import { preview } from "../../editor/preview/draft.ts";
import { Project } from "../../editor/project.ts";
import { start, suggestionsFor } from "../../editor/target/start.ts";
import { targetOf } from "../../editor/target/target.ts";
import { folderWith } from "../cli/running.ts";

export const ORDERS = {
  "input.csv": readFileSync("test/fixtures/editor/orders.csv", "utf8"),
  "orders.xsd": readFileSync("test/fixtures/editor/orders.xsd", "utf8"),
};

const WHOLE_VIEW = { collapsed: [], showingAll: [], query: "", onlyMissing: false };

export function editorOf(files, initial) {
  const project = new Project({ given: [], params: {}, ...files }, new AbortController().signal);
  const editor = {
    text: initial,
    async edit(edit) {
      const edited = await applyEdit(project, editor.text, edit);
      editor.text = edited.text;
      return edited.node;
    },
    async start(from) {
      editor.text = await start(project, editor.text, from);
    },
    column: (node, column) => editor.edit({ kind: "value", node, value: { kind: "column", column } }),
    constant: (node, text) => editor.edit({ kind: "value", node, value: { kind: "constant", text } }),
    formula: (node, formula, places?) =>
      editor.edit({ kind: "value", node, value: { kind: "formula", formula, places } }),
    target: (view = {}, selected?) =>
      targetOf(project, { text: editor.text, view: { ...WHOLE_VIEW, ...view }, selected }),
    node: async (node) => (await editor.target({}, { node })).node,
    preview: (format = "xml", document = 0) => preview(project, { text: editor.text, format, document }),
    xml: async () => (await editor.preview()).result.text.replace(/^<\?.*\n/, "").replace(/\n */g, ""),
    check: (withRules = false) => check(project, { text: editor.text, withRules }),
    problems: async (format?) => [...(await editor.check()).problems, ...(await editor.preview(format)).problems],
    suggestions: () => suggestionsFor(project, editor.text),
    cells: (column) => distinctCells(project, { text: editor.text, column }),
    /** `‸` marks the cursor. */
    complete: (marked) => completionsAt(project, { text: marked.replace("‸", ""), offset: marked.indexOf("‸") }),
  };
  return editor;
}

/** The table is the file whose name starts with `input.`. */
export function editing(files, text = "version: 1\n") {
  const folder = folderWith(files);
  const table = folder.path(Object.keys(files).find((name) => name.startsWith("input.")));
  const sample = files["sample.xml"] && folder.path("sample.xml");
  return Object.assign(editorOf({ mapping: folder.path("mapping.yaml"), table, sample }, text), { folder });
}

/** Every mapping in the examples and the test cases, with its input. None was written with the editor in mind. */
export const WRITTEN_BY_HAND = ["examples", "test/cases"].flatMap((top) =>
  readdirSync(top, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .flatMap(({ name }) => {
      const files = readdirSync(resolve(top, name));
      const [mapping, table] = ["mapping.", "input."].map((start) => files.find((file) => file.startsWith(start)));
      return mapping ? [{ name, mapping: resolve(top, name, mapping), table: resolve(top, name, table) }] : [];
    }),
);
