import type { Driver } from '../../../main/core/client/driver';
import { UNCANCELLED } from '../../../main/core/operations/operation';
import { permitForOwnClient } from '../../../main/core/operations/write-permit';
import { sampleDocuments } from '../../../main/import/destination';
import { previewImport, runImport, unanswered } from '../../../main/import/run';
import { decodeDocument } from '../../../shared/bson/decode';
import type { ReadOptions, WriteMode } from '../../../shared/import/options';
import type { Target } from '../../../shared/query/target';
import { printValue } from '../../../shared/syntax/print';
import { printNote } from '../terminal';
import { connectionId, runConnected } from './connection';
import { runJob } from './job';

export interface ImportRequest {
  uri: string;
  namespace: { database: string; collection: string };
  path: string;
  options: ReadOptions;
  how: WriteMode;
  preview: boolean;
}

async function printPreview({ path, options }: ImportRequest, driver: Driver, target: Target): Promise<number> {
  const { notes, questions, records } = await previewImport(path, options, UNCANCELLED, () =>
    sampleDocuments(driver, target, UNCANCELLED),
  );
  notes.forEach(printNote);
  if (questions.length > 0) throw unanswered(questions);
  for (const { line, document, problem } of records) {
    if (document) process.stdout.write(`${printValue(decodeDocument(document, 'keep'))}\n`);
    else printNote(`Line ${line}: ${problem}`);
  }
  return records.every(({ document }) => document) ? 0 : 1;
}

export function run(request: ImportRequest): Promise<number> {
  const { uri, namespace, path, options, how, preview } = request;
  const target = { connectionId, ...namespace };
  return runConnected({ uri, writes: !preview }, (driver) =>
    preview
      ? printPreview(request, driver, target)
      : runJob((job) => runImport(job, path, options, { ...how, ...permitForOwnClient(driver).forCollection(target) })),
  );
}
