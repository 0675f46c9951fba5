import { transfer } from 'comlink';

/**
 * Marks an argument or a result so that the buffers behind `views` move to the other thread without a copy. They are
 * empty on this side afterwards, so nothing else may use them.
 */
export function handOver<Value extends object>(value: Value, ...views: ArrayBufferView[]): Value {
  return transfer(
    value,
    views.map(({ buffer }) => buffer),
  );
}

/** Does the same for a value that is only bytes. */
export function handOverBytes(bytes: Uint8Array): Uint8Array {
  return handOver(bytes, bytes);
}
