// The kinds of step. They stand alone in a file so that the bundler folds them into the machine's switch.

/** Write `text`. */
export const WRITE = 0;
/** Write `leaves`. Each that is not empty is content. */
export const LEAVES = 1;
/** Note that an element or an attribute is there to stay. */
export const COUNT = 2;
/** Remember, in register `slot`, how much has been written. */
export const MARK = 3;
/** If there was content since the mark, write `text`; if not, go back to the mark and write `otherwise`. */
export const SETTLE = 4;
/** Write `otherwise` straight after `[` or `{`, and `text` after anything else. */
export const PUNCTUATE = 5;
/** Go to `target` unless `test` is true. */
export const WHEN = 6;
/** Start `loop` in register `slot`; go to `target` if there is nothing in it. */
export const OPEN = 7;
/** Go back to `target` for the loop's next turn, if it has one. */
export const AGAIN = 8;
export const CALL = 9;
