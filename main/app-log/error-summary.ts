// This file decides what may be logged of an error. The message never is: a server's message quotes documents, keys and
// filters, and the system's names hosts and files. Each part that is kept comes from a program's own vocabulary.
import type { ErrorData } from '../../shared/errors';

const CLASS_NAME = /^[A-Z][A-Za-z0-9]{0,60}$/;
const SYSTEM_CODE = /^[A-Z][A-Z0-9_]{1,60}$/;

/** The log says which of these a connection's failure mentions, and no other word of it. */
const TOPICS: readonly string[] = [
  'DNS',
  'SSH',
  'TLS',
  'certificate',
  'proxy',
  'login',
  'listens',
  'refused',
  'timed out',
  'primary',
  'replica set',
];

export type ErrorFacts = Pick<ErrorData, 'name'> & Partial<ErrorData>;

export function summarizeError(error: ErrorFacts, places: readonly string[] = []): string {
  const { name, code, codeName, labels = [], phase, transient } = error;
  const parts = [
    CLASS_NAME.test(name) ? name : 'Error',
    codeName && CLASS_NAME.test(codeName) && codeName,
    (Number.isInteger(code) || SYSTEM_CODE.test(String(code))) && `code ${code}`,
    ...labels.filter((label) => CLASS_NAME.test(label)),
    phase && `in ${phase}`,
    transient && 'transient',
    places.length > 0 && `at ${places.join(' < ')}`,
  ];
  return parts.filter(Boolean).join(', ');
}

export function summarizeConnectionFailure(error: ErrorData): string {
  const text = [error.message, ...(error.members ?? []).map(({ problem }) => problem)].join('\n');
  const topics = TOPICS.filter((topic) => text.includes(topic));
  return summarizeError(error) + (topics.length > 0 ? `; it mentions: ${topics.join(', ')}` : '');
}
