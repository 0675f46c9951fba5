import type { z } from 'zod';

/** `output` exists only as a type. The main process is trusted, so its replies are not validated. */
export interface Endpoint<
  Kind extends 'call' | 'subscription' = 'call' | 'subscription',
  Input = unknown,
  Output = unknown,
> {
  kind: Kind;
  input: z.ZodType<Input>;
  output?: Output;
}

export type Contract = Record<string, Endpoint>;
export type InputOf<E> = E extends { input: z.ZodType<infer Input> } ? Input : never;
export type OutputOf<E> = E extends Endpoint<Endpoint['kind'], unknown, infer Output> ? Output : never;

export function call<Input>(input: z.ZodType<Input>): { returns<Output = void>(): Endpoint<'call', Input, Output> } {
  return { returns: () => ({ kind: 'call', input }) };
}

export function subscription<Input>(input: z.ZodType<Input>): {
  emits<Output>(): Endpoint<'subscription', Input, Output>;
} {
  return { emits: () => ({ kind: 'subscription', input }) };
}
