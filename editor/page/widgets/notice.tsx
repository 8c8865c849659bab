import { CircleAlert, CircleCheck, X } from "lucide-preact";
import type { VNode } from "preact";
import { notice } from "../state/notice.ts";

export function Notice(): VNode {
  const shown = notice.value;
  const dismiss = (): void => {
    notice.value = undefined;
  };
  return (
    <div class="notice-area" role="alert">
      {shown && (
        <div class={shown.isError ? "notice error" : "notice"}>
          {shown.isError ? <CircleAlert size={16} /> : <CircleCheck size={16} />}
          <div>
            <p>{shown.message}</p>
            {shown.hint && <p class="help">{shown.hint}</p>}
          </div>
          {shown.isError && (
            <button type="button" class="icon" aria-label="Dismiss" onClick={dismiss}>
              <X size={14} />
            </button>
          )}
        </div>
      )}
    </div>
  );
}
