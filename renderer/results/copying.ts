// This file copies documents and values whole, whatever part of them is on screen.
import type { BsonNode } from '../../shared/bson/node';
import type { BsonValue } from '../../shared/bson/value';
import { describeCopy, documentPieces, type LoadedPart } from '../../shared/documents/copied-text';
import { plural } from '../../shared/quantities';
import { printValue, type PrintOptions } from '../../shared/syntax/print';
import { printOptions } from '../core/settings/settings-store';
import { copyText } from '../ui/toasts';
import type { ResultState } from './result-set';

type Syntax = PrintOptions['syntax'];

const COPY_WIDTH = 100;
/** Printing may hold the page for this long before it lets a frame be drawn. */
const SLICE_MS = 20;

function copyOptions(syntax: Syntax = 'shell'): PrintOptions {
  return { ...printOptions(), syntax, width: COPY_WIDTH };
}

async function joinInSlices(pieces: Iterable<string>): Promise<string> {
  let text = '';
  let sliceStart = performance.now();
  for (const piece of pieces) {
    text += piece;
    if (performance.now() - sliceStart < SLICE_MS) continue;
    await new Promise((resolve) => setTimeout(resolve));
    sliceStart = performance.now();
  }
  return text;
}

export function loadedOf({ documents, released, more }: ResultState): LoadedPart {
  return { count: documents.length, released, ended: more === 'none' };
}

export function wholeText(value: BsonValue, syntax?: Syntax): string {
  return printValue(value, copyOptions(syntax));
}

/** `loaded` is given where the documents are part of a result. */
export function copyDocuments(documents: readonly BsonNode[], loaded?: LoadedPart, syntax?: Syntax): void {
  const what = describeCopy(plural(documents.length, 'document'), documents.length, loaded);
  copyText(what, () => joinInSlices(documentPieces(documents, copyOptions(syntax))));
}
