// A document's `_id`, as bytes: 77, 77.0 and "77" are three different ids here.
import { toHex } from '../bson/bytes';
import type { BsonNode } from '../bson/node';
import { documentFrom, spliced } from '../bson/splice';
import { SextantError } from '../errors';
import { previewSource } from '../syntax/preview';
import type { PrintOptions } from '../syntax/print';

const ID_CHARS = 80;

export function idOf(document: BsonNode): BsonNode {
  const id = document.field('_id');
  if (!id) throw new SextantError('MissingId', 'This document has no _id, so a write cannot name it.');
  return id;
}

/** Equal for two documents exactly when their ids are; empty for a document that has none. */
export function idKey(document: BsonNode): string {
  const id = document.field('_id');
  return id ? `${id.type}:${toHex(id.raw)}` : '';
}

export function idLabel(document: BsonNode, options: PrintOptions = {}): string {
  const id = document.field('_id');
  return id ? previewSource(id, options, ID_CHARS) : 'no _id';
}

/** The server stores `_id` first, wherever it was sent. */
export function withIdFirst(document: BsonNode): BsonNode {
  const index = document.indexOf('_id');
  return index <= 0 ? document : spliced(spliced(document, index, 1, []), 0, 0, [['_id', idOf(document)]]);
}

export function idOnly(document: BsonNode): BsonNode {
  return documentFrom([['_id', idOf(document)]]);
}
