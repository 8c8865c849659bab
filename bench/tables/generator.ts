// What the generators of the input files share.

/** A whole number from 0 to `bound` - 1. */
export type Random = (bound: number) => number;

export interface Table {
  header: string[];
  /** Makes the function that gives each row in turn. */
  rows(random: Random, count: number): (index: number) => string[];
  /** A comma by default. */
  delimiter?: string;
  quoteAll?: boolean;
}

export function seeded(seed: number): Random {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x85ebca6b);
    return Math.floor((((mixed ^ (mixed >>> 13)) >>> 0) / 2 ** 32) * bound);
  };
}

export const pick = (random: Random, items: readonly string[]): string => items[random(items.length)];
export const twoDigits = (value: number): string => String(value).padStart(2, "0");
export const amount = (random: Random, bound: number): string => `${random(bound)}.${twoDigits(random(100))}`;

export const digits = (random: Random, length: number): string => Array.from({ length }, () => random(10)).join("");
