// dist/serve-thread.js: answers the requests that the server hands it, one at a time. See protocol.ts.
import { on } from "node:events";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { Exchange } from "../../lambda/http/exchange.ts";
import { openAdapters } from "../open.ts";
import { folderStore } from "./mapping-folder.ts";
import { headOf, type ReceivedRequest, type ThreadSettings } from "./protocol.ts";

const server = parentPort as MessagePort;
const messages: AsyncIterator<unknown[]> = on(server, "message");
const { mappings, adapters }: ThreadSettings = workerData;
const endpoint = { mappings: folderStore(mappings), fresh: true, adapters: await openAdapters(adapters) };

for (;;) {
  const [request]: [ReceivedRequest] = (await messages.next()).value;
  const exchange = new Exchange({ ...request, body: async () => request.body }, endpoint);
  const answer = await exchange.answer({});
  server.postMessage(headOf(answer));
  // Each chunk waits until the server asks for it, so a slow reader never makes a large answer pile up in memory.
  for (const chunk of answer.body) {
    await messages.next();
    server.postMessage(chunk);
  }
  await messages.next();
  exchange.close();
  server.postMessage(undefined);
}
