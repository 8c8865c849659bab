import { expect, test } from "vitest";
import { folderWith } from "./running.ts";

const CONVERT = "rowtree init a.csv > m.yaml && rowtree convert a.csv -m m.yaml";

function jsonOf(files, before = "true") {
  const { stdout, stderr } = folderWith(files).shell(`${before} && ${CONVERT} -f json`);
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

/** Each column holds its own position, as `v0`. */
const csvOf = (headers) => `${headers}\n${headers.map((_, at) => `v${at}`)}\n`;
const nestingOf = (headers) => jsonOf({ "a.csv": csvOf(headers) })[0];

test("headers that are paths give the nesting", () => {
  expect(jsonOf({ "a.csv": "id,address.city,address.zip,item[0].name,item[1].name\n1,Leeds,LS1,pen,ink\n" })).toEqual([
    { id: "1", address: { city: "Leeds", zip: "LS1" }, item: [{ name: "pen" }, { name: "ink" }] },
  ]);
});

test("unmarshal, init and convert give nested JSON back", () => {
  const wide = (text) => Object.fromEntries([..."abcdefghijklm"].map((key) => [key, text]));
  const records = [
    {
      id: 1,
      at: { city: "Leeds" },
      tags: ["a", "b"],
      only: { list: ["p"] },
      grid: [[1, 2], [3]],
      rows: [wide("x"), wide("y")],
      lines: [{ n: 0, ok: [false] }],
    },
    { id: 2, at: { city: "York" }, tags: ["c"], only: { list: [] }, grid: [[4]], rows: [wide("z")], lines: [] },
  ];
  expect(jsonOf({ "a.json": JSON.stringify(records) }, "rowtree unmarshal a.json -o a.csv")).toEqual(records);
});

test("a row that is one list stays an object, with its items in the order of their numbers", () => {
  expect(nestingOf(["t[10]", "t[2]"])).toEqual({ t: ["v1", "v0"] });
});

test("a header that only happens to hold a point stays one name", () => {
  const headers = [
    "No.",
    "Price incl. VAT",
    "1.5",
    "v1.5",
    "Sales.2026",
    "No.of items",
    "name",
    "name.1",
    "Weight [kg]",
    ".x",
    "a..b",
  ];
  const flat = jsonOf({ "a.csv": csvOf(headers) });
  expect(Object.values(flat.root.row[0])).toEqual(headers.map((_, at) => `v${at}`));
  expect(nestingOf(["No.", "ship to.city", "ship to.zip", "phone.1", "phone.2"])).toEqual({
    "No.": "v0",
    ship_to: { city: "v1", zip: "v2" },
    phone: ["v3", "v4"],
  });
});

test("headers that clash all keep their values", () => {
  expect(nestingOf(["a", "a.b", "a.value", "a\\.b", "t", "t.0", "t[0]", "u.0", "u.x", "w.p q", "w.p_q"])).toEqual({
    a: { value: "v0", b: "v1", value_2: "v2" },
    "a.b": "v3",
    t: ["v4", "v5"],
    t_0_: "v6",
    u: [{ x: "v8" }, "v7"],
    w: { p_q: "v9", p_q_2: "v10" },
  });
});

test("a value beside its element's text is an attribute", () => {
  const { stdout } = folderWith({ "a.csv": "price,price.currency\n5,EUR\n" }).shell(CONVERT);
  expect(stdout).toContain('<price currency="EUR">5</price>');
});
