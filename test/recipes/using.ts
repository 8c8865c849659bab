import { attempt } from "../engine/run/harness.ts";

/** Converts rows whose keys are the recipe's inputs. */
export function convertRows(recipe, rows, constants, more = "") {
  const names = [...new Set(rows.flatMap(Object.keys))];
  const csv = [names, ...rows.map((row) => names.map((name) => `"${row[name] ?? ""}"`))].join("\n");
  const columns = JSON.stringify(Object.fromEntries(names.map((name) => [name, name])));
  return attempt(
    `extends: rowtree:${recipe}\ncolumns: ${columns}\nconstants: ${JSON.stringify(constants)}\n${more}`,
    `${csv}\n`,
  );
}

export function convertExport({ mapping, csv }) {
  return attempt(mapping.replace("version: 1\n", ""), csv);
}

/** The texts of the elements that have this local name. */
export function textsOf(xml, name) {
  return [...xml.matchAll(new RegExp(`<(?:\\w+:)?${name}(?: [^>]*)?>([^<]*)</`, "g"))].map((match) => match[1]);
}
