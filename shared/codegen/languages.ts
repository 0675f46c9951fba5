import type { BsonDocument } from '../bson/value';
import { goCode } from './go';
import { javaCode } from './java';
import { nodeCode, shellCode } from './javascript';
import { pythonCode } from './python';
import type { CodeRequest, LanguageName, CodeForm } from './request';

interface Language {
  label: string;
  /** The instructions for running the whole program. */
  usage: string;
  generate(request: CodeRequest, shape: CodeForm): string;
}

export const languages: Readonly<Record<LanguageName, Language>> = {
  go: { label: 'Go', usage: 'Save as main.go; needs go.mongodb.org/mongo-driver/v2.', generate: goCode },
  node: {
    label: 'Node.js',
    usage: 'Save as main.mjs; needs the mongodb package.',
    generate: (request, shape) => nodeCode(request, shape, false),
  },
  typescript: {
    label: 'TypeScript',
    usage: 'Save as main.mts; needs the mongodb package.',
    generate: (request, shape) => nodeCode(request, shape, true),
  },
  python: { label: 'Python', usage: 'Save as main.py; needs pymongo.', generate: pythonCode },
  java: { label: 'Java', usage: 'Save as Main.java; needs org.mongodb:mongodb-driver-sync.', generate: javaCode },
  mongosh: { label: 'mongosh', usage: 'Save as main.js; run with mongosh --nodb main.js.', generate: shellCode },
};

/** An empty projection, sort or hint means none, and some drivers refuse one. */
function withoutEmpty<T extends object>(options: T): T {
  const isEmpty = ([name, value]: [string, unknown]): boolean =>
    name !== 'filter' && (value as Partial<BsonDocument> | undefined)?.fields?.length === 0;
  return Object.fromEntries(Object.entries(options).filter((entry) => !isEmpty(entry))) as T;
}

export function generateCode(language: LanguageName, request: CodeRequest, shape: CodeForm): string {
  const tidy: CodeRequest = request.query
    ? { ...request, query: withoutEmpty(request.query) }
    : { ...request, aggregation: withoutEmpty(request.aggregation) };
  return `${languages[language].generate(tidy, shape)}\n`;
}
