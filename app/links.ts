// This file receives `mongodb://` links. Linux and Windows start the app with `--link`, and macOS sends an event.
import { app } from 'electron';

let held: string | undefined;
let listener: ((link: string) => void) | undefined;

/** This must run before the app is ready, or the link that started the app is missed. */
export function catchLinks(): void {
  app.on('open-url', (event, link) => {
    event.preventDefault();
    if (listener) listener(link);
    else held = link;
  });
}

export function onLink(next: (link: string) => void): void {
  listener = next;
  if (held !== undefined) next(held);
  held = undefined;
}

/** Call this only when the user asks, because they may want another program to open these links. */
export function claimLinks(): void {
  for (const scheme of ['mongodb', 'mongodb+srv'])
    app.setAsDefaultProtocolClient(scheme, process.execPath, ['--link', '--']);
}
