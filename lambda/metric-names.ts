export const METRICS_NAMESPACE = "rowtree";

/** The only dimension. */
export const METRICS_DIMENSION = "service";

export const METRICS = {
  filesConverted: "FilesConverted",
  filesFailed: "FilesFailed",
  /** Uploads that were not for converting. */
  filesIgnored: "FilesIgnored",
  /** Outputs and rejects that were deleted because their input was. */
  outputsDeleted: "OutputsDeleted",
  deadLetters: "DeadLetters",
  rowsConverted: "RowsConverted",
  rowsRejected: "RowsRejected",
  bytesRead: "BytesRead",
  bytesWritten: "BytesWritten",
  /** In milliseconds. */
  duration: "Duration",
} as const;
