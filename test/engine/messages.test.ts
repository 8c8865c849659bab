import { expect, test } from "vitest";
import { InputError } from "../../engine/base/errors.ts";
import { formatError, formatFault, formatWarning, harmless } from "../../engine/base/messages.ts";

test("an input error says where, what and how to fix it", () => {
  const error = new InputError("BAD_VALUE", '"x" is not a decimal', {
    line: 7,
    column: "price",
    excerpt: "A,x",
    hint: "Fix it.",
  });
  expect(formatError(error, "a.csv")).toBe(
    'a.csv:7: column "price": "x" is not a decimal [BAD_VALUE]\n  A,x\n  Fix it.',
  );
});

test("a warning gives its count", () => {
  expect(formatWarning({ code: "TRUNCATED", count: 3, line: 4, message: "cut" }, "a.csv")).toBe(
    "a.csv:4: warning: cut (3 times) [TRUNCATED]",
  );
});

test("what a terminal would obey is written out", () => {
  expect(harmless("a\u001b[2J\u009b\r\n\u202e\té😀")).toBe("a\\u001b[2J\\u009b\\r\\n\\u202e\té😀");
});

test.each(["", "\u0007 ", "x".repeat(5000)])("the marks stay under their text %#", (before) => {
  const place = {
    uri: "m",
    line: 1,
    column: before.length + 1,
    length: 4,
    lineText: `${before}HERE${"y".repeat(5000)}`,
  };
  const [, text, marks] = formatFault({ code: "C", message: "m", place }).split("\n");
  expect(text.slice(marks.indexOf("^"), marks.length)).toBe("HERE");
  expect(text.length).toBeLessThan(200);
});
