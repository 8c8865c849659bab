// dist/cdk-checker.js: answers one question of the construct. See protocol.ts.
import { writeFileSync } from "node:fs";
import { RowtreeError } from "../../engine/base/errors.ts";
import { formatError } from "../../engine/base/messages.ts";
import { loadAdapters } from "../../library/adapters.ts";
import { checkFolder } from "./folder.ts";
import { type Question, REPLY_DESCRIPTOR, type Reply } from "./protocol.ts";

async function answer({ folder, adapters }: Question): Promise<Reply> {
  try {
    const functions = adapters === undefined ? {} : await loadAdapters(adapters);
    return folder === undefined ? { mappings: [], faults: [], warnings: [] } : await checkFolder(folder, functions);
  } catch (error) {
    if (error instanceof RowtreeError) return { mappings: [], faults: [formatError(error)], warnings: [] };
    throw error;
  }
}

writeFileSync(REPLY_DESCRIPTOR, JSON.stringify(await answer(JSON.parse(process.argv[2]))));
// A user's module may have left a timer running.
process.exit();
