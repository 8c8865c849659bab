import { defineConfig } from "vitest/config";
import { OFFLINE_ENVIRONMENT } from "./local/offline.ts";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/browser/**", "test/package/**", "test/release/**"],
    env: OFFLINE_ENVIRONMENT,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
