import { CHANNEL } from '../../shared/contract/transport';
import type { Sextant } from './app';

const MARKER_ID = -1;

/** Records what the page sends to the main process. The returned function gives what was sent since it last ran. */
export async function watchRequests({ app, page }: Sextant) {
  await app.evaluate(({ BrowserWindow }, channel) => {
    globalThis.pageRequests = [];
    BrowserWindow.getAllWindows()[0].webContents.on('ipc-message', (_, sentOn, request) => {
      if (sentOn === channel) globalThis.pageRequests.push(request);
    });
  }, CHANNEL);
  await page.evaluate((id) => window.sextant.listen((reply) => reply.id === id && window.markerAnswered()), MARKER_ID);

  return async () => {
    // Messages arrive in order, so all earlier ones have been recorded once this one is answered.
    await page.evaluate(
      (id) =>
        new Promise((resolve) => {
          window.markerAnswered = resolve;
          window.sextant.send({ kind: 'call', id, method: 'driverLogs.places', input: undefined });
        }),
      MARKER_ID,
    );
    const requests = await app.evaluate(() => globalThis.pageRequests.splice(0));
    return requests.filter(({ id }) => id !== MARKER_ID);
  };
}
