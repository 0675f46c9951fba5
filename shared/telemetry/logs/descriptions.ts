// Go and PyMongo log a topology as text, each in a way of its own, and a heartbeat's reply as JSON that may be cut.
import { limits } from '../../limits';
import { roleOf, topologyKindOf, type MemberFacts, type ServerSnapshot, type TopologySnapshot } from '../records';
import { plainError } from '../redact';
import { isFields, parseCut, parseFields, textIn } from './fields';

export function addressOf(host: string, port: number | string | undefined): string {
  const name = host.includes(':') && !host.startsWith('[') ? `[${host}]` : host;
  return port === undefined ? host : `${name}:${port}`;
}

/** PyMongo writes an error as Python would print it, and sometimes that as JSON. */
export function unwrapError(text: string): string {
  const bare = text.startsWith('"') ? text.slice(1, -1).replaceAll('\\"', '"') : text;
  return plainError(/^\w+\((['"])(.*)\1\)$/s.exec(bare)?.[2] ?? bare);
}

function goServer(text: string): ServerSnapshot {
  const nanoseconds = /Average RTT: (\d+)(?![\d.µmns])/.exec(text)?.[1];
  const error = /, Last error: (.*?)(?: \}, \]?| \})?$/s.exec(text)?.[1];
  return {
    address: /^[^,]*/.exec(text)?.[0] ?? '',
    role: roleOf(/Type: (\w+)/.exec(text)?.[1] ?? ''),
    roundTripMs: nanoseconds === undefined ? undefined : Number(nanoseconds) / 1e6,
    error: error && plainError(error),
  };
}

function pythonServer(text: string): ServerSnapshot {
  const [, host = '', port] = /^\('([^']*)', (\d+)?/.exec(text) ?? [];
  const seconds = Number(/rtt: ([\d.e-]+)/.exec(text)?.[1]);
  const error = /, error=(.*?)>(?:, |\]>)?$/s.exec(text)?.[1];
  return {
    address: addressOf(host, port),
    role: roleOf(/server_type: (\w+)/.exec(text)?.[1] ?? ''),
    roundTripMs: seconds >= 0 ? seconds * 1000 : undefined,
    error: error && unwrapError(error),
  };
}

export function readDescription(text: string): TopologySnapshot | undefined {
  const python = text.startsWith('<');
  const [head = '', ...servers] = text.split(python ? '<ServerDescription ' : '{ Addr: ', limits.traceServers + 1);
  const type = /(?:^Type|topology_type): (\w+)/.exec(head)?.[1];
  return type === undefined
    ? undefined
    : { topology: topologyKindOf(type), servers: servers.map(python ? pythonServer : goServer) };
}

function timeIn(value: unknown): number | undefined {
  const date = isFields(value) ? value.$date : undefined;
  const ms = isFields(date) ? Number(date.$numberLong) : typeof date === 'string' ? Date.parse(date) : Number(date);
  return ms > 0 ? ms : undefined;
}

/** Go lists tags as pairs. */
export function tagsIn(value: unknown): Record<string, string> | undefined {
  const pairs = Array.isArray(value)
    ? value.filter(isFields).map(({ name, value: text }) => [name, text])
    : isFields(value)
      ? Object.entries(value)
      : [];
  const tags = pairs
    .filter((pair): pair is [string, string] => pair.every((part) => typeof part === 'string'))
    .slice(0, limits.traceServers);
  return tags.length > 0 ? Object.fromEntries(tags) : undefined;
}

export function readReply(text: string): MemberFacts & { setName?: string } {
  const reply = parseFields(text) ?? parseCut(text);
  const election = reply.electionId ?? reply.electionid;
  const electionId = isFields(election) ? textIn(election.$oid) : undefined;
  return {
    setName: textIn(reply.setName ?? reply.setname) || undefined,
    lastWriteAt: timeIn(isFields(reply.lastWrite) ? reply.lastWrite.lastWriteDate : reply.lastwritetime),
    tags: tagsIn(reply.tags),
    electionId: electionId && /[^0]/.test(electionId) ? electionId : undefined,
  };
}
