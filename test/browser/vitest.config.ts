import { defineConfig } from "vitest/config";
import { OFFLINE_ENVIRONMENT } from "../../local/offline.ts";

export default defineConfig({
  test: {
    include: ["test/browser/*.test.ts"],
    env: OFFLINE_ENVIRONMENT,
    reporters: ["verbose"],
    // Each file has a browser, and each test a server with three threads.
    fileParallelism: false,
    testTimeout: 180_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
