// One character above Latin-1 makes V8 hold a whole file in two bytes a character, which is slower to load.
// esbuild escapes those in strings, and leaves those in regular expressions, where the same escape means the same.
import { readFileSync, writeFileSync } from "node:fs";

export function asciiOnly(code: string): string {
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function makeAscii(path: string): void {
  const code = readFileSync(path, "utf8");
  if (/\\\P{ASCII}/u.test(code)) throw new Error(`${path} has a backslash before a character that is not ASCII.`);
  writeFileSync(path, asciiOnly(code));
}
