import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { ROOT } from '../support/app';

const steps = [
  'Connection checkout started',
  'Connection checked out',
  'Command started',
  'Command succeeded',
  'Connection checked in',
];
export const LINES_AN_OPERATION = steps.length;

const captured = gunzipSync(readFileSync(join(ROOT, 'main/driver-logs/fixtures/go-2.10.1.log.gz')))
  .toString()
  .split('\n');
const operation = steps.map((step) => `${captured.find((line) => line.includes(`"${step}"`))}\n`).join('');

/** Returns the lines that the Go driver really wrote for one find, with other ids and another time. */
export function operationLines(number: number, at: number) {
  return operation
    .replace(/"requestId":\d+/g, `"requestId":${number}`)
    .replace(/"driverConnectionId":\d+/g, `"driverConnectionId":${(number % 20) + 1}`)
    .replace(/"durationMS":\d+/g, `"durationMS":${number % 3}`)
    .replace(/sleep\(\d+\)/, `sleep(${number})`)
    .replace(/"timestamp":\d+/g, `"timestamp":${Math.floor(at)}000000`);
}
