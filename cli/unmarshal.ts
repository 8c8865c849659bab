import type { Format } from "../engine/base/formats.ts";
import { LocalUnmarshalling } from "../library/unmarshal.ts";
import { type FileFlags, runOnFile } from "./file-command.ts";

export interface UnmarshalFlags extends FileFlags {
  format?: Format;
  escapeFormulas: boolean;
  record?: string;
  bom?: boolean;
}

export async function unmarshalCommand(input: string, flags: UnmarshalFlags): Promise<void> {
  await runOnFile(input, flags, LocalUnmarshalling, (work, { source, mapping, output }) => {
    const { format, escapeFormulas, record, bom } = flags;
    return work.run(source, mapping, output, { format, escapeFormulas, record, bom });
  });
}
