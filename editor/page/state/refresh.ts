// Asks the server anew whenever the text, the table or the view changes. A newer question cancels the older one.
import { batch, computed, effect, type Signal, signal, untracked } from "@preact/signals";
import { call } from "../api.ts";
import { reportFailure } from "./notice.ts";
import * as store from "./store.ts";

/** While the user types, nothing is asked until they pause for this long. */
const TYPING_PAUSE_MS = 80;

/** Counts the times that the user has asked for the preview again. */
const attempts = signal(0);
const tableFile = computed(() => store.session.value?.table);
let isTyping = false;
let cancelRunningPreview = (): void => {};
/** The check starts after the preview, which then has the processor to itself. */
let latestPreview: Promise<unknown> = Promise.resolve();

export function setTyping(value: boolean): void {
  isTyping = value;
}

export function cancelPreview(): void {
  cancelRunningPreview();
  store.previewState.value = "cancelled";
}

export function retryPreview(): void {
  attempts.value++;
}

/** Runs `ask` whenever a signal changes that `question` reads. */
function whenChanged<Question>(
  question: () => Question,
  ask: (asked: Question, cancel: AbortController) => Promise<void>,
): void {
  effect(() => {
    const asked = question();
    if (!tableFile.value) return undefined;
    const cancel = new AbortController();
    untracked(() => ask(asked, cancel)).catch(reportFailure);
    return () => cancel.abort();
  });
}

async function typingPause({ signal: cancelled }: AbortController): Promise<void> {
  if (isTyping) await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
  cancelled.throwIfAborted();
}

/** A value that has not changed keeps its identity, so that a large table is not drawn again. */
function update<Value>(state: Signal<Value>, value: Value): void {
  if (JSON.stringify(state.peek()) !== JSON.stringify(value)) state.value = value;
}

export function keepUpToDate(): void {
  whenChanged(
    () => ({
      text: store.text.value,
      format: store.format.value,
      document: store.documentIndex.value,
      attempt: attempts.value,
    }),
    async (request, cancel) => {
      cancelRunningPreview = () => cancel.abort();
      store.previewState.value = "working";
      const answer = typingPause(cancel).then(() => call("preview", request, cancel.signal));
      latestPreview = answer.catch(() => {
        if (!cancel.signal.aborted) store.previewState.value = "outdated";
      });
      const { table, result, problems } = await answer;
      batch(() => {
        if (table) update(store.table, table);
        if (result) update(store.result, result);
        update(store.previewProblems, problems);
        store.previewState.value = result ? "current" : "outdated";
      });
    },
  );

  whenChanged(
    () => ({ text: store.text.value, view: store.view.value, selected: store.selected.value }),
    async (request, cancel) => {
      store.isTargetCurrent.value = false;
      await typingPause(cancel);
      const target = await call("target", request, cancel.signal);
      batch(() => {
        store.isTargetCurrent.value = true;
        store.isUnreadable.value = target === null;
        // A saved mapping with no document writes an element for each column, and is not to be replaced by a new start.
        const opensPlainMapping =
          !store.target.value && target?.kind === "none" && Boolean(store.session.value?.text?.trim());
        if (!target || opensPlainMapping) store.tab.value = "text";
        if (target) store.target.value = target;
      });
    },
  );

  whenChanged(
    () => ({ text: store.text.value, attempt: attempts.value }),
    async ({ text }, { signal: cancelled }) => {
      store.checkState.value = "working";
      store.conversionProblems.value = [];
      // The effect that asks for the preview may run after this one.
      await Promise.resolve();
      await latestPreview;
      const { problems, canRunRules } = await call("check", { text, withRules: false }, cancelled);
      batch(() => {
        update(store.checkProblems, problems);
        store.checkState.value = canRunRules ? "rules" : "current";
        if (!canRunRules) store.ruleCheck.value = undefined;
      });
      if (!canRunRules) return;
      store.ruleCheck.value = await call("check", { text, withRules: true }, cancelled);
      store.checkState.value = "current";
    },
  );

  const pairingInputs = computed(() => {
    const { kind = "none", title, schemaFile, uses = [], rootName } = store.target.value ?? {};
    return kind === "none" || kind === "free"
      ? ""
      : JSON.stringify([title, schemaFile, rootName, uses.map(({ column }) => column)]);
  });
  whenChanged(
    () => pairingInputs.value,
    async (inputs, { signal: cancelled }) => {
      store.suggestions.value = [];
      await latestPreview;
      if (inputs !== "" && !store.isUnreadable.value)
        store.suggestions.value = await call("suggest", { text: store.text.value }, cancelled);
    },
  );
}
