import { hash } from "node:crypto";
import * as fc from "fast-check";

function diceWith(below) {
  const pick = (items) => items[below(items.length)];
  return {
    below,
    pick,
    chance: (percent) => below(100) >= 100 - percent,
    /** Calls one of the makers, passing over those that are switched off with a false. */
    oneOf: (...makers) => pick(makers.filter(Boolean))(),
  };
}

/** Choices drawn from `fc.gen()`. A failure shrinks towards the first item of a list, and towards no for a chance. */
export const diceOf = (draw) => diceWith((bound) => draw(fc.nat, bound - 1));

/** The same choices each time, for use outside a property. */
export function seededDice(seed) {
  let draws = 0;
  return diceWith((bound) => hash("sha1", `${seed} ${draws++}`, "buffer").readUInt32BE() % bound);
}
