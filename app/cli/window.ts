import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { SextantError } from '../../shared/errors';
import type { WindowCommand } from './arguments';
import { startVirtualDisplay } from './display';
import { hasDisplay } from './has-display';

// Chromium complains about every desktop service that a server or container lacks.
const CHROMIUM_NOISE =
  /^\[\d+:[\d/.]+:(ERROR|WARNING):(?:[\w/]*\/)?(bus|object_proxy|viz_main_impl|gpu_\w+|command_buffer\w+|gl_\w+)\.cc/;

/** `locate` gives the program that opens the window, and its arguments. */
export async function runWindow(command: WindowCommand, locate: () => Promise<string[]>): Promise<number> {
  if (!hasDisplay() && !command.screenshot) {
    throw new SextantError(
      'NoDisplay',
      'There is no display to open a window on: neither DISPLAY nor WAYLAND_DISPLAY is set.',
      {
        hint: 'To see Sextant anyway, add --playground --open shop.orders --screenshot out.png (after npm start --, in a clone).',
      },
    );
  }
  const [electron = '', ...args] = await locate();
  const display = hasDisplay() ? undefined : await startVirtualDisplay();
  try {
    const env = { ...process.env, ...display?.env, ELECTRON_RUN_AS_NODE: undefined };
    // The IPC channel carries nothing: the app quits when it closes, so it cannot outlive this process.
    const app = spawn(electron, args, { env, stdio: ['ignore', 'inherit', 'pipe', 'ipc'] });
    if (app.stderr) {
      createInterface(app.stderr).on('line', (line) => CHROMIUM_NOISE.test(line) || process.stderr.write(`${line}\n`));
    }
    for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => app.kill(signal));
    const [code] = (await once(app, 'close')) as [number | null];
    return code ?? 1;
  } finally {
    await display?.stop();
  }
}
