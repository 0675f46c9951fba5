// This file is the page's end of the contract with the main process.
import type { Endpoints, MethodOf } from '../shared/contract';
import type { InputOf, OutputOf } from '../shared/contract/define';
import type { Reply, Transport } from '../shared/contract/transport';
import { cancelled, SextantError } from '../shared/errors';

declare global {
  interface Window {
    sextant: Transport;
  }
}

const waiting = new Map<number, (reply: Reply) => void>();
let lastId = 0;

window.sextant.listen((reply) => waiting.get(reply.id)?.(reply));

/** Aborting `signal` rejects at once, and cancels the work in the main process. */
export function call<M extends MethodOf<'call'>>(
  method: M,
  input: InputOf<Endpoints[M]>,
  signal?: AbortSignal,
): Promise<OutputOf<Endpoints[M]>> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) return reject(cancelled());
    const id = ++lastId;
    const cancel = (): void => {
      waiting.delete(id);
      window.sextant.send({ kind: 'cancel', id });
      reject(cancelled());
    };
    signal?.addEventListener('abort', cancel, { once: true });
    waiting.set(id, (reply) => {
      waiting.delete(id);
      signal?.removeEventListener('abort', cancel);
      if (reply.kind === 'error') reject(new SextantError(reply.error.name, reply.error.message, reply.error));
      else resolve(reply.value as OutputOf<Endpoints[M]>);
    });
    window.sextant.send({ kind: 'call', id, method, input });
  });
}

/** Returns the function that ends the subscription. */
export function subscribe<M extends MethodOf<'subscription'>>(
  method: M,
  input: InputOf<Endpoints[M]>,
  onEvent: (event: OutputOf<Endpoints[M]>) => void,
): () => void {
  const id = ++lastId;
  waiting.set(id, (reply) => {
    if (reply.kind === 'error') reportError(new Error(reply.error.message));
    else onEvent(reply.value as OutputOf<Endpoints[M]>);
  });
  window.sextant.send({ kind: 'subscribe', id, method, input });
  return () => {
    waiting.delete(id);
    window.sextant.send({ kind: 'unsubscribe', id });
  };
}
