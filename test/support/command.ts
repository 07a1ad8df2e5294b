import { spawn, spawnSync } from "node:child_process";
import { expect, onTestFinished } from "vitest";
import { HOMEWIRE, ROOT } from "./project.ts";

/** The tests may themselves run under systemd or npm, and the commands must not find out. */
export const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(NOTIFY_SOCKET|WATCHDOG_|(STATE|RUNTIME|CREDENTIALS)_DIRECTORY|XDG_RUNTIME_DIR|npm_(?!config_))/.test(name),
  ),
);

export function homewire(words, cwd = ROOT) {
  const { status, stdout, stderr } = spawnSync(HOMEWIRE, words, { cwd, env: ENVIRONMENT, encoding: "utf8" });
  return { status, stdout, stderr };
}

/** Starts a command that keeps running, and ends it with the test. */
export function converse(command, words, cwd = ROOT) {
  const child = spawn(command, words, { cwd, env: ENVIRONMENT });
  const exited = new Promise((resolve) => child.on("exit", (status, signal) => resolve(status ?? signal)));
  const talk = {
    child,
    exited,
    output: "",
    type: (line) => child.stdin.write(`${line}\n`),
    sees: (text, timeout = 30_000) => expect.poll(() => talk.output, { timeout }).toMatch(text),
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (data) => {
      talk.output += data;
    });
  }
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await exited;
  });
  return talk;
}
