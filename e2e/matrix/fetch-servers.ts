import { oldVersions, resolveOldMongod } from '../../main/testing/old-servers';

/** Fetches the older servers once, before tests ask for them side by side. */
export default async function fetchServers() {
  for (const version of oldVersions) await resolveOldMongod(version);
}
