import { RowtreeError } from "../../engine/base/errors.ts";

/** S3's code for reading an object that is in an archive storage class. */
export const ARCHIVED = "InvalidObjectState";

function hintFor(awsCode: string, denied: boolean): string | undefined {
  if (denied) return "Allow this in the caller's policy, and in those of the bucket and its KMS key.";
  if (awsCode === ARCHIVED) return "The object is archived. Restore it, and try again once that has finished.";
  return awsCode.startsWith("KMS.") ? "Check that the object's KMS key exists and is enabled." : undefined;
}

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
    // S3 refuses an archived object with 403 too.
    const denied = name !== ARCHIVED && (status === 403 || /^(KMS\.)?AccessDenied/.test(name));
    const reason = [name === "Error" ? code : name, message, status && `HTTP ${status}`].filter(Boolean).join(": ");
    super("infrastructure", denied ? "ACCESS_DENIED" : "AWS_ERROR", `cannot ${action} (${reason})`, {
      hint: hintFor(name, denied),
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

/** Whether another request for the same key was under way. */
export function wasContended(error: unknown): boolean {
  return error instanceof AwsError && (error.status === 409 || error.awsCode === "ConditionalRequestConflict");
}

/** Whether a conditional write found something other than what was noted. */
export function lostRace(error: unknown): boolean {
  if (!(error instanceof AwsError)) return false;
  // S3 can report this inside a 200, which the SDK gives the status 503, so the code counts as well.
  const hasCode = ["PreconditionFailed", "NoSuchKey", "NoSuchUpload"].includes(error.awsCode);
  return hasCode || error.status === 412 || wasContended(error);
}
