// What the function URL and `rowtree serve` must both answer.
import { createHash } from "node:crypto";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { fixture, sheetOf, zipOf } from "../engine/sources/packing.ts";

const mapping = (extra = "", value = "${name}") => `version: 1
fields: { id: integer }
document:
  people/person: { $each: row, "@id": "\${id}", name: '${value}' }
${extra.startsWith("output") ? extra : `output: { indent: 0, declaration: false }\n${extra}`}
`;

export const MAPPINGS = {
  "people.yaml": mapping(),
  "two wörds.yml": mapping(),
  "json-first.yaml": mapping("output: { formats: [jsonl, json] }"),
  "context.yaml": mapping("", '${=param("run")}/${=param("__proto__")}/${=fileName()}'),
  "lenient.yaml": mapping("errors: { maxRejects: 30, illegalCharacters: remove }"),
  "stated.yaml": mapping("input: { encoding: utf-8 }"),
  "plain.yaml": "version: 1\n",
  "fixed.yaml": mapping("input: { widths: [3, 8] }"),
  "latin.yaml": mapping("output: { indent: 0, encoding: ISO-8859-1 }"),
  "packed.yaml": mapping("output: { indent: 0, declaration: false, gzip: true }"),
  "split.yaml": mapping("output: { indent: 0, declaration: false, split: { rows: 2 } }"),
  "indexed.yaml": mapping("output: { split: { rows: 2, index: { name: index } } }"),
  "named.yaml": mapping(`output: { split: { by: name, name: "\${name}" } }
errors: { maxRejects: 1, reject: document, rejectsFormat: csv }`),
  "wide.yaml": mapping("", `\${name}${"x".repeat(20_000)}`),
  "clash.yaml": 'version: 1\ndocument:\n  a/b: { $each: row, "@id": "${id}", id: "${id}" }\n',
  "broken.yaml": "version: 1\ndocumnet: {}\n",
  "no-adapter.yaml": "version: 1\nfields: { name: { adapter: shout } }\n",
  "escaping.yaml": "version: 1\nextends: ../outside.yaml\n",
  "sub/inner.yaml": mapping(),
};

export const CSV = "id,name\n1,Zoë & Co\n2,Bo\n";
export const XML =
  '<people><person id="1"><name>Zoë &amp; Co</name></person><person id="2"><name>Bo</name></person></people>\n';
const PEOPLE = [
  { id: 1, name: "Zoë & Co" },
  { id: 2, name: "Bo" },
];
export const rowsOf = (count) => `id,name\n${Array.from({ length: count }, (_, id) => `${id},a\n`).join("")}`;

export function problemIn({ status, headers, body }) {
  expect(headers["content-type"]).toBe("application/problem+json");
  expect(headers["content-length"]).toBe(String(body.length));
  expect(headers).not.toHaveProperty("rowtree-rows-converted");
  const problem = JSON.parse(body);
  expect(problem).toMatchObject({ status, title: expect.any(String), detail: expect.any(String) });
  return problem;
}

