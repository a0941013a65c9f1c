import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = fileURLToPath(new URL("src", import.meta.url));

// The tests in test/interop need other programs, so they run only as `npm run test:interop`.
export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [
      { find: /^funspace$/, replacement: `${source}/index.ts` },
      { find: /^funspace\/(\w+)$/, replacement: `${source}/$1/index.ts` },
    ],
  },
  test: {
    include: [mode === "interop" ? "test/interop/*.test.ts" : "test/**/*.test.ts"],
    exclude: mode === "interop" ? [] : ["test/interop/**"],
    setupFiles: ["test/support/seed.ts"],
    testTimeout: 120_000,
  },
}));
