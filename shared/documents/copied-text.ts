// Documents as text for the clipboard, made from their bytes and never from what a view shows of them.
import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { SextantError } from '../errors';
import { limits } from '../limits';
import { formatBytes, formatCount } from '../quantities';
import { printValue, type PrintOptions } from '../syntax/print';

/** How much of a result is in memory. */
export interface Loaded {
  count: number;
  /** How many earlier documents were let go. */
  released: number;
  /** The cursor has been read to its end. */
  ended: boolean;
}

/** One document as it is, and several as an array. Each piece is one document's work, so that a caller can pause. */
export function* documentPieces(documents: readonly BsonNode[], options: PrintOptions): Generator<string> {
  const bytes = documents.reduce((sum, { byteLength }) => sum + byteLength, 0);
  if (bytes > limits.copyBytes) {
    const sizes = `These documents are ${formatBytes(bytes)}, and at most ${formatBytes(limits.copyBytes)} can be`;
    throw new SextantError('TooLarge', `${sizes} copied at once. Select fewer, or export them.`);
  }
  for (const [index, document] of documents.entries()) {
    const text = printValue(valueOf(document), options);
    if (documents.length === 1) yield text;
    else yield `${index === 0 ? '[' : ','}\n  ${text.replaceAll('\n', '\n  ')}`;
  }
  if (documents.length > 1) yield '\n]';
}

/** What follows "Copied". Someone who copies all that is loaded must not take it for the whole result. */
export function describeCopy(what: string, count: number, loaded: Loaded | undefined): string {
  if (!loaded || count < loaded.count) return what;
  const gaps = [
    loaded.released > 0 && `earlier ones were let go (${formatCount(loaded.released)})`,
    !loaded.ended && 'the results have not been read to their end',
  ].filter((gap) => gap !== false);
  return gaps.length === 0
    ? what
    : `${what}. That is all that is loaded: ${gaps.join(', and ')}. Export takes them all.`;
}
