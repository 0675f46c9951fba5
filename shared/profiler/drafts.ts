// This file turns a recorded operation into the text that the query bar or the pipeline builder would hold for it.
import { arrayOf, stringOf, type BsonValue } from '../bson/value';
import type { Aggregation } from '../pipeline/compile';
import { withText } from '../pipeline/edit';
import { emptyPipeline, type PipelineDraft } from '../pipeline/stage';
import type { Query } from '../query/compile';
import { emptyDraft, type QueryDraft } from '../query/draft';
import { printValue } from '../syntax/print';

const WIDTH = 100;

function textFor(value: BsonValue | string | undefined): string {
  if (value === undefined) return '';
  return printValue(typeof value === 'string' ? stringOf(value) : value, { width: WIDTH });
}

export function queryDraftOf({ filter, projection, sort, skip, limit, collation, hint }: Query): QueryDraft {
  return {
    ...emptyDraft,
    filter: textFor(filter),
    projection: textFor(projection),
    sort: textFor(sort),
    skip: String(skip ?? ''),
    limit: String(limit ?? ''),
    collation: textFor(collation),
    hint: textFor(hint),
  };
}

export function pipelineDraftOf(aggregation: Aggregation, collection: string): PipelineDraft {
  const draft = withText(emptyPipeline, textFor(arrayOf(aggregation.stages)), collection);
  const options = {
    collation: textFor(aggregation.collation),
    let: textFor(aggregation.let),
    hint: textFor(aggregation.hint),
  };
  return { ...draft, options: { ...draft.options, ...options } };
}
