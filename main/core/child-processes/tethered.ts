import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';

// The shell waits on a pipe from this process. However this process ends, the pipe closes and the
// shell stops the program, by force if it has not ended after a minute.
// Windows needs none of this: Node puts children in a job that ends with it.
const TETHER = `
exec 4<&0
"$@" </dev/null 4<&- &
program=$!
(
  read line <&4; kill -TERM $program; kill -CONT $program
  waited=0
  while sleep 1 && kill -0 $program; do
    waited=$((waited + 1))
    [ $waited -lt 60 ] || kill -KILL $program
  done
) </dev/null >/dev/null 2>&1 &
watcher=$!
wait $program
status=$?
kill $watcher 2>/dev/null
exit $status
`;

export interface TetheredProcess {
  stdout: Readable;
  /** Resolves, and never rejects, with the exit code and the end of what the program wrote. */
  exited: Promise<{ code: number | null; output: string }>;
  readonly running: boolean;
  stop(): Promise<void>;
}

/** Starts a program that cannot outlive this process, even when this process is killed. */
export function spawnTethered(
  program: string,
  args: readonly string[],
  env: NodeJS.ProcessEnv = process.env,
): TetheredProcess {
  const windows = process.platform === 'win32';
  // The child gets a process group of its own, so that Ctrl-C reaches only this process, which then stops the child in
  // order.
  const child = windows
    ? spawn(program, args, { env, windowsHide: true })
    : spawn('/bin/sh', ['-c', TETHER, 'sextant-tether', program, ...args], { env, detached: true });
  let output = '';
  let running = true;
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk: Buffer) => (output = (output + chunk.toString()).slice(-2000)));
  child.stdin.on('error', () => undefined);
  const exited = new Promise<{ code: number | null; output: string }>((resolve) => {
    child.once('error', (error) => resolve({ code: null, output: error.message }));
    child.once('close', (code) => resolve({ code, output }));
  }).finally(() => (running = false));
  return {
    stdout: child.stdout,
    exited,
    get running(): boolean {
      return running;
    },
    stop: async () => {
      if (windows) child.kill();
      else child.stdin.end();
      await exited;
    },
  };
}
