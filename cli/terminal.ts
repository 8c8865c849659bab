// Messages on standard error, and exit codes.
import { MappingError, RowtreeError } from "../engine/base/errors.ts";
import { formatError, harmless } from "../engine/base/messages.ts";

const EXIT_FAILED = 1;
export const EXIT_WRONG_CALL = 2;
/** What a shell shows for a program that SIGPIPE has ended. */
const EXIT_OUTPUT_CLOSED = 141;

export function say(message: string): void {
  process.stderr.write(`${message}\n`);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** What messages call an input. */
export function inputName(address: string): string {
  return address === "-" ? "<stdin>" : address;
}

/** Prints the failure, and gives the exit code. */
export function reportFailure(error: unknown, input?: string): number {
  // Whoever has stopped reading, as head does, needs no message.
  if (["EPIPE", "OUTPUT_CLOSED"].includes((error as { code?: string } | undefined)?.code ?? ""))
    return EXIT_OUTPUT_CLOSED;
  say(describeFailure(error, input));
  return error instanceof RowtreeError && error.kind === "mapping" ? EXIT_WRONG_CALL : EXIT_FAILED;
}

export function describeFailure(error: unknown, input?: string): string {
  if (!(error instanceof RowtreeError)) {
    const trace = error instanceof Error ? (error.stack ?? error.message) : String(error);
    return `rowtree: unexpected failure [INTERNAL]\n${trace.split("\n").map(harmless).join("\n")}`;
  }
  const text = formatError(error, input === undefined ? undefined : inputName(input));
  const faults = error instanceof MappingError ? error.faults.length : 1;
  return faults > 1 ? `${text}\n${counted(faults, "fault")}` : text;
}
