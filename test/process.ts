// The built program as a child process.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { V8_FLAGS } from "./v8-flags.ts";

export const EXECUTABLE = fileURLToPath(new URL("../dist/bin/feedkeep.js", import.meta.url));

/** A test's process lives for seconds, and does best with no optimiser. A benchmark must run the program as it is. */
const NODE_FLAGS = process.env.VITEST ? [...V8_FLAGS, "--no-opt"] : [];

export interface Place {
  folder: string;
  env: Record<string, string>;
}

export interface Ended {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface Child {
  process: ChildProcess;
  output: { stdout: string; stderr: string };
  ended: Promise<Ended>;
  kill(signal: NodeJS.Signals): Promise<Ended>;
}

export function spawnFeedkeep({ folder, env }: Place, ...args: string[]): Child {
  const child = spawn(process.execPath, [...NODE_FLAGS, EXECUTABLE, ...args], {
    cwd: folder,
    env: { PATH: process.env.PATH, ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  child.stdin.on("error", () => {});
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));
  return {
    process: child,
    output,
    ended,
    kill(signal) {
      child.kill(signal);
      return ended;
    },
  };
}

/** Runs one command line to its end, with no input. */
export function feedkeep(place: Place, ...args: string[]): Promise<Ended> {
  const child = spawnFeedkeep(place, ...args);
  child.process.stdin?.end();
  return child.ended;
}
