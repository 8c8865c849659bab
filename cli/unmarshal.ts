import type { Format } from "../engine/base/formats.ts";
import { LocalUnmarshalling } from "../library/unmarshal.ts";
import { type FileFlags, runOnFile } from "./file-command.ts";

export interface UnmarshalFlags extends FileFlags {
  format?: Format;
  escapeFormulas: boolean;
}

export async function unmarshalCommand(input: string, flags: UnmarshalFlags): Promise<void> {
  await runOnFile(input, flags, LocalUnmarshalling, (work, { source, mapping, output }) => {
    return work.run(source, mapping, output, { format: flags.format, escapeFormulas: flags.escapeFormulas });
  });
}
