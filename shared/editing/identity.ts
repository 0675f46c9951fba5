// This file tells one document, or one collection, from every other. Values are compared as bytes, so 77, 77.0 and "77"
// are three different ids here.
import { toHex } from '../bson/bytes';
import type { BsonNode } from '../bson/node';
import { documentFrom, emptyDocument, sameNode, spliced, withChild } from '../bson/splice';
import { SextantError } from '../errors';
import { previewSource } from '../syntax/preview';
import type { PrintOptions } from '../syntax/print';

/**
 * A collection is known by its UUID, which a rename keeps and a drop does not. A document in it is known by its `_id`
 * together with its shard key, because an `_id` is unique only within one shard.
 */
export interface CollectionIdentity {
  /** This is absent while the collection does not exist, and where the account may not see it. */
  uuid?: string;
  /** The paths of the shard key. There are none if the collection is not sharded, or the account may not see them. */
  shardKey: readonly string[];
}

export const UNSHARDED: CollectionIdentity = { shardKey: [] };

const ID_CHARS = 80;

export function idOf(document: BsonNode): BsonNode {
  const id = document.field('_id');
  if (!id) throw new SextantError('MissingId', 'This document has no _id, so a write cannot name it.');
  return id;
}

function keyOfValue(value: BsonNode | undefined): string {
  return value ? `${value.type}:${toHex(value.raw)}` : '';
}

/**
 * Returns a text that is equal for two documents exactly when their ids are. It is empty for a document without an id.
 */
export function idKey(document: BsonNode): string {
  return keyOfValue(document.field('_id'));
}

/** Returns the paths of the shard key that are not `_id` or a part of it. */
export function pathsBesideId({ shardKey }: CollectionIdentity): string[] {
  return shardKey.filter((path) => path !== '_id' && !path.startsWith('_id.'));
}

/** Returns a text that is equal for two versions exactly when they are of the same document of this collection. */
export function documentKey(document: BsonNode, identity: CollectionIdentity): string {
  if (identity.shardKey.length === 0) return idKey(document);
  const values = pathsBesideId(identity).map((path) => keyOfValue(document.at(path.split('.'))));
  return [idKey(document), ...values].join(' ');
}

/** Returns the paths of the shard key whose values differ between the two documents. */
export function changedShardKey(before: BsonNode, after: BsonNode, identity: CollectionIdentity): string[] {
  return pathsBesideId(identity).filter((path) => !sameNode(before.at(path.split('.')), after.at(path.split('.'))));
}

export function idLabel(document: BsonNode, options: PrintOptions = {}): string {
  const id = document.field('_id');
  return id ? previewSource(id, options, ID_CHARS) : 'no _id';
}

/** Returns each field of the shard key with its value, such as `region: "eu"`. */
export function shardKeyLabels(document: BsonNode, identity: CollectionIdentity, options: PrintOptions = {}): string[] {
  return pathsBesideId(identity).map((path) => {
    const value = document.at(path.split('.'));
    return `${path}: ${value ? previewSource(value, options, ID_CHARS) : 'missing'}`;
  });
}

/** Names a document for a person, such as `1 (region: "eu")`. */
export function documentLabel(document: BsonNode, identity: CollectionIdentity, options: PrintOptions = {}): string {
  const shardKey = shardKeyLabels(document, identity, options).join(', ');
  return shardKey ? `${idLabel(document, options)} (${shardKey})` : idLabel(document, options);
}

/** The server stores `_id` first, wherever it was sent. */
export function withIdFirst(document: BsonNode): BsonNode {
  const index = document.indexOf('_id');
  return index <= 0 ? document : spliced(spliced(document, index, 1, []), 0, 0, [['_id', idOf(document)]]);
}

function withNested(parent: BsonNode, [name = '', ...rest]: readonly string[], value: BsonNode): BsonNode {
  const child = rest.length === 0 ? value : withNested(parent.field(name) ?? emptyDocument, rest, value);
  return withChild(parent, name, child);
}

/** Returns the document with only its `_id` and its shard key. */
export function identityOnly(document: BsonNode, identity: CollectionIdentity): BsonNode {
  let result = documentFrom([['_id', idOf(document)]]);
  for (const path of pathsBesideId(identity)) {
    const names = path.split('.');
    const value = document.at(names);
    if (value) result = withNested(result, names, value);
  }
  return result;
}

/** Returns false if the two are known to be different collections, or tell their documents apart in different ways. */
export function isSameCollection(seen: CollectionIdentity, now: CollectionIdentity): boolean {
  const sameUuid = seen.uuid === undefined || seen.uuid === now.uuid;
  return sameUuid && pathsBesideId(seen).join('\0') === pathsBesideId(now).join('\0');
}
