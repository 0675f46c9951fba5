// This is a change to one field, as a change event reports it.
import { valueAt, valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { numberOf, textOf } from '../bson/value';

export interface FieldChange {
  path: string;
  kind: 'set' | 'removed' | 'truncated';
  /** The old value, which is known only where the collection keeps pre-images. */
  before?: BsonNode;
  /** The new value. For a truncated array, this is its new length. */
  after?: BsonNode;
}

export function operationTypeOf(event: BsonNode): string {
  return textOf(valueAt(event, 'operationType')) ?? 'event';
}

export function namespaceIn(event: BsonNode, field: 'ns' | 'to' = 'ns'): string {
  return [valueAt(event, field, 'db'), valueAt(event, field, 'coll')].flatMap((part) => textOf(part) ?? []).join('.');
}

export function timeOf(event: BsonNode): number | undefined {
  const wall = valueAt(event, 'wallTime');
  const cluster = valueAt(event, 'clusterTime');
  return wall?.type === 'date' ? Number(wall.ms) : cluster?.type === 'timestamp' ? cluster.t * 1000 : undefined;
}

export function fieldChanges(event: BsonNode, most: number): FieldChange[] {
  const list = (name: string): BsonNode[] => [...(event.at(['updateDescription', name])?.children(most) ?? [])];
  const before = (path: string): BsonNode | undefined => event.at(['fullDocumentBeforeChange', ...path.split('.')]);
  const changes: FieldChange[] = [
    ...list('updatedFields').map((after) => ({ path: after.name, kind: 'set', after }) as const),
    ...list('removedFields').map((name) => ({ path: textOf(valueOf(name)) ?? '', kind: 'removed' }) as const),
    ...list('truncatedArrays').map(
      (entry) =>
        ({ path: textOf(valueAt(entry, 'field')) ?? '', kind: 'truncated', after: entry.field('newSize') }) as const,
    ),
  ];
  return changes.slice(0, most).map((change) => ({ ...change, before: before(change.path) }));
}

export function describeTruncation({ after }: FieldChange): string {
  return `cut to ${numberOf(after && valueOf(after))} elements`;
}

/** `cause` is the last event that was seen before the server ended the stream. */
export function explainInvalidation(cause: BsonNode | undefined): string {
  const what =
    cause &&
    {
      drop: `${namespaceIn(cause)} was dropped`,
      dropDatabase: `the database ${namespaceIn(cause)} was dropped`,
      rename: `${namespaceIn(cause)} was renamed to ${namespaceIn(cause, 'to')}`,
    }[operationTypeOf(cause)];
  return `The server has ended this stream, because ${what ?? 'what it watched was dropped or renamed'}. Resume goes on with whatever now has the name.`;
}
