// Holds the mapping and the first rows to the schema and the rules, as a conversion would.
import type { MappingFault } from "../../engine/base/errors.ts";
import { type Guess, guessesIn } from "../mapping/guesses.ts";
import { load } from "../mapping/open.ts";
import type { Project } from "../project.ts";
import type { Check, Problem, RequestOf } from "../protocol.ts";
import { ruleFilesIn } from "../target/target.ts";
import type { TargetNode } from "../target/target-node.ts";
import { PREVIEW_ROWS } from "./first-rows.ts";
import { fixOfMissing } from "./fixes.ts";
import { pitfallsIn } from "./pitfalls.ts";
import { Places } from "./places.ts";
import { Problems } from "./problems.ts";
import { runTrial } from "./trial.ts";

/** Rules take about a quarter of a second for each invoice. */
const RULE_ROWS = 20;

export async function check(project: Project, { text, withRules }: RequestOf<"check">): Promise<Check> {
  const { mapping, faults, warnings } = await load(project, text, withRules ? [] : ["rules"]);
  const places = mapping && new Places(mapping);
  const problems = new Problems(project.files.mapping, places);
  const missing = places?.nodes.filter(({ isMissing }) => isMissing) ?? [];
  const isNotListed = (fault: MappingFault): boolean => !isAboutMissing(fault, missing, places);
  const found = [
    ...faults.filter(isNotListed).map((fault) => problems.ofFault(fault, "error")),
    ...missing.map(problemOfMissing),
    // As for `rowtree check`, a node that the schema refuses wherever it is written is a fault.
    ...warnings
      .filter(isNotListed)
      .map((fault) => problems.ofFault(fault, fault.code === "SCHEMA_MISMATCH" ? "error" : "warning")),
  ];
  found.push(...guessesIn(text).map((guess) => problemOfGuess(guess, places)), ...(places ? pitfallsIn(places) : []));
  // While the document's structure is wrong, the rows are still tried, but without the schema.
  if (!mapping || faults.some(({ code }) => code !== "SCHEMA_MISMATCH")) return { problems: found, canRunRules: false };
  const isSound = !found.some(({ severity }) => severity === "error");
  const rows = withRules ? RULE_ROWS : PREVIEW_ROWS;
  const trial = await runTrial(project, isSound ? mapping : { ...mapping, schema: undefined, rules: undefined }, {
    rows,
  });
  const ofRows = problems.ofTrial(trial);
  if (withRules)
    return {
      problems: ofRows.filter(({ source }) => source === "rules"),
      canRunRules: false,
      ruleRows: trial.isWhole ? undefined : rows,
    };
  return { problems: [...found, ...ofRows], canRunRules: isSound && !trial.failure && ruleFilesIn(text).length > 0 };
}

/** The engine reports what an element lacks at that element. The page lists each missing value instead. */
function isAboutMissing(
  { code, message, place }: MappingFault,
  missing: readonly TargetNode[],
  places: Places | undefined,
): boolean {
  const id = code === "SCHEMA_MISMATCH" && place ? places?.nodeAt(place) : undefined;
  const nearestWritten = ({ path }: TargetNode): string | undefined => path.findLast(({ written }) => written)?.id;
  return (
    id !== undefined &&
    missing.some((node) => node.id === id || (nearestWritten(node) === id && / lacks | needs /.test(message)))
  );
}

function problemOfGuess({ line, column, comment, isFromSample }: Guess, places: Places | undefined): Problem {
  const node = places?.nodeAt({ uri: places.mapping.uri, line, column });
  const name = node?.split("/").slice(-2).join("/") ?? "This value";
  return {
    severity: "warning",
    source: "mapping",
    code: "UNCHECKED_GUESS",
    message: isFromSample
      ? `${name} has a constant that was copied from the sample`
      : `The column of ${name} is a guess`,
    place: { line, column, length: comment.length },
    node,
    fix: { label: "That is right", edit: { kind: "replace", line, column, from: comment, to: "" } },
  };
}

function problemOfMissing(node: TargetNode): Problem {
  const name = node.isAttribute ? `${node.parent?.step}/${node.step}` : node.step;
  return {
    severity: "error",
    source: "schema",
    code: "MISSING_NODE",
    message: node.takesValue ? `${name} needs a value` : `${name} is required`,
    node: node.id,
    fix: fixOfMissing(node),
  };
}
