// What the page shows. Only `text` is the user's work; all the rest is worked out from it, or is a matter of view.
import { computed, signal } from "@preact/signals";
import type {
  Check,
  Problem,
  Result,
  ResultFormat,
  Selection,
  Session,
  Suggestion,
  Table,
  Target,
  TreeView,
} from "../../protocol.ts";

export const NEW_MAPPING = "version: 1\n";

export const session = signal<Session | undefined>(undefined);
/** A copy of what the text editor holds. To change it, use `replaceText`. */
export const text = signal(NEW_MAPPING);
export const isDirty = computed(() => text.value !== (session.value?.text ?? NEW_MAPPING));

export const table = signal<Table | undefined>(undefined);
export const target = signal<Target | undefined>(undefined);
export const result = signal<Result | undefined>(undefined);
export const suggestions = signal<Suggestion[]>([]);
export const isTargetCurrent = signal(false);
/** The text cannot be read, so `target` is that of an earlier one. */
export const isUnreadable = signal(false);
/** `outdated` means that the text gives no result, and that the one on show is of an earlier text. */
export const previewState = signal<"current" | "working" | "outdated" | "cancelled">("working");
export const checkState = signal<"current" | "working" | "rules">("working");

export const previewProblems = signal<Problem[]>([]);
export const checkProblems = signal<Problem[]>([]);
export const ruleCheck = signal<Check | undefined>(undefined);
/** Those of the last whole conversion, until the text changes. */
export const conversionProblems = signal<Problem[]>([]);

/** Errors first. The preview and the check find some of the same. */
export const problems = computed(() => {
  const all = [
    ...checkProblems.value,
    ...previewProblems.value,
    ...(ruleCheck.value?.problems ?? []),
    ...conversionProblems.value,
  ];
  const identityOf = ({ code, message, place, node, cells }: Problem): string =>
    JSON.stringify([code, message.replace(/ \(\d+ times\)$/, ""), place?.line, cells?.lines[0] ?? node]);
  const distinct = new Map(all.toReversed().map((problem) => [identityOf(problem), problem]));
  return all
    .filter((problem) => distinct.get(identityOf(problem)) === problem)
    .toSorted((a, b) => Number(a.severity === "warning") - Number(b.severity === "warning"));
});

export const view = signal<TreeView>({ collapsed: [], showingAll: [], query: "", onlyMissing: false });
export const selected = signal<Selection | undefined>(undefined);
export const selectedNode = computed(() =>
  selected.value && "node" in selected.value ? selected.value.node : undefined,
);
export const selectedColumn = computed(() =>
  selected.value && "column" in selected.value ? selected.value.column : undefined,
);
export const tab = signal<"target" | "text">("target");
export const format = signal<ResultFormat>("xml");
export const documentIndex = signal(0);
/** The user has asked to choose another target. */
export const isChoosingTarget = signal(false);
export const dialog = signal<"table" | "checks" | "save" | "conflict" | "convert" | undefined>(undefined);

/** The cells and the node behind a value of the result, or behind a problem. */
export const pointed = signal<{ line?: number; columns: string[]; node?: string } | undefined>(undefined);
/** Set to the ID of a node whose form is to take the focus as soon as it is shown. */
export const formToFocus = signal<string | undefined>(undefined);
/** The column that is being dragged. */
export const dragged = signal<string | undefined>(undefined);