/** `send({ method, path, headers, body })` gives `{ status, headers, body }`, the body as it came. */
export function answersLikeTheEndpoint(send) {
  const post = (name, headers = {}, body = CSV, method = "POST") =>
    send({
      method,
      path: name.startsWith("/") ? name : `/convert/${name}`,
      headers: { "content-type": "text/csv", ...headers },
      body: Buffer.from(body),
    });
  async function converted(...request) {
    const { status, headers, body } = await post(...request);
    expect(status, body.toString("utf8", 0, 500)).toBe(200);
    expect(headers["content-length"]).toBe(String(body.length));
    expect(headers["content-digest"]).toBe(`sha-256=:${createHash("sha256").update(body).digest("base64")}:`);
    return { headers, body, text: body.toString() };
  }
  const refused = async (...request) => problemIn(await post(...request));

  test("XML, with the counts in headers", async () => {
    const { headers, text } = await converted("people", { accept: "application/xml" });
    expect(text).toBe(XML);
    expect(headers).toMatchObject({
      "content-type": "application/xml; charset=utf-8",
      "rowtree-mapping-sha256": expect.stringMatching(/^[0-9a-f]{64}$/),
      "rowtree-rows-read": "2",
      "rowtree-rows-converted": "2",
      "rowtree-rows-rejected": "0",
      "rowtree-rows-skipped": "0",
    });
    expect([headers["rowtree-warnings"], headers["rowtree-rejects"]]).toEqual([undefined, undefined]);
  });

  test("JSON", async () => {
    const { text } = await converted("people", { accept: "application/json" });
    expect(JSON.parse(text)).toEqual({ people: { person: PEOPLE } });
  });

  test("JSON Lines, also of no rows", async () => {
    const { text } = await converted("people", { accept: "application/jsonl" });
    expect(text).toBe(PEOPLE.map((person) => `${JSON.stringify(person)}\n`).join(""));
    const none = await converted("people", { accept: "application/jsonl" }, "id,name\n");
    expect([none.text.trim(), none.headers["rowtree-rows-read"]]).toEqual(["", "0"]);
  });

  test.each([
    ["people", undefined, "application/xml"],
    ["people", "*/*", "application/xml"],
    ["json-first", undefined, "application/x-ndjson"],
    ["json-first", "application/*", "application/x-ndjson"],
    ["json-first", "text/*", "text/xml"],
    ["people", "application/xml;q=0.4, application/json;q=0.9", "application/json"],
    ["people", "application/xml;q=0, */*", "application/json"],
    ["people", "application/json, text/plain, */*", "application/json"],
    ["people", "Application/JSON; charset=UTF-8", "application/json"],
    ["people", "text/html, application/x-ndjson;q=0.1", "application/x-ndjson"],
    ["clash", "application/json, application/xml;q=0.5", "application/xml"],
    ["two%20w%C3%B6rds", undefined, "application/xml"],
  ])("%s with Accept %s gives %s", async (name, accept, type) => {
    const { headers, text } = await converted(name, accept ? { accept } : {});
    expect(headers["content-type"]).toBe(`${type}; charset=utf-8`);
    expect(text[0]).toBe(type.endsWith("xml") ? "<" : "{");
  });

  test("the query is param(), and a header is fileName()", async () => {
    const name = { "rowtree-file-name": "M%C3%A4rz.csv" };
    const { text } = await converted("context?run=a+b%26c%3D?&__proto__=p", name);
    expect(text).toContain("<name>a b&amp;c=?/p/März</name>");
  });

  test("a body may be gzipped, or in the charset that it states", async () => {
    const binary = "application/octet-stream";
    const bodies = [
      [{ "content-type": binary, "content-encoding": "gzip" }, gzipSync(CSV)],
      [{ "content-type": "application/gzip; charset=binary" }, gzipSync(CSV)],
      [{ "content-type": `${binary}; charset="ISO-8859-1"` }, Buffer.from(CSV, "latin1")],
      [{ "content-type": `${binary}; charset=utf-16le` }, Buffer.from(CSV, "utf16le")],
      [{ "content-type": "TEXT/CSV; header=present; charset=UTF-8" }, CSV],
    ];
    for (const [headers, body] of bodies) expect((await converted("stated", headers, body)).text).toBe(XML);
    // The charset of one request is not the next one's.
    expect(await refused("stated", { "content-type": binary }, Buffer.from(CSV, "latin1"))).toMatchObject({ line: 2 });
  });

  test("header=present makes the first line the header", async () => {
    const rowsWith = async (type) =>
      (await converted("plain", { "content-type": type }, "10,25\n3,4\n")).text.split("<row>").length - 1;
    expect([await rowsWith("text/csv"), await rowsWith("text/csv; header=present")]).toEqual([2, 1]);
  });

  test("a body may be a workbook, a zip archive or fixed-width text", async () => {
    const workbook = sheetOf([["id", "name"], ...PEOPLE.map(Object.values)]);
    const requests = [
      ["people", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", workbook],
      ["people", "application/vnd.ms-excel.sheet.macroEnabled.12", workbook],
      ["people", "application/octet-stream", workbook],
      ["people", "application/zip", zipOf({ "a.csv": CSV })],
      ["fixed", "text/plain", "id name\n1  Zoë & Co\n2  Bo      \n"],
    ];
    for (const [name, type, body] of requests) {
      expect((await converted(name, { "content-type": type }, body)).text).toBe(XML);
    }
    const binary = { "content-type": "application/octet-stream" };
    expect(await refused("people", binary, fixture("two-sheets"))).toMatchObject({
      status: 422,
      code: "SEVERAL_SHEETS",
    });
    const bomb = zipOf({ "a.csv": CSV }, { size: 4e9 });
    expect(await refused("people", binary, bomb)).toMatchObject({ status: 422, code: "ARCHIVE_TOO_LARGE" });
  });

  test("rows that are set aside, and warnings, are told", async () => {
    const { headers, text } = await converted("lenient", {}, "id,name\n1,a\u0001\nx,b\n3,c\u0002\n4,d,e\n");
    expect(text.match(/<person /g)).toHaveLength(2);
    expect(headers).toMatchObject({
      "rowtree-rows-read": "4",
      "rowtree-rows-rejected": "2",
      "rowtree-rejects": expect.stringMatching(/^BAD_VALUE;line=3, [A-Z_]+;line=5$/),
      "rowtree-warnings": "ILLEGAL_CHARACTER;count=2;line=2",
    });
    const many = await converted("lenient", {}, `id,name\n1,a\n${`x,${"ü".repeat(9000)}\n`.repeat(25)}`);
    expect(many.headers["rowtree-rows-rejected"]).toBe("25");
    expect(many.headers["rowtree-rejects"].split(", ")).toHaveLength(20);

    const problem = await refused("lenient", {}, `id,name\n1,a\n${"x,b\n".repeat(31)}`);
    expect(problem).toMatchObject({ status: 422, code: "TOO_MANY_REJECTS" });
    expect(problem.rejects[0]).toEqual({ line: 3, column: "id", code: "BAD_VALUE", message: expect.any(String) });
  });

  test("the mapping's output encoding is XML's alone", async () => {
    const { headers, body } = await converted("latin", {}, "id,name\n1,Zoë €\n");
    expect(headers["content-type"]).toBe("application/xml; charset=iso-8859-1");
    expect(body.toString("latin1")).toContain("<name>Zoë &#8364;</name>");
    expect((await converted("latin", { accept: "application/json" })).text).toContain("Zoë");
  });

  test("the mapping's gzip is for callers who accept it", async () => {
    const packed = await converted("packed", { "accept-encoding": "br, gzip" });
    expect([packed.headers["content-encoding"], gunzipSync(packed.body).toString()]).toEqual(["gzip", XML]);
    for (const headers of [{}, { "accept-encoding": "gzip;q=0" }]) {
      const plain = await converted("packed", headers);
      expect([plain.headers["content-encoding"], plain.text]).toEqual([undefined, XML]);
    }
  });

  test("a mapping that splits is answered only if it makes one document", async () => {
    expect((await converted("split")).text).toBe(XML);
    expect(await refused("split", {}, rowsOf(3))).toMatchObject({ status: 422, code: "NOT_ONE_DOCUMENT" });
    expect(await refused("indexed")).toMatchObject({ status: 422, code: "NOT_ONE_DOCUMENT" });
  });

  test("rejects are listed in the header also where the mapping asks for CSV", async () => {
    const { headers } = await converted("named", {}, "id,name\n1,Ada\nx,Bo\n");
    expect(headers["rowtree-rejects"]).toBe("BAD_VALUE;line=3");
  });

  test("an answer that outgrows memory is whole, and a bad last row leaves none of it", async () => {
    const { text } = await converted("wide", {}, rowsOf(500));
    const person = (_, id) => `<person id="${id}"><name>a${"x".repeat(20_000)}</name></person>`;
    expect(text === `<people>${Array.from({ length: 500 }, person).join("")}</people>\n`).toBe(true);
    expect(await refused("wide", {}, `${rowsOf(500)}x,a\n`)).toMatchObject({ status: 422, line: 502 });
  });

  test.each([
    [400, "BAD_REQUEST", ["people?a=1&a=2"]],
    [400, "BAD_REQUEST", ["people?a=%FF"]],
    [400, "BAD_REQUEST", ["%zz"]],
    [404, "NOT_FOUND", ["/"]],
    [404, "NOT_FOUND", ["/convert/"]],
    [404, "NOT_FOUND", ["sub/inner"]],
    [404, "NOT_FOUND", ["../outside"]],
    ...["nobody", "people.yaml", "sub%2Finner", "..%2Foutside", "..%5Coutside", "%2E%2E", "a%00", "a".repeat(300)].map(
      (name) => [404, "MAPPING_NOT_FOUND", [name]],
    ),
    [406, "NOT_ACCEPTABLE", ["people", { accept: "text/html" }]],
    [406, "NOT_ACCEPTABLE", ["people", { accept: "*/*;q=0" }]],
    [406, "NOT_ACCEPTABLE", ["clash", { accept: "application/json" }]],
    [415, "UNSUPPORTED_MEDIA_TYPE", ["people", { "content-type": "application/json" }]],
    [415, "UNSUPPORTED_MEDIA_TYPE", ["people", { "content-type": "application/x-www-form-urlencoded" }]],
    [415, "UNSUPPORTED_MEDIA_TYPE", ["people", { "content-type": "csv" }]],
    [415, "UNSUPPORTED_MEDIA_TYPE", ["people", { "content-type": "text/csv; charset=klingon" }]],
    [415, "UNSUPPORTED_MEDIA_TYPE", ["people", { "content-type": "text/csv; header=absent" }]],
    [415, "UNSUPPORTED_MEDIA_TYPE", ["people", { "content-encoding": "br" }]],
    [422, "MISSING_COLUMN", ["people", {}, "id,other\n1,a\n"]],
    [422, "EMPTY_INPUT", ["people", {}, ""]],
    [422, "BAD_GZIP", ["people", { "content-type": "application/gzip" }, gzipSync(CSV).subarray(0, -9)]],
    [500, "BAD_FIELD", ["no-adapter"]],
    [500, "OUTSIDE_STORE", ["escaping"]],
  ])("%i %s, case %#", async (status, code, request) => {
    expect(await refused(...request)).toMatchObject({ status, code });
  });

  test("405 says what is allowed", async () => {
    const answer = await post("people", {}, "", "GET");
    expect([problemIn(answer).status, answer.headers.allow]).toEqual([405, "POST"]);
  });

  test("413 points to the bucket, for a request and for an answer", async () => {
    const hint = expect.stringMatching(/Upload the file to (s3:\/\/input\/|the service's input bucket)/);
    const limit = 6 * 1024 * 1024;
    expect((await converted("people", {}, CSV + "\n".repeat(limit - Buffer.byteLength(CSV)))).text).toBe(XML);
    expect(await refused("people", {}, "a".repeat(limit + 1))).toMatchObject({
      status: 413,
      code: "REQUEST_TOO_LARGE",
      hint,
    });
    expect(await refused("wide", {}, rowsOf(10_000))).toMatchObject({ status: 413, code: "RESPONSE_TOO_LARGE", hint });
  });

  test("422 has the code, the line and the column", async () => {
    expect(await refused("people", {}, "id,name\n1,a\nsecret-cell,b\n")).toMatchObject({
      status: 422,
      code: "BAD_VALUE",
      detail: expect.stringContaining("secret-cell"),
      line: 3,
      column: "id",
      hint: expect.any(String),
    });
  });

  test("500 names the line of a broken mapping", async () => {
    const file = expect.stringMatching(/broken\.yaml$/);
    expect(await refused("broken")).toMatchObject({ status: 500, code: "UNKNOWN_KEY", file, line: 2, column: 1 });
  });
}
