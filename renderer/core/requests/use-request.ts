// These hooks are how a component reads from the main process, once or again and again.
import { skipToken, useQuery, type SkipToken } from '@tanstack/react-query';
import { useCallback, useId, useState } from 'react';
import type { Endpoints, MethodOf } from '../../../shared/contract';
import type { InputOf, OutputOf } from '../../../shared/contract/define';
import { errorData } from '../../../shared/errors';
import { call } from '../../ipc';
import type { Answer } from '../../ui/answer';
import { queryClient } from './query-client';
import { keyText } from './request-key';

export interface Requested<Value> extends Answer<Value> {
  /** This is the last value that came, even if an error has followed it or it answered an earlier key. */
  latest?: Value;
  /** Asks again, and keeps the last answer on show meanwhile. */
  reload: () => void;
  /** Forgets the answer, and asks again. */
  restart: () => void;
}

/** Polling rests while the window is hidden. A poll that fell due meanwhile is sent when the window is shown. */
export interface Polling<Value> {
  /** This is the pause between an answer and the next request. Without it, nothing is polled. */
  everyMs?: number;
  /** Polling stops at an answer for which this returns false. */
  continues?: (answer: Answer<Value>) => boolean;
}

type Ask<Value> = (signal: AbortSignal) => Promise<Value>;

/** The library would clear an error during each poll, which makes it flicker, so a failure is stored as an answer. */
async function answerOf<Value>(ask: Ask<Value>, signal: AbortSignal): Promise<Answer<Value>> {
  try {
    return { value: await ask(signal) };
  } catch (error) {
    return { error: errorData(error) };
  }
}

function pauseAfter<Value>(answer: Answer<Value> | undefined, { everyMs, continues }: Polling<Value>): number | false {
  if (!answer || !everyMs) return false;
  return (continues?.(answer) ?? true) && everyMs;
}

async function reloadQuery(queryKey: readonly unknown[]): Promise<void> {
  // A request that is under way may have read before the change that this reload is for.
  await queryClient.cancelQueries({ queryKey });
  await queryClient.refetchQueries({ queryKey, type: 'active' });
}

function useLatestValue<Value>(answer: Answer<Value> | undefined): Value | undefined {
  const [latest, setLatest] = useState(answer);
  if (answer && !answer.error && answer !== latest) setLatest(answer);
  return latest?.value;
}

/**
 * Runs `ask` when the component appears and whenever `key` changes, so the key must hold all that `ask` depends on. The
 * signal aborts when the key changes or the component goes. Pass `skipToken` for `ask` while there is nothing to ask.
 */
export function useRequest<Value>(
  key: readonly unknown[],
  ask: Ask<Value> | SkipToken,
  polling: Polling<Value> = {},
): Requested<Value> {
  // Components share no answers, because a dialog that leads to a write must not show what was read before it opened.
  const owner = useId();
  const [restarts, setRestarts] = useState(0);
  const { data: answer } = useQuery<Answer<Value>>(
    {
      queryKey: [owner, restarts, ask === skipToken ? null : keyText(key)],
      queryFn: ask === skipToken ? skipToken : ({ signal }) => answerOf(ask, signal),
      refetchInterval: ({ state }) => pauseAfter(state.data, polling),
      refetchOnWindowFocus: ({ state }) => {
        const pauseMs = pauseAfter(state.data, polling);
        return pauseMs !== false && Date.now() - state.dataUpdatedAt >= pauseMs;
      },
    },
    queryClient,
  );
  const latest = useLatestValue(answer);
  const reload = useCallback(() => void reloadQuery([owner]), [owner]);
  const restart = useCallback(() => setRestarts((count) => count + 1), []);
  return { ...answer, latest, reload, restart };
}

/** This is `useRequest` for a single call of the contract, whose input is its key. */
export function useCall<Method extends MethodOf<'call'>>(
  method: Method,
  input: InputOf<Endpoints[Method]> | SkipToken,
  polling?: Polling<OutputOf<Endpoints[Method]>>,
): Requested<OutputOf<Endpoints[Method]>> {
  return useRequest(
    [method, input],
    input === skipToken ? skipToken : (signal) => call(method, input, signal),
    polling,
  );
}
