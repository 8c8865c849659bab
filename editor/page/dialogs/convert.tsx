// Converts the whole table. Closing the dialog cancels it.
import { CircleCheck, Download } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ConversionEvent, Converted } from "../../protocol.ts";
import { convert } from "../api.ts";
import { ProblemList } from "../panels/problems.tsx";
import { describeFailure } from "../state/notice.ts";
import { conversionProblems, dialog, session, text } from "../state/store.ts";
import { Dialog } from "../widgets/dialog.tsx";
import { counted, size } from "../words.ts";
import { Deploying } from "./deploying.tsx";

const TITLES = { progress: "Converting…", failed: "Nothing was written", converted: "Converted" };

export function ConvertDialog(): VNode {
  const [event, setEvent] = useState<ConversionEvent>();
  // A fix that is taken from the list changes the text, and the conversion then starts again.
  useEffect(() => {
    const cancel = new AbortController();
    const onEvent = (next: ConversionEvent): void => {
      setEvent(next);
      if (next.kind !== "progress") conversionProblems.value = next.kind === "failed" ? next.problems : next.warnings;
    };
    setEvent(undefined);
    convert(text.value, cancel.signal, onEvent).catch((error: unknown) => {
      if (cancel.signal.aborted) return;
      setEvent({
        kind: "failed",
        problems: [{ severity: "error", source: "mapping", code: "INTERNAL", ...describeFailure(error) }],
      });
    });
    return () => cancel.abort();
  }, [text.value]);
  return (
    <Dialog title={TITLES[event?.kind ?? "progress"]}>
      {event?.kind === "converted" ? (
        <Outcome converted={event} />
      ) : event?.kind === "failed" ? (
        <ProblemList problems={event.problems} />
      ) : (
        <Progress read={event?.read ?? 0} />
      )}
    </Dialog>
  );
}

function Progress({ read }: { read: number }): VNode {
  const total = session.value?.table?.bytes ?? 0;
  const isRead = read > 0 && read >= total;
  const cancel = (): void => {
    dialog.value = undefined;
  };
  return (
    <>
      {isRead ? (
        <progress key="writing" aria-label="Progress" />
      ) : (
        <progress aria-label="Progress" max={total} value={read} />
      )}
      <p class="help">
        {isRead ? "The table has been read. Checking and writing…" : `${size(read)} of ${size(total)} read`}
      </p>
      <div class="buttons">
        <button type="button" class="button" onClick={cancel}>
          Cancel
        </button>
      </div>
    </>
  );
}

function Outcome({ converted: { rows, documents, warnings, downloads } }: { converted: Converted }): VNode {
  const others = [
    rows.rejected > 0 && `${counted(rows.rejected, "bad row")} set aside`,
    rows.skipped > 0 && `${counted(rows.skipped, "line")} left out`,
  ].filter(Boolean);
  return (
    <>
      <p class="outcome" role="status">
        <CircleCheck size={18} /> {counted(rows.converted, "row")} in {counted(documents, "document")}
        {others.length > 0 && `; ${others.join(", ")}`}.
      </p>
      <div class="buttons">
        {downloads.map(({ label, address }, index) => (
          <a
            key={address}
            class={index === 0 ? "button primary" : "button"}
            href={address}
            download
            ref={(link) => void (index === 0 && document.activeElement === document.body && link?.focus())}
          >
            <Download size={15} /> Download {label}
          </a>
        ))}
      </div>
      {warnings.length > 0 && <ProblemList problems={warnings} />}
      <Deploying hasSeveralDocuments={documents !== 1} />
    </>
  );
}
