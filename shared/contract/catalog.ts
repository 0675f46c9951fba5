import { z } from 'zod';
import { databaseName, id } from './common';
import { call } from './define';

export type CollectionKind = 'collection' | 'view' | 'timeseries';

export interface CollectionEntry {
  name: string;
  kind: CollectionKind;
}

export const catalogContract = {
  databases: call(z.strictObject({ connectionId: id })).returns<string[]>(),
  collections: call(z.strictObject({ connectionId: id, database: databaseName })).returns<CollectionEntry[]>(),
};
