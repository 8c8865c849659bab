// The comments by which a starter marks a value that the user must check.

const GUESS = / +# (from the sample|a guess: check it)$/;

export interface Guess {
  line: number;
  column: number;
  comment: string;
  isFromSample: boolean;
}

export function guessesIn(text: string): Guess[] {
  return text.split("\n").flatMap((line, index) => {
    const found = GUESS.exec(line);
    return found
      ? { line: index + 1, column: found.index + 1, comment: found[0], isFromSample: found[1] === "from the sample" }
      : [];
  });
}

/** A value that the user has changed is a guess no more. */
export function withoutChangedGuesses(text: string, before: string): string {
  const old = new Set(before.split("\n").map((line) => line.trim()));
  return text
    .split("\n")
    .map((line) => (old.has(line.trim()) ? line : line.replace(GUESS, "")))
    .join("\n");
}
