import { RowtreeError } from "../../engine/base/errors.ts";

/** A call to AWS that failed, after the SDK's own retries. */
export class AwsError extends RowtreeError {
  /** AWS's name for the fault, such as `NoSuchKey`. */
  readonly awsCode: string;
  readonly status: number | undefined;

  constructor(action: string, cause: unknown) {
    const { name, message, code, $metadata } = cause as Error & {
      code?: string;
      $metadata?: { httpStatusCode?: number };
    };
    const status = $metadata?.httpStatusCode;
    const denied = status === 403 || name.startsWith("AccessDenied");
    const reason = [name === "Error" ? code : name, message, status && `HTTP ${status}`].filter(Boolean).join(": ");
    super("infrastructure", denied ? "ACCESS_DENIED" : "AWS_ERROR", `cannot ${action} (${reason})`, {
      hint: denied ? "Allow this in the caller's policy, and in those of the bucket and its KMS key." : undefined,
      cause,
    });
    this.awsCode = name;
    this.status = status;
  }
}

/** Makes one call to AWS. A failure says what was being done, or why the work was stopped. */
export async function attempt<T>(
  action: string,
  signal: AbortSignal | undefined,
  call: (options: { abortSignal?: AbortSignal }) => Promise<T>,
): Promise<T> {
  try {
    signal?.throwIfAborted();
    return await call({ abortSignal: signal });
  } catch (cause) {
    signal?.throwIfAborted();
    throw new AwsError(action, cause);
  }
}

/** For `catch`: gives undefined for the named faults of AWS, and throws every other on. */
export function undefinedOn(...awsCodes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof AwsError && awsCodes.includes(error.awsCode)) return undefined;
    throw error;
  };
}

/** The object being read has been overwritten or deleted. */
export class SourceReplaced extends RowtreeError {
  constructor(uri: string) {
    super("infrastructure", "SOURCE_REPLACED", `${uri} was replaced while it was being read`, { hint: "Try again." });
  }
}

/** Another run wrote, or removed, what this one meant to write. */
export class Conflict extends RowtreeError {
  constructor(uri: string) {
    super("infrastructure", "WRITE_CONFLICT", `another conversion keeps writing ${uri}`, { hint: "Try again." });
  }
}

/** Whether a conditional write found something other than what was noted. */
export function lostRace(error: unknown): boolean {
  if (!(error instanceof AwsError)) return false;
  return error.status === 412 || error.status === 409 || ["NoSuchKey", "NoSuchUpload"].includes(error.awsCode);
}
