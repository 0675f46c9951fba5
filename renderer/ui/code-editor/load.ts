// Monaco is loaded after the first paint, and each of its editors is made in a task of its own.

export type MonacoModule = typeof import('./monaco');

const pieces: readonly (() => Promise<unknown>)[] = [
  () => import('monaco-editor/features/codeEditor/register.js'),
  () => import('monaco-editor/editor.js'),
];

const PATIENCE_MS = 300;
let loading: Promise<MonacoModule> | undefined;
let queue: Promise<unknown> = Promise.resolve();

function idle(): Promise<void> {
  return new Promise((resolve) => requestIdleCallback(() => resolve(), { timeout: PATIENCE_MS }));
}

async function load(): Promise<MonacoModule> {
  // Evaluated as one module, Monaco would hold the window for longer than a tenth of a second.
  for (const piece of pieces) {
    await idle();
    await piece();
  }
  await idle();
  // Monaco measures the font only once, so the font must be loaded first.
  const [module] = await Promise.all([import('./monaco'), document.fonts.load('12px "JetBrains Mono Variable"')]);
  for (const step of module.warmUpSteps) {
    await idle();
    step();
  }
  return module;
}

/** Resolves in an idle moment of the caller's own, after every earlier caller has had one. */
export function waitForMonaco(): Promise<MonacoModule> {
  const turn = queue.then(async () => {
    loading ??= load();
    const module = await loading;
    await idle();
    return module;
  });
  queue = turn.catch(() => undefined);
  return turn;
}
