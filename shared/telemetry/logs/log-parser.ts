// This file turns the text of a log, in pieces of any size, into records. Every line adds to one of the counts.
import { limits } from '../../limits';
import type { TelemetryRecord } from '../records';
import { clientOf, DriverLines } from './driver-lines';
import { amountIn, parseFields, textIn, type Fields } from './fields';
import { readRecorded } from './recorded-lines';

export interface LogCounts {
  lines: number;
  /** The number of lines from a driver or from Sextant that were understood. */
  read: number;
  /** The number of lines from the application itself, or from anything else. */
  unrelated: number;
  /** The number of lines that were half-written, torn by another writer, or longer than the limit. */
  broken: number;
  /** The number of lines that took the time of the line before, because their own was missing or far out of order. */
  untimed: number;
  cutCommands: number;
}

const EARLIEST = Date.UTC(2015, 0);
const DAY_MS = 86_400_000;
const OUT_OF_ORDER_MS = 60_000;
const OURS = /"(message|kind)":|"(serverHost|driverConnectionId|topologyId|commandName)"/;

/** Seconds, milliseconds, microseconds and nanoseconds since 1970 are far enough apart to tell which is meant. */
function timeOf(value: unknown): number | undefined {
  if (typeof value === 'number')
    return value > 1e17 ? value / 1e6 : value > 1e14 ? value / 1e3 : value > 1e11 ? value : value * 1e3;
  if (typeof value !== 'string') return undefined;
  const seconds = /(?<!\d)\d{10}\.\d+/.exec(value);
  if (seconds) return Number(seconds[0]) * 1e3;
  const [, day, time, fraction = '0', zone = ''] =
    /(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[+-]\d\d:?\d\d)?/.exec(value) ?? [];
  return day === undefined ? undefined : Date.parse(`${day}T${time}${zone}`) + Number(`0.${fraction}`) * 1e3;
}

export class LogParser {
  readonly #counts: Omit<LogCounts, 'cutCommands'> = { lines: 0, read: 0, unrelated: 0, broken: 0, untimed: 0 };
  readonly #driver: DriverLines;
  readonly #latest: number = Date.now() + 365 * DAY_MS;
  #partial: string = '';
  #overlong: boolean = false;
  #time: number | undefined;

  constructor(
    private readonly values: boolean,
    private readonly emit: (record: TelemetryRecord) => void,
  ) {
    this.#driver = new DriverLines(values);
  }

  get counts(): LogCounts {
    return { ...this.#counts, cutCommands: this.#driver.cutCommands };
  }

  /** A last line with no end waits for the next piece. */
  write(text: string): void {
    const lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    lines[0] = this.#partial + lines[0];
    this.#partial = lines.pop() ?? '';
    for (const line of lines) this.#take(line);
    if (this.#partial.length <= limits.logLineChars) return;
    this.#partial = '';
    this.#overlong = true;
  }

  /** Call this when the file has ended or been replaced, so that an unfinished last line is read too. */
  end(): void {
    this.#take(this.#partial);
    this.#partial = '';
  }

  #take(line: string): void {
    if (!this.#overlong && (line.length === 0 || (line[0] !== '{' && line.trim() === ''))) return;
    this.#counts.lines++;
    this.#counts[this.#overlong || line.length > limits.logLineChars ? 'broken' : this.#read(line, undefined)]++;
    this.#overlong = false;
  }

  #read(line: string, outerTime: number | undefined): 'read' | 'unrelated' | 'broken' {
    const start = line.indexOf('{"');
    const fields = start < 0 ? undefined : parseFields(start === 0 ? line : line.slice(start));
    if (!fields) return OURS.test(line) ? 'broken' : 'unrelated';
    const time =
      timeOf(
        fields.at ?? fields.timestamp ?? fields.t ?? fields.time ?? fields.ts ?? fields.asctime ?? fields.created,
      ) ??
      (start > 0 ? timeOf(line.slice(0, start)) : undefined) ??
      outerTime;
    const message = fields.message ?? fields.msg ?? fields.log;
    // Docker, and logging in JSON, wrap the driver's line in one of their own.
    if (typeof message === 'string' && message.includes('{"') && message.length < line.length)
      return this.#read(message, time);
    const plausible =
      time !== undefined && time > EARLIEST && time < this.#latest && time > (this.#time ?? 0) - OUT_OF_ORDER_MS;
    const at = plausible ? time : (this.#time ?? Date.now());
    const event = this.#eventOf(fields, message, at);
    if (!event) return fields.format === 'sextant-recording' ? 'read' : 'unrelated';
    if (plausible) this.#time = Math.max(at, this.#time ?? 0);
    else this.#counts.untimed++;
    if (event === 'unused') return 'read';
    const record = event as TelemetryRecord;
    record.at = at;
    record.client = textIn(fields.client) ?? clientOf(fields);
    this.emit(record);
    return 'read';
  }

  #eventOf(fields: Fields, message: unknown, at: number): ReturnType<DriverLines['read']> {
    if (typeof fields.kind === 'string' && amountIn(fields.at) !== undefined)
      return readRecorded(fields.kind, fields, this.values);
    return typeof message === 'string' ? this.#driver.read(message, fields, at) : undefined;
  }
}
