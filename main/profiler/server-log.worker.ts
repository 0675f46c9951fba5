// This thread finds the slow queries in a mongod log, and parses each into BSON.
import { concatBytes } from '../../shared/bson/bytes';
import { SextantError } from '../../shared/errors';
import { bsonFromText } from '../../shared/import/json-to-bson';
import { limits } from '../../shared/limits';
import { FileBytes } from '../core/files/file-bytes';
import { asUtf8 } from '../import/encoding';
import { handOver } from '../workers/hand-over';
import { serve } from '../workers/serve';

const NEWLINE = 10;

/** What one piece of the log held. */
export interface SlowQueries {
  /** The entries are BSON documents, back to back. */
  entries: Uint8Array;
  /** The number of lines about a slow query that could not be parsed. */
  broken: number;
  progress: number;
}

async function* linesOf(file: FileBytes): AsyncGenerator<Buffer[]> {
  let rest: Buffer = Buffer.of();
  for await (const piece of asUtf8(file.read(), undefined, () => undefined)) {
    const lines: Buffer[] = [];
    rest = Buffer.concat([rest.length > limits.logLineChars ? Buffer.of() : rest, piece]);
    for (let end = rest.indexOf(NEWLINE); end >= 0; end = rest.indexOf(NEWLINE)) {
      lines.push(rest.subarray(0, end));
      rest = rest.subarray(end + 1);
    }
    yield lines;
  }
  yield [rest];
}

async function* slowQueriesIn(path: string): AsyncGenerator<SlowQueries, undefined> {
  const file = await FileBytes.open(path);
  let isStructured = false;
  for await (const lines of linesOf(file)) {
    const entries: Uint8Array[] = [];
    let broken = 0;
    for (const line of lines) {
      // A syslog or Docker prefix may stand before the JSON.
      const start = line.indexOf('{"t":');
      isStructured ||= start >= 0;
      if (start < 0 || !line.includes('"Slow query"')) continue;
      try {
        entries.push(bsonFromText(line.subarray(start)));
      } catch {
        broken++;
      }
    }
    yield { entries: concatBytes(entries), broken, progress: file.progress };
  }
  if (isStructured) return;
  throw new SextantError(
    'UnreadableFile',
    'This is not a mongod log in the JSON form that servers have written since 4.4.',
  );
}

let pieces: AsyncGenerator<SlowQueries, undefined>;

const methods = {
  open(path: string): void {
    pieces = slowQueriesIn(path);
  },
  /** Returns undefined at the end of the log. */
  async nextPiece(): Promise<SlowQueries | undefined> {
    const { value } = await pieces.next();
    return value && handOver(value, value.entries);
  },
};

export type ServerLogMethods = typeof methods;

serve(methods);
