import { appendFile, writeFile } from 'node:fs/promises';
import { person } from './data';

const LINES_IN_A_WRITE = 4000;

const idOf = (seq: number) => seq.toString(16).padStart(23, '0').padStart(24, 'a');

export function jsonLine(seq: number) {
  const document = person(seq);
  return JSON.stringify({ _id: { $oid: idOf(seq) }, ...document, created: { $date: document.created.toISOString() } });
}

export const CSV_HEADER = '_id,seq,name,email,status,score,created,tags,address.city,address.zip,address.geo,bio';

export function csvLine(seq: number) {
  const { name, email, status, score, created, tags, address, bio } = person(seq);
  const quoted = (list) => `"${JSON.stringify(list).replaceAll('"', '""')}"`;
  return [
    idOf(seq),
    seq,
    name,
    email,
    status,
    score,
    created.toISOString(),
    quoted(tags),
    address.city,
    address.zip,
    quoted(address.geo),
    `"${bio}"`,
  ].join();
}

export async function writeLines(path: string, size: number, line: (seq: number) => string, header = '') {
  await writeFile(path, header);
  for (let first = 0; first < size; first += LINES_IN_A_WRITE)
    await appendFile(path, Array.from({ length: LINES_IN_A_WRITE }, (_, index) => `${line(first + index)}\n`).join(''));
}
