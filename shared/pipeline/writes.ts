import { fieldOf, type BsonDocument, type BsonValue } from '../bson/value';

export interface PipelineOutput {
  operator: '$out' | '$merge';
  /** The namespace as `database.collection`, with `?` for a collection that the stage does not name. */
  namespace: string;
}

export function isWriteOperator(operator: string): operator is PipelineOutput['operator'] {
  return operator === '$out' || operator === '$merge';
}

function namespaceIn(value: BsonValue | undefined, database: string): string {
  if (value?.type === 'string') return `${database}.${value.value}`;
  if (value?.type !== 'object') return `${database}.?`;
  const into = fieldOf(value, 'into');
  const db = fieldOf(value, 'db');
  return namespaceIn(into ?? fieldOf(value, 'coll'), db?.type === 'string' ? db.value : database);
}

/** Returns where a pipeline writes, if it does. The server allows no writing stage inside a sub-pipeline. */
export function pipelineOutputOf(stages: readonly BsonDocument[], database: string): PipelineOutput | undefined {
  for (const [operator, value] of stages.flatMap(({ fields }) => fields)) {
    if (isWriteOperator(operator)) return { operator, namespace: namespaceIn(value, database) };
  }
  return undefined;
}

export function withoutWrites(stages: readonly BsonDocument[]): BsonDocument[] {
  return stages.filter(({ fields }) => !fields.some(([operator]) => isWriteOperator(operator)));
}
