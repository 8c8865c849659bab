// The editor on mappings that it did not write: the examples and the test cases.
import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { convert, loadMapping } from "../../library/index.ts";
import { folderWith } from "../cli/running.ts";
import { editorOf, WRITTEN_BY_HAND } from "./editing.ts";

vi.useFakeTimers({ toFake: ["Date"], now: new Date("2026-03-14T09:30:00Z") });

const commentsOf = (text) => text.match(/(?<=^|\s)# .*/gm) ?? [];

/** What an anchor shares is left to the text. Any other refusal fails the test. */
function isMade(edit) {
  return edit.then(
    () => true,
    (error) => void expect(error.message).toContain("YAML anchor"),
  );
}

async function documentsOf(editor, format) {
  const { result } = await editor.preview(format);
  const results = await Promise.all(result.documents.map((_, index) => editor.preview(format, index)));
  return Object.fromEntries(results.map(({ result: { documents, document, text } }) => [documents[document], text]));
}

describe.each(WRITTEN_BY_HAND)("$name", ({ mapping, table }) => {
  const text = readFileSync(mapping, "utf8");

  test.each(["xml", "json"])("the preview in %s is what a conversion writes", async (format) => {
    const { path, list, read } = folderWith();
    const loaded = await loadMapping(mapping, { set: ["output.gzip=false"] });
    const converted = await convert(table, `${path("out")}/`, { mapping: loaded, format }).catch((error) => error);
    const editor = editorOf({ mapping, table }, text);
    // One example fails without its parameter. The page then shows the fault.
    if (converted instanceof Error)
      return expect((await editor.problems(format)).map(({ code }) => code)).toContain(converted.code);
    const files = list("out").filter((name) => name.endsWith(format));
    const written = files.map((name) => [name, read(`out/${name}`).replace(/^\ufeff|\r/g, "")]);
    expect(await documentsOf(editor, format)).toEqual(Object.fromEntries(written));
    expect((await editor.problems()).filter(({ severity }) => severity === "error")).toEqual([]);
  });

  test("giving each node the value and the repeat that it shows changes nothing in the result", async () => {
    const editor = editorOf({ mapping, table }, text);
    const format = /formats: \[?json/.test(text) ? "json" : "xml";
    const before = await documentsOf(editor, format);
    for (const { id } of (await editor.target()).rows.filter(({ isWritten }) => isWritten)) {
      const { takesValue, value, repeat } = await editor.node(id);
      if (takesValue && value.kind !== "none") await isMade(editor.edit({ kind: "value", node: id, value }));
      if (repeat && repeat.kind !== "once") await isMade(editor.edit({ kind: "repeat", node: id, repeat }));
    }
    expect(await documentsOf(editor, format)).toEqual(before);
    expect(commentsOf(editor.text)).toEqual(commentsOf(text));
  });

  test("a new constant for any one node changes one line", async () => {
    const { rows, kind } = await editorOf({ mapping, table }, text).target();
    const own = text.split("\n");
    for (const { id } of rows.filter(
      ({ takesValue, value }) => kind !== "recipe" && takesValue && value.kind !== "none",
    )) {
      const editor = editorOf({ mapping, table }, text);
      if (!(await isMade(editor.constant(id, "new: #1 ${x}")))) continue;
      expect((await editor.node(id)).value).toEqual({ kind: "constant", text: "new: #1 ${x}" });
      expect(commentsOf(editor.text)).toEqual(commentsOf(text));
      const added = editor.text.split("\n").filter((line) => !own.includes(line));
      if (!text.includes("extends")) expect(added, id).toHaveLength(1);
    }
  });
});
