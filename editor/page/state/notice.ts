// The one message that floats above the page.
import { signal } from "@preact/signals";
import { CallError } from "../api.ts";
import { capitalized } from "../words.ts";

const SHOWN_MS = 2500;

export const notice = signal<{ message: string; hint?: string; isError: boolean } | undefined>(undefined);

export function announce(message: string): void {
  const own = { message, isError: false };
  notice.value = own;
  setTimeout(() => {
    if (notice.value === own) notice.value = undefined;
  }, SHOWN_MS);
}

export function describeFailure(error: unknown): { message: string; hint?: string } {
  const message = capitalized(error instanceof Error ? error.message : String(error));
  return { message, hint: error instanceof CallError ? error.hint : undefined };
}

/** It stays until it is closed, or the next edit works. A call that the page has cancelled is no failure. */
export function reportFailure(error: unknown): void {
  if (error instanceof DOMException && error.name === "AbortError") return;
  notice.value = { ...describeFailure(error), isError: true };
}
