import { join } from 'node:path';
import { z } from 'zod';
import { connectionColors } from '../../../shared/connections/identity';
import { secretNames } from '../../../shared/connections/secret-names';
import { id, title } from '../../../shared/contract/common';
import { policy } from '../../../shared/contract/policy';
import { queryLibrary, type StoredQueries } from '../../../shared/contract/saved-queries';
import { settings, type Settings } from '../../../shared/contract/settings';
import type { Workspace } from '../../../shared/contract/workspace';
import { HISTORY_VERSION, historyEntry, type HistoryEntry } from '../../../shared/contract/write-history';
import type { Policy } from '../../../shared/policy/policy';
import { changedSettings, type ChangedSettings } from '../../../shared/profiler/changed-settings';
import { reachedFormat, type ReachedServers } from './reached-servers';
import { StoredFile } from './stored-file';
import { workspaceFormat } from './workspace-format';

const savedConnection = z.strictObject({
  id,
  name: title,
  color: z.enum(connectionColors),
  uri: z.string(),
  /** The secrets that were taken out of the URI. */
  secretNames: z.array(z.enum(secretNames)),
  /** Those secrets, encrypted by the keychain. */
  sealed: z.string().optional(),
});
export type SavedConnection = z.infer<typeof savedConnection>;

export interface Profile {
  connections: StoredFile<SavedConnection[]>;
  workspace: StoredFile<Workspace>;
  settings: StoredFile<Settings>;
  queries: StoredFile<StoredQueries>;
  policies: StoredFile<Record<string, Policy>>;
  history: StoredFile<HistoryEntry[]>;
  servers: StoredFile<ReachedServers>;
  /** The profiler settings that Sextant has changed and not put back, by the id of the server's process. */
  profiler: StoredFile<Record<string, ChangedSettings>>;
}

export async function openProfile(dir: string): Promise<Profile> {
  return {
    connections: await StoredFile.open(join(dir, 'connections.json'), {
      version: 1,
      schema: z.array(savedConnection),
      empty: [],
    }),
    workspace: await StoredFile.open(join(dir, 'workspace.json'), workspaceFormat),
    settings: await StoredFile.open(join(dir, 'settings.json'), {
      version: 1,
      schema: settings,
      empty: { theme: 'system', timeZone: 'UTC', legacyUuid: 'binary', jsonSyntax: 'shell', codeLanguage: 'go' },
    }),
    queries: await StoredFile.open(join(dir, 'queries.json'), {
      version: 1,
      schema: queryLibrary,
      empty: { history: [], saved: [] },
    }),
    policies: await StoredFile.open(join(dir, 'policies.json'), {
      version: 1,
      schema: z.record(id, policy),
      empty: {},
    }),
    history: await StoredFile.open(join(dir, 'history.json'), {
      version: HISTORY_VERSION,
      schema: z.array(historyEntry),
      empty: [],
    }),
    servers: await StoredFile.open(join(dir, 'servers.json'), reachedFormat),
    profiler: await StoredFile.open(join(dir, 'profiler.json'), {
      version: 1,
      schema: z.record(z.string(), changedSettings),
      empty: {},
    }),
  };
}

export function filesOf(profile: Profile): Profile[keyof Profile][] {
  return Object.values<Profile[keyof Profile]>({ ...profile });
}
