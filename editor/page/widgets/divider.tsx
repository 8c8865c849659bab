// The gap between two panels, which can be dragged, or moved with the arrow keys.
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** The share of the first panel, in percent. */
const SHARES = { vertical: { start: 64, min: 45, max: 80 }, horizontal: { start: 68, min: 30, max: 88 } };
const KEY_STEPS: Record<string, number> = { ArrowLeft: -2, ArrowUp: -2, ArrowRight: 2, ArrowDown: 2 };

/** It sets a CSS variable on the grid that it stands in. */
export function Divider({ orientation, label }: { orientation: "vertical" | "horizontal"; label: string }): VNode {
  const { start, min, max } = SHARES[orientation];
  const ref = useRef<HTMLHRElement>(null);
  const [share, setShare] = useState(start);
  const moveTo = (percent: number): void => setShare(Math.min(max, Math.max(min, percent)));
  useLayoutEffect(
    () => ref.current?.parentElement?.style.setProperty(`--${orientation}-divider`, `${share}%`),
    [share],
  );
  const follow = ({ clientX, clientY, pointerId }: PointerEvent): void => {
    const grid = ref.current?.hasPointerCapture(pointerId) && ref.current.parentElement?.getBoundingClientRect();
    if (grid)
      moveTo(100 * (orientation === "vertical" ? (clientX - grid.x) / grid.width : (clientY - grid.y) / grid.height));
  };
  return (
    <hr
      ref={ref}
      class={`divider ${orientation}`}
      tabIndex={0}
      aria-label={label}
      aria-orientation={orientation}
      aria-valuenow={Math.round(share)}
      aria-valuemin={min}
      aria-valuemax={max}
      onPointerDown={(event) => {
        event.preventDefault();
        ref.current?.setPointerCapture(event.pointerId);
      }}
      onPointerMove={follow}
      onKeyDown={({ key }) => moveTo(share + (KEY_STEPS[key] ?? 0))}
    />
  );
}
