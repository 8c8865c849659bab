// The path of `schema.at`, which leads from an envelope's root to the payload: the element that the schema describes.
import type { Place } from "../base/errors.ts";

export interface PayloadPath {
  steps: string[];
  place: Place;
}

/** `name` is an element's, as it is written. A step may leave out the prefix. */
export function matchesStep(step: string, name: string): boolean {
  return name === step || name.endsWith(`:${step}`);
}
