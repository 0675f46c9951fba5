import type { CollationOptions } from 'mongodb';
import { BsonNode } from '../../../shared/bson/node';
import { ServerEvaluator } from '../../../shared/bulk/server-evaluator';
import { UpdateSimulation } from '../../../shared/bulk/simulate';
import type { BulkWrite } from '../../../shared/bulk/write';
import { driverDocument } from '../operations/driver-values';
import { operate, UNCANCELLED } from '../operations/operation';
import { RAW_BATCHES } from '../operations/raw-batches';
import { driverPipeline } from '../reads/aggregate';
import type { WriteContext } from '../write-context/write-context';

export function collationOf({ collation }: BulkWrite): CollationOptions | undefined {
  return collation && (driverDocument(collation) as CollationOptions);
}

/** Predicts what a bulk write makes of a document. It asks outside any transaction, which an error would abort. */
export function simulationOf(
  { driver, target, facts }: WriteContext,
  write: BulkWrite,
  signal: AbortSignal = UNCANCELLED,
): UpdateSimulation {
  const collation = collationOf(write) ?? facts.collation;
  const hasDocumentsStage = !facts.lacking.documentsStage;
  const oracle = new ServerEvaluator(hasDocumentsStage, async (stages) => {
    const found = await operate(driver, { signal, fromPrimary: true }, ({ db, collection, options }) =>
      (hasDocumentsStage ? db(target.database) : collection(target))
        .aggregate<Uint8Array>(driverPipeline(stages), { ...options, ...RAW_BATCHES, collation })
        .toArray(),
    );
    return found.map((bytes) => BsonNode.document(bytes));
  });
  return new UpdateSimulation(write, oracle);
}
