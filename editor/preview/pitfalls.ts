// Formulas that the engine works out as it documents, but not as someone who knows spreadsheets expects.
import type { Syntax } from "../../engine/language/definition.ts";
import { namesIn, subexpressionsOf } from "../../engine/language/syntax-walk.ts";
import { textAt } from "../mapping/open.ts";
import { expressionsInTemplate } from "../mapping/values.ts";
import type { Problem } from "../protocol.ts";
import { rowOf } from "../target/describe.ts";
import type { TargetNode } from "../target/target-node.ts";
import type { Places } from "./places.ts";

type Arithmetic = Syntax & { kind: "binary" };

export function pitfallsIn(places: Places): Problem[] {
  const ofNodes = places.nodes.flatMap((node) => {
    const formulas = node.written?.values.flatMap(({ text }) => expressionsInTemplate(text)) ?? [];
    return formulas.flatMap((formula) => [
      ...emptyOperands(node.id, formula, places),
      ...uncountedCondition(node, formula, places),
    ]);
  });
  const ofInputs = places.recipe?.inputs.flatMap(({ name, field }) =>
    field.expr ? emptyOperands(name, field.expr.syntax, places) : [],
  );
  return [...ofNodes, ...(ofInputs ?? [])];
}

function isArithmetic(syntax: Syntax): syntax is Arithmetic {
  return syntax.kind === "binary" && ["+", "-", "*", "/"].includes(syntax.operator);
}

/** A calculation with an empty cell gives nothing, and a total then passes over that whole row. */
function emptyOperands(node: string, formula: Syntax, { names, mapping }: Places): Problem[] {
  const pieces = subexpressionsOf(formula);
  // Whoever writes one of these has thought of empty cells.
  if (pieces.some((piece) => piece.kind === "conditional" || (piece.kind === "call" && piece.name === "coalesce")))
    return [];
  const { columns, rows } = mapping.table;
  const problems = new Map<string, Problem>();
  for (const { operator, left, right } of pieces.filter(isArithmetic)) {
    for (const [operand, other] of [
      [left, right],
      [right, left],
    ]) {
      const field = operand.kind === "name" ? names.field(operand.name) : undefined;
      const column = field && field.default === undefined && !field.fillDown ? names.columnOf(field.name) : undefined;
      const others = names.columnsBehind(namesIn(other)).map((each) => columns.indexOf(each));
      if (column === undefined || problems.has(column)) continue;
      const isLost = (cells: string[]): boolean =>
        cells[columns.indexOf(column)] === "" && others.some((at) => cells[at]);
      const lines = rows.filter(({ cells, leftOut }) => !leftOut && isLost(cells)).map(({ line }) => line);
      if (lines.length === 0) continue;
      const edit = { kind: "reading", of: { column }, key: "default", value: "0" } as const;
      problems.set(column, {
        severity: "warning",
        source: "cells",
        code: "EMPTY_OPERAND",
        message: `Where ${column} is empty, the formula of ${node.split("/").at(-1)} gives nothing, and a total leaves the row out`,
        hint: "Select the column, and say what its empty cells stand for.",
        node,
        cells: { lines, column },
        fix: operator === "+" || operator === "-" ? { label: "Take an empty cell for 0", edit } : undefined,
      });
    }
  }
  return [...problems.values()];
}

/** A total runs over all rows of its group, also those that the condition of a repeat leaves out. */
function uncountedCondition(node: TargetNode, formula: Syntax, { names }: Places): Problem[] {
  const isUnconditional = (piece: Syntax): boolean =>
    piece.kind === "call" &&
    (piece.name === "count"
      ? piece.args.length === 0
      : piece.name === "sum" && piece.args.length === 1 && piece.args[0].kind !== "conditional");
  if (!subexpressionsOf(formula).some(isUnconditional)) return [];
  const scope = node.path.findLast(({ written }) => written?.directives.has("$group")) ?? node.path[0];
  const repeats = scope.wantedNodes.filter(({ written }) => textAt(written?.directives.get("$each")) === "row");
  // Several repeats may share the rows out among them.
  const [only] = repeats.length === 1 ? repeats : [];
  if (!only?.written?.directives.has("$if")) return [];
  return [
    {
      severity: "warning",
      source: "mapping",
      code: "TOTAL_OF_ALL_ROWS",
      message: `${node.step} also counts the rows that ${only.step} leaves out: that is written only ${rowOf(only, names).condition}`,
      hint: 'To count only the others, give its formula the same condition, as in count([Note] != "") or sum([Amount], [Note] != "").',
      node: node.id,
    },
  ];
}
