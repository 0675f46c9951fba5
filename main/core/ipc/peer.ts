import { z } from 'zod';
import { contracts } from '../../../shared/contract';
import type { Contract, Endpoint } from '../../../shared/contract/define';
import type { Reply, Request } from '../../../shared/contract/transport';
import { SextantError } from '../../../shared/errors';
import { Signal, type Unsubscribe } from '../async/signal';
import { describeError } from '../errors/describe-error';
import type { AllHandlers, CallContext } from './handlers';
import { LoadedPage } from './page';

// Zod would otherwise compile its checks with `new Function`.
z.config({ jitless: true });

const request: z.ZodType<Request> = z.union([
  z.strictObject({ kind: z.enum(['call', 'subscribe']), id: z.int(), method: z.string().max(100), input: z.unknown() }),
  z.strictObject({ kind: z.enum(['cancel', 'unsubscribe']), id: z.int() }),
]);

type CallHandler = (input: unknown, context: CallContext) => unknown;
type SubscriptionHandler = (input: unknown, emit: (event: unknown) => void) => Unsubscribe;

/**
 * Fires for each call or subscription of any page that fails. `method` is absent unless the contract has one of that
 * name.
 */
export const requestFailed: Signal<{ method?: string; error: unknown }> = new Signal();

/** A peer is the main process's end of the conversation with one page. It owns that page's calls and subscriptions. */
export class Peer {
  readonly #routes: Map<string, { endpoint: Endpoint; handler: unknown }> = new Map();
  readonly #open: Map<number, Unsubscribe> = new Map();
  readonly #page: LoadedPage = new LoadedPage();
  #closed: boolean = false;

  constructor(
    handlers: AllHandlers,
    private readonly send: (reply: Reply) => void,
  ) {
    const untyped: Record<string, Record<string, unknown>> = handlers;
    for (const [feature, contract] of Object.entries<Contract>(contracts)) {
      for (const [name, endpoint] of Object.entries(contract)) {
        this.#routes.set(`${feature}.${name}`, { endpoint, handler: untyped[feature]?.[name] });
      }
    }
  }

  /** A message with no valid envelope has no id to answer, and is dropped. */
  receive(message: unknown): void {
    const { data } = request.safeParse(message);
    if (!data || this.#closed) return;
    this.#end(data.id);
    if (!('method' in data)) return;
    const { id, kind, method, input } = data;
    const started = kind === 'call' ? this.#call(id, method, input) : this.#subscribe(id, method, input);
    started.catch((error: unknown) => {
      this.#reply({ kind: 'error', id, error: describeError(error) });
      requestFailed.emit({ method: this.#routes.has(method) ? method : undefined, error });
    });
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    for (const id of [...this.#open.keys()]) this.#end(id);
    this.#page.closed.emit();
  }

  #route(kind: Endpoint['kind'], method: string, input: unknown): { handler: unknown; valid: unknown } {
    const route = this.#routes.get(method);
    if (route?.endpoint.kind !== kind) throw new SextantError('InvalidRequest', `There is no ${kind} named ${method}.`);
    const { data, error } = route.endpoint.input.safeParse(input);
    if (error) throw new SextantError('InvalidRequest', `Invalid argument for ${method}: ${z.prettifyError(error)}`);
    return { handler: route.handler, valid: data };
  }

  async #call(id: number, method: string, input: unknown): Promise<void> {
    const { handler, valid } = this.#route('call', method, input);
    const controller = new AbortController();
    this.#open.set(id, () => controller.abort());
    try {
      const value = await (handler as CallHandler)(valid, { signal: controller.signal, page: this.#page });
      this.#reply({ kind: 'result', id, value });
    } finally {
      this.#open.delete(id);
    }
  }

  #subscribe(id: number, method: string, input: unknown): Promise<void> {
    return new Promise((resolve) => {
      const { handler, valid } = this.#route('subscription', method, input);
      this.#open.set(
        id,
        (handler as SubscriptionHandler)(valid, (value) => this.#reply({ kind: 'event', id, value })),
      );
      resolve();
    });
  }

  #end(id: number): void {
    this.#open.get(id)?.();
    this.#open.delete(id);
  }

  #reply(reply: Reply): void {
    if (!this.#closed) this.send(reply);
  }
}
