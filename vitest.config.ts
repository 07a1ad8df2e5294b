import { defineConfig } from "vitest/config";

// The first boot builds the board.
const BOARD_TIMEOUT_MS = 60 * 60_000;
const BENCH_TIMEOUT_MS = 3 * BOARD_TIMEOUT_MS;

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/system/**", "test/faults/**"],
          testTimeout: 60_000,
        },
      },
      {
        test: { name: "system", include: ["test/system/*.test.ts"], testTimeout: BOARD_TIMEOUT_MS, maxConcurrency: 2 },
      },
      { test: { name: "faults", include: ["test/faults/*.test.ts"], testTimeout: BOARD_TIMEOUT_MS } },
      {
        test: {
          name: "bench",
          include: ["test/bench/*.bench.ts"],
          fileParallelism: false,
          env: { BOARD_TIMEOUT: String(BENCH_TIMEOUT_MS / 1000) },
          testTimeout: BENCH_TIMEOUT_MS,
        },
      },
    ],
  },
});
