import { protectionWarning } from '../../../main/connections/protection-warning';
import type { Driver } from '../../../main/core/client/driver';
import { closeDriver, openDriver } from '../../../main/core/client/open-driver';
import { describeError } from '../../../main/core/errors/describe-error';
import { UNCANCELLED } from '../../../main/core/operations/operation';
import { dumpDatabase } from '../../../main/dump/dump';
import { restoreDatabase } from '../../../main/dump/restore';
import { runExport } from '../../../main/export/run';
import { sampleTypes } from '../../../main/import/destination';
import { previewImport, runImport, unanswered } from '../../../main/import/run';
import { decodeDocument } from '../../../shared/bson/decode';
import { parseUri } from '../../../shared/connections/uri';
import type { Subject } from '../../../shared/contract/pipeline';
import { SextantError } from '../../../shared/errors';
import { compileOptions, compilePipeline, firstUnready, missingPart } from '../../../shared/pipeline/compile';
import { findMistake, withText } from '../../../shared/pipeline/edit';
import { emptyPipeline } from '../../../shared/pipeline/stage';
import { compileQuery, type QueryProblems } from '../../../shared/query/compile';
import type { Target } from '../../../shared/query/target';
import { printValue } from '../../../shared/syntax/print';
import { encodeAggregation } from '../../../shared/wire/aggregation';
import { encodeQuery } from '../../../shared/wire/query';
import type { DataCommand } from '../data-arguments';
import { remark, reportError } from '../terminal';
import { misuse } from '../usage';
import { runJob } from './job';
import { runMigrate } from './migrate';

/** The command line has one connection, and no list of them. */
const connectionId = 'command line';

function mistakeIn(problems: QueryProblems): SextantError {
  const [part, problem] = Object.entries(problems)[0] ?? [];
  return misuse(`--${part}: ${problem?.message}`);
}

function subjectOf({ draft, pipeline, namespace: { collection } }: DataCommand & { name: 'export' }): Subject {
  if (pipeline === undefined) {
    const { query, problems } = compileQuery(draft, collection);
    if (!query) throw mistakeIn(problems);
    return { query: encodeQuery(query) };
  }
  const stages = withText(
    { ...emptyPipeline, options: { ...emptyPipeline.options, collation: draft.collation, hint: draft.hint } },
    pipeline,
    collection,
  );
  const unready = firstUnready(stages.stages);
  const mistake =
    findMistake(pipeline, collection)?.message ??
    (unready && (missingPart(unready) ?? `${unready.operator} is incomplete.`));
  if (mistake) throw misuse(`--pipeline: ${mistake}`);
  const aggregation = compilePipeline(stages);
  if (!aggregation) throw mistakeIn(compileOptions(stages).problems);
  return { aggregation: encodeAggregation(aggregation) };
}

async function printPreview(
  { path, options }: DataCommand & { name: 'import' },
  driver: Driver,
  target: Target,
): Promise<number> {
  const { notes, questions, records } = await previewImport(path, options, undefined, () =>
    sampleTypes(driver, target, UNCANCELLED),
  );
  notes.forEach(remark);
  if (questions.length > 0) throw unanswered(questions);
  for (const { line, document, problem } of records) {
    if (document) process.stdout.write(`${printValue(decodeDocument(document, 'keep'))}\n`);
    else remark(`Line ${line}: ${problem}`);
  }
  return records.every(({ document }) => document) ? 0 : 1;
}

/** Checks all that it can before anything connects. */
function prepare(command: DataCommand): (driver: Driver) => Promise<number> {
  const { path } = command;
  switch (command.name) {
    case 'import': {
      const target = { connectionId, ...command.namespace };
      if (command.preview) return (driver) => printPreview(command, driver, target);
      return (driver) =>
        runJob((job) => runImport(job, path, command.options, { ...command.how, driver, target, consent: true }));
    }
    case 'export': {
      const subject = subjectOf(command);
      return (driver) =>
        runJob((job) => runExport(job, driver, { connectionId, ...command.namespace }, subject, path, command.options));
    }
    case 'dump':
      return (driver) =>
        runJob((job) => dumpDatabase(job, driver, { connectionId, database: command.database }, path, command.gzip));
    case 'restore':
      return (driver) =>
        runJob((job) => restoreDatabase(job, driver, { connectionId, database: command.database }, path, true));
    case 'migrate': {
      const database = command.database ?? parseUri(command.uri).database;
      if (!database) throw misuse('Name the database, in the URI (mongodb://host/DB) or with --db.');
      return (driver) => runMigrate(command, { driver, target: { connectionId, database }, group: command.group });
    }
  }
}

function writes(command: DataCommand): boolean {
  if (command.name === 'import') return !command.preview;
  if (command.name === 'migrate') return command.action !== 'status' && !('dryRun' in command && command.dryRun);
  return command.name === 'restore';
}

export async function runData(command: DataCommand): Promise<number> {
  try {
    const run = prepare(command);
    const driver = await openDriver(parseUri(command.uri), UNCANCELLED);
    const warning = writes(command) ? await protectionWarning(parseUri(command.uri), driver) : undefined;
    if (warning) remark(warning);
    return await run(driver).finally(() => closeDriver(driver));
  } catch (error) {
    return reportError(describeError(error));
  }
}
