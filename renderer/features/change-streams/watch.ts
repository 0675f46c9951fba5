import { fromBase64, toBase64 } from '../../../shared/bson/bytes';
import { encodeDocument } from '../../../shared/bson/encode';
import { documentOf, fieldOf, single, stringOf, type BsonDocument } from '../../../shared/bson/value';
import type { ChangesDraft, WatchRequest, WatchScope } from '../../../shared/contract/change-streams';
import { parseClause } from '../../../shared/query/compile';
import { parseStages } from '../../../shared/syntax/form';
import { parseDocument } from '../../../shared/syntax/parse';
import { tryParse, type Parsed } from '../../../shared/syntax/tree';

const STAGE = /^\$(match|project|addFields|set|unset|replaceRoot|replaceWith|redact)$/;

/** Parses a list of stages, one stage, or just the filter of a `$match`. */
function stagesOf(text: string): BsonDocument[] {
  if (text.trim().startsWith('[')) return parseStages(text).items.filter((stage) => stage.type === 'object');
  const clause = parseClause(text);
  return !clause ? [] : [STAGE.test(clause.fields[0]?.[0] ?? '') ? clause : single('$match', clause)];
}

export function compileWatch(scope: WatchScope, { mode, text, lookUp, token }: ChangesDraft): Parsed<WatchRequest> {
  return tryParse(() =>
    mode === 'tail'
      ? { scope, mode, lookUp, stages: [], filter: encodeDocument(parseClause(text) ?? documentOf([])) }
      : {
          scope,
          mode,
          lookUp,
          stages: stagesOf(text).map(encodeDocument),
          token: token === undefined ? undefined : fromBase64(token),
        },
  );
}

/** Reads a resume token as drivers print it, or only the hex digits of its `_data`. */
export function readToken(text: string): string {
  const token = /^"?[0-9a-f]+"?$/i.test(text)
    ? single('_data', stringOf(text.replaceAll('"', '')))
    : tryParse(() => parseDocument(text)).value;
  if (!token || !fieldOf(token, '_data')) throw new RangeError('A resume token looks like { "_data": "8266…" }.');
  return toBase64(encodeDocument(token));
}

const EVENT_FIELD =
  /^(\$|(_id|operationType|ns|to|documentKey|fullDocument(BeforeChange)?|updateDescription|operationDescription|clusterTime|wallTime|txnNumber|lsid|collectionUUID)(\.|$))/;

/** Returns advice if the filter names a field of the documents, which an event has only under `fullDocument`. */
export function filterAdvice({ mode, text }: ChangesDraft): string | undefined {
  const first = mode === 'stream' && tryParse(() => stagesOf(text)).value?.[0];
  const match = first && fieldOf(first, '$match');
  const [name] = (match && match.type === 'object' && match.fields.find(([field]) => !EVENT_FIELD.test(field))) || [];
  return name && `The filter tests events, which have no ${name}. The document’s is "fullDocument.${name}".`;
}
