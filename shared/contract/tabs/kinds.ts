// A tab kind is a schema with a literal `kind`, an `id`, and either a `connectionId` or a collection's `target`. Its
// other fields are its saved state. A field that is added to a released kind must be optional or have a default.
import { z } from 'zod';
import { clusterTab } from './cluster-tab';
import { collectionTab } from './collection-tab';
import { databaseTab } from './database-tab';
import { historyTab } from './history-tab';
import { serverTab } from './server-tab';

export const tab = z.discriminatedUnion('kind', [
  // Each kind of tab has one line here.
  clusterTab,
  collectionTab,
  databaseTab,
  historyTab,
  serverTab,
]);

export type Tab = z.infer<typeof tab>;
export type TabKind = Tab['kind'];
export type TabOfKind<Kind extends TabKind> = Extract<Tab, { kind: Kind }>;
