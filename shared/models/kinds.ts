import { goModel } from './go';
import { jsonSchemaModel, validatorModel } from './json-schema';
import type { ModelRequest } from './request';
import { typescriptModel } from './typescript';

export type ModelKind = 'go' | 'typescript' | 'jsonSchema' | 'validator';

export const modelKinds: Readonly<
  Record<ModelKind, { label: string; note: string; generate: (request: ModelRequest) => string }>
> = {
  go: { label: 'Go', note: 'For version 2 of the Go driver.', generate: goModel },
  typescript: { label: 'TypeScript', note: 'As the Node driver returns documents.', generate: typescriptModel },
  jsonSchema: { label: 'JSON Schema', note: 'For documents exported as plain JSON.', generate: jsonSchemaModel },
  validator: { label: '$jsonSchema', note: 'For a collection’s validator.', generate: validatorModel },
};
