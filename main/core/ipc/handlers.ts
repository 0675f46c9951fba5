import type { Contracts } from '../../../shared/contract';
import type { Contract, InputOf, OutputOf } from '../../../shared/contract/define';
import type { Unsubscribe } from '../async/signal';
import type { LoadedPage } from './page';

export interface CallContext {
  /** Aborts when the caller cancels the call or its page closes. */
  signal: AbortSignal;
  page: LoadedPage;
}

export type Handlers<C extends Contract> = {
  [Name in keyof C]: C[Name]['kind'] extends 'call'
    ? (input: InputOf<C[Name]>, context: CallContext) => OutputOf<C[Name]> | Promise<OutputOf<C[Name]>>
    : (input: InputOf<C[Name]>, emit: (event: OutputOf<C[Name]>) => void) => Unsubscribe;
};

export type AllHandlers = { [Feature in keyof Contracts]: Handlers<Contracts[Feature]> };
