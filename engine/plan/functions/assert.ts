// assert(): a check with a message of the mapping's own.

import { js } from "../../base/code.ts";
import { BadValue } from "../../base/errors.ts";
import { harmless } from "../../base/messages.ts";
import { textOf, type Value } from "../../values/value.ts";
import { BOOLEAN } from "../expr.ts";
import { constantText, type FunctionEntry, isConstantCondition, Mistake, requireSingle } from "./entry.ts";

export const ASSERT: FunctionEntry = {
  usage: 'assert(condition, message, ["hint"])',
  empty: "never",
  canFail: () => true,
  check([condition, message, hint]) {
    requireSingle(message);
    if (isConstantCondition(condition)) {
      throw new Mistake("the condition of assert() is a constant", "Write the condition first, without quotes.");
    }
    if (hint) constantText(hint, "the hint of assert()");
    return { type: BOOLEAN };
  },
  code({ args: [condition, message, hint] }, writer) {
    const hintText = hint && constantText(hint, "the hint of assert()");
    const fail = (text: Value): never => {
      throw new BadValue(harmless(textOf(text)), hintText, "CHECK_FAILED");
    };
    return js`(${writer.isTrue(condition)} ? true : ${writer.fallible(fail, "failAssertion", condition)}(${writer.value(message)}))`;
  },
};
