import { Check } from "lucide-preact";
import type { VNode } from "preact";
import type { Suggestion } from "../../protocol.ts";
import { pair } from "../state/actions.ts";
import { target } from "../state/store.ts";
import { shortPath } from "../words.ts";

/** The starter places a column by itself from 0.55 on. The number is a rank and no probability, so it is shown in words. */
function gradeOf(confidence: number): string {
  return confidence >= 0.75 ? "high" : confidence >= 0.4 ? "medium" : "low";
}

/** `shows` is the side of each pair that the form does not name already. */
export function Suggestions({
  listed,
  shows,
}: {
  listed: readonly Suggestion[];
  shows: "column" | "node" | "both";
}): VNode | null {
  if (listed.length === 0) return null;
  return (
    <div class="form-section suggestions">
      <p class="overline">Suggestions</p>
      {listed.map(({ column, node, confidence }) => {
        const isPaired = target.value?.uses.some((use) => use.column === column && use.nodes.includes(node));
        const text = { column, node: shortPath(node), both: `${column} → ${shortPath(node)}` }[shows];
        return (
          <button
            key={`${column} ${node}`}
            type="button"
            class="list-item"
            title={`Put ${column} into ${node}`}
            onClick={() => pair(column, node)}
          >
            <span>{text}</span>
            {isPaired && <Check size={14} role="img" aria-hidden={false} aria-label="paired" />}
            <span class={`confidence ${gradeOf(confidence)}`}>
              <span class="bars" />
              {gradeOf(confidence)}
              <span class="visually-hidden"> confidence</span>
            </span>
          </button>
        );
      })}
    </div>
  );
}
