// This file makes text for the clipboard from the documents' bytes, never from what a view shows of them.
import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { SextantError } from '../errors';
import { limits } from '../limits';
import { formatBytes, formatCount } from '../quantities';
import { printValue, type PrintOptions } from '../syntax/print';

/** Says how much of a result is in memory. */
export interface LoadedPart {
  count: number;
  /** The number of earlier documents that were dropped from memory. */
  released: number;
  /** The cursor has been read to its end. */
  ended: boolean;
}

/** Yields one document as it is, or several as an array. Each chunk holds one document, so that a caller can pause. */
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

/**
 * Returns the words that follow "Copied". Someone who copies all that is loaded must not take it for the whole result.
 */
export function describeCopy(what: string, count: number, loaded: LoadedPart | undefined): string {
  if (!loaded || count < loaded.count) return what;
  const gaps = [
    loaded.released > 0 && `earlier ones were let go (${formatCount(loaded.released)})`,
    !loaded.ended && 'the results have not been read to their end',
  ].filter((gap) => gap !== false);
  return gaps.length === 0
    ? what
    : `${what}. That is all that is loaded: ${gaps.join(', and ')}. Export takes them all.`;
}
