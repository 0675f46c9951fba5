// `mongodb://` links. Linux and Windows start the app with `--link`, and macOS sends an event.
import { app } from 'electron';

let held: string | undefined;
let listener: ((link: string) => void) | undefined;

/** Must run before the app is ready, or the link that started it is missed. */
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

/** Only when asked: another program may have these links, and the person may want it to. */
export function claimLinks(): void {
  for (const scheme of ['mongodb', 'mongodb+srv'])
    app.setAsDefaultProtocolClient(scheme, process.execPath, ['--link', '--']);
}
