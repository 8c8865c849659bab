import { describe, expect, test } from "vitest";
import { examplesIn, folderWith } from "./running.ts";

describe.each(["docs/cli.md", "docs/recipes.md", "docs/starter.md", "docs/unmarshal.md", "docs/xsd.md"])(
  "%s",
  (page) => {
    const { files, examples } = examplesIn(page, "console");

    test.each(examples.map((example) => [example.split("\n")[0], example]))("%s", (_, example) => {
      const lines = example.split(/(?<=\n)/);
      const script = lines.filter((line) => line.startsWith("$ ")).map((line) => line.slice(2));
      const shown = lines.filter((line) => !line.startsWith("$ "));
      expect(folderWith(files).shell(`exec 2>&1\n${script.join("")}`).stdout).toBe(shown.join(""));
    });
  },
);
