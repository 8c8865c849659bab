// Matches whole texts in linear time, with a DFA whose states are made as texts need them.
import { isWordCharacter, MATCH, NONE, type Program } from "./program.ts";

/** Past either, the states are forgotten and made again, so that memory stays flat. */
const MAX_STATES = 2048;
const MAX_REMEMBERED = 500_000;
const ASCII = 128;
const [UNKNOWN, DEAD, START] = [0, 1, 2];
const [LINE_FEED, SPACE, LETTER] = [0x0a, 0x20, 0x61];

interface State {
  /** The instructions that wait for the next character, or for the end. */
  waiting: number[];
  /** Stands for the last character, as far as an assertion can tell characters apart. */
  before: number;
  accepting: boolean;
}

export class Dfa {
  private readonly program: Program;
  private states: State[] = [];
  private numbers = new Map<string, number>();
  private asciiMoves = new Uint16Array(0);
  private otherMoves = new Map<number, number>();
  private remembered = 0;

  constructor(program: Program) {
    this.program = program;
    this.forget();
  }

  matches(text: string): boolean {
    let state = START;
    for (let at = 0; at < text.length && state !== DEAD; at++) {
      let point = text.charCodeAt(at);
      if (point < ASCII) state = this.asciiMoves[state * ASCII + point] || this.learn(state, point);
      else {
        point = text.codePointAt(at) as number;
        if (point > 0xffff) at++;
        state = this.otherMove(state, point) || this.learn(state, point);
      }
    }
    return this.states[state].accepting;
  }

  /** The bytes are valid UTF-8. */
  matchesBytes(bytes: Uint8Array, start: number, end: number): boolean {
    let state = START;
    let at = start;
    // Nearly every cell is ASCII and takes only known moves, for which this short loop is twice as fast.
    for (const { asciiMoves } = this; at < end; at++) {
      const byte = bytes[at];
      const next = byte < ASCII ? asciiMoves[(state * ASCII) | byte] : UNKNOWN;
      if (next === UNKNOWN) break;
      state = next;
    }
    while (at < end) {
      let point = bytes[at++];
      if (point < ASCII) state = this.asciiMoves[state * ASCII + point] || this.learn(state, point);
      else {
        point &= point < 0xe0 ? 0x1f : point < 0xf0 ? 0x0f : 0x07;
        while (at < end && (bytes[at] & 0xc0) === 0x80) point = (point << 6) | (bytes[at++] & 0x3f);
        state = this.otherMove(state, point) || this.learn(state, point);
      }
    }
    return this.states[state].accepting;
  }

  private otherMove(state: number, point: number): number {
    return this.otherMoves.get(point * MAX_STATES + state) ?? UNKNOWN;
  }

  private learn(state: number, point: number): number {
    const { waiting, before } = this.states[state];
    const ready = this.program
      .closure(waiting, (holds) => holds(before, point))
      .map((index) => this.program.instructions[index]);
    const reached = ready.filter(({ test }) => test?.(point)).map(({ next }) => next);
    const last = point === LINE_FEED ? point : isWordCharacter(point) ? LETTER : SPACE;
    if (this.states.length >= MAX_STATES || this.remembered > MAX_REMEMBERED) {
      this.forget();
      return this.stateOf(reached, last);
    }
    const target = this.stateOf(reached, last);
    if (point < ASCII) this.asciiMoves[state * ASCII + point] = target;
    else this.otherMoves.set(point * MAX_STATES + state, target);
    this.remembered++;
    return target;
  }

  private forget(): void {
    this.states = [{ waiting: [], before: NONE, accepting: false }];
    this.remembered = 0;
    this.numbers = new Map();
    this.otherMoves = new Map();
    this.asciiMoves = new Uint16Array(16 * ASCII);
    this.stateOf([], NONE);
    this.stateOf([this.program.start], NONE);
  }

  private stateOf(reached: readonly number[], before: number): number {
    const waiting = this.program.closure(reached).sort((a, b) => a - b);
    const hasAssertion = waiting.some((index) => this.program.instructions[index].holds);
    const key = hasAssertion ? `${before}:${waiting}` : waiting.join();
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    const accepting = this.program.closure(waiting, (holds) => holds(before, NONE)).includes(MATCH);
    const state = this.states.push({ waiting, before, accepting }) - 1;
    this.numbers.set(key, state);
    this.remembered += waiting.length;
    if (state * ASCII >= this.asciiMoves.length) {
      const larger = new Uint16Array(this.asciiMoves.length * 2);
      larger.set(this.asciiMoves);
      this.asciiMoves = larger;
    }
    return state;
  }
}
