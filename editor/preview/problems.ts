// The engine's faults, errors, warnings and broken rules, as problems of one shape that each lead to their place.
import { MappingError, type MappingFault, type Place, type RowtreeError } from "../../engine/base/errors.ts";
import type { BrokenRule } from "../../engine/base/report.ts";
import type { Warning } from "../../engine/base/warnings.ts";
import { allowsRejects } from "../../engine/language/error-settings.ts";
import { groupBy } from "../../engine/tools/group-by.ts";
import type { Problem } from "../protocol.ts";
import { fixOfFault, fixOfRows } from "./fixes.ts";
import type { Places } from "./places.ts";
import type { Trial } from "./trial.ts";

/** These can come of reading only the first rows, as when an ID is on a later one. */
const ABOUT_ALL_ROWS = ["CHECK_FAILED", "UNKNOWN_REFERENCE", "BAD_TREE", "LOOKUP_UNMATCHED"];

/** The page has a control for each of these. */
const TABLE_SETTING = /input\.(delimiter|encoding|header|skip|skipLast|sheet|member|table)\b/;

function sourceOf(code: string, otherwise: Problem["source"]): Problem["source"] {
  return code.includes("SCHEMA") ? "schema" : code.startsWith("RULE") || code === "BAD_RULES" ? "rules" : otherwise;
}

function sentence(message: string): string {
  return /^[a-z]+ /.test(message) ? message[0].toUpperCase() + message.slice(1) : message;
}

export class Problems {
  private readonly uri: string;
  private readonly places: Places | undefined;

  /** `uri` is the mapping that is being edited. There are no `places` if it cannot be read. */
  constructor(uri: string, places: Places | undefined) {
    this.uri = uri;
    this.places = places;
  }

  ofFault(fault: MappingFault, severity: Problem["severity"]): Problem {
    const { code, message, hint, place } = fault;
    const isOwn = place?.uri === this.uri;
    const input = code === "MISSING_INPUT" ? /"(.*?)"/.exec(message)?.[1] : undefined;
    const node = input ?? (place && this.places?.nodeAt(place));
    return {
      severity,
      source: sourceOf(code, "mapping"),
      code,
      message: place && !isOwn ? `${place.uri}:${place.line}: ${message}` : sentence(message),
      hint: input ? "Choose a column for it, or give it a constant." : hint,
      place: isOwn ? ownPlace(place) : undefined,
      node,
      fix: isOwn ? fixOfFault(fault, node, this.places) : undefined,
    };
  }

  ofError(error: RowtreeError): Problem[] {
    if (error instanceof MappingError) return error.faults.map((fault) => this.ofFault(fault, "error"));
    const { code, message, hint, line, column, uri } = error;
    if (uri !== undefined && line !== undefined) {
      const place = { uri, line, column: 1, length: 0, lineText: "" };
      return [this.ofFault({ code, message, hint, place }, "error")];
    }
    return [
      this.ofRows({ code, message, hint, column: column?.toString() }, line === undefined ? [] : [line], "error"),
    ];
  }

  ofWarning({ code, message, line, count }: Warning): Problem {
    const isFatal = this.places?.mapping.definition.errors.fatal.includes(code);
    // Such a warning starts with the name of the field whose value it is about.
    const name = /^"((?:[^"\\]|\\.)*)" is /.exec(message)?.[1];
    const [column] = code === "VALUE_DIFFERS" && name ? (this.places?.names.columnsBehind([name]) ?? []) : [];
    const hint =
      code === "VALUE_DIFFERS" ? "Let the element around it repeat, or write one document for each value." : undefined;
    const counted = count > 1 ? `${message} (${count} times)` : message;
    return this.ofRows(
      { code, message: counted, hint, column },
      line === undefined ? [] : [line],
      isFatal ? "error" : "warning",
    );
  }

  ofRule({ id, severity, count, places: found }: BrokenRule): Problem {
    const [{ text, mapping, path, document }] = found;
    const place = { ...mapping, column: Infinity };
    return {
      severity,
      source: "rules",
      code: id,
      message: count > 1 ? `${text} (${count} times)` : text,
      hint: `At ${path}${document === undefined ? "" : `, in ${document}`}`,
      place: mapping.uri === this.uri ? { line: mapping.line, column: 1, length: 0 } : undefined,
      node: this.places?.nodeAt(place),
      cells: cellsOf(found.flatMap(({ line }) => line ?? [])),
    };
  }

  /** Rows that are bad in the same way make one problem. */
  ofTrial({ rejects, failure, outcome, isWhole }: Trial): Problem[] {
    const errors = this.places?.mapping.definition.errors;
    const severity = errors && allowsRejects(errors) ? "warning" : "error";
    // A document whose rows were all set aside lacks what they would have written, and a total may no longer agree.
    const followsFromRejects =
      rejects.length > 0 &&
      (failure?.code === "CHECK_FAILED" || (failure?.code === "SCHEMA_VIOLATION" && outcome.rows.converted === 0));
    const alike = groupBy(rejects, ({ fault }) => JSON.stringify([fault.code, fault.column]));
    const problems = [
      ...[...alike.values()].map((rows) =>
        this.ofRows(
          rows[0].fault,
          rows.map(({ line }) => line),
          severity,
        ),
      ),
      ...(failure && failure.code !== "RULE_BROKEN" && !followsFromRejects ? this.ofError(failure) : []),
      ...outcome.warnings.filter(({ code }) => code !== "RULE_WARNING").map((warning) => this.ofWarning(warning)),
      ...(outcome.brokenRules ?? []).map((rule) => this.ofRule(rule)),
    ];
    return problems.map((problem) => {
      if (isWhole || !ABOUT_ALL_ROWS.includes(problem.code)) return problem;
      const hint = `${problem.hint ?? ""} The preview has only the first rows, which may be why. Convert checks them all.`;
      return { ...problem, severity: "warning", hint: hint.trim() };
    });
  }

  private ofRows(
    { code, message, hint, column: label }: { code: string; message: string; hint?: string; column?: string },
    lines: number[],
    severity: Problem["severity"],
  ): Problem {
    const { places } = this;
    // The engine names a computed field where there is no one column to name.
    const column =
      label === undefined || places?.names.columns.includes(label) ? label : places?.names.columnsBehind([label])[0];
    const input = places?.recipe?.inputs.find(({ name }) => name === label)?.name;
    const node = input ?? (column === undefined ? places?.nodeNamedIn(message) : places?.nodeReading(column, message));
    const fix = places && fixOfRows({ code, advice: hint ?? message, column, node }, places);
    return {
      severity,
      source: sourceOf(code, "cells"),
      code,
      message: sentence(message),
      hint:
        !fix && TABLE_SETTING.test(`${message} ${hint}`)
          ? `${hint ?? ""} The button above the table has this setting.`.trim()
          : hint,
      node,
      cells: cellsOf(lines, column),
      fix,
    };
  }
}

function ownPlace({ line, column, length }: Place): Problem["place"] {
  return { line, column, length };
}

function cellsOf(lines: number[], column?: string): Problem["cells"] {
  return lines.length > 0 ? { lines: [...new Set(lines)].sort((a, b) => a - b), column } : undefined;
}
