// Finds the collection that an earlier write went to, whatever it is called now.
import type { HistoryEntry } from '../../../shared/contract/write-history';
import { SextantError } from '../../../shared/errors';
import { namespaceOf, type Target } from '../../../shared/query/target';
import type { Driver } from '../client/driver';
import type { JournalEntry } from '../journal/journal-entry';
import { listCollection, nameOfUuid, uuidOf } from '../metadata/collection-uuid';
import { operate, UNCANCELLED } from '../operations/operation';
import type { WriteContext } from './write-context';

function collectionGone(target: Target, nameIsTaken: boolean): SextantError {
  const name = namespaceOf(target);
  return new SextantError(
    'CollectionGone',
    nameIsTaken
      ? `${name} is not the collection that this write went to. That one is no longer in ${target.database}.`
      : `${name} is no longer in ${target.database}.`,
    { hint: 'Nothing was written. History still shows the documents of the write.' },
  );
}

/** An entry without a UUID, such as one of format 1, goes by its name. */
export function locateCollection(driver: Driver, { target, identity, state }: HistoryEntry): Promise<Target> {
  return operate(driver, { signal: UNCANCELLED, fromPrimary: true }, async (scope) => {
    const listed = await listCollection(scope, target);
    const uuid = identity?.uuid;
    if (listed === 'hidden') return target;
    if (listed !== 'missing') {
      const uuidIsHidden = listed.info === undefined;
      if (uuid === undefined || uuidIsHidden || uuidOf(listed) === uuid) return target;
    }
    // An insert that was cut off may not have got as far as making its collection.
    if (uuid === undefined && state === 'interrupted') return target;
    const name = uuid && (await nameOfUuid(scope, target.database, uuid));
    if (!name) throw collectionGone(target, listed !== 'missing');
    return { ...target, collection: name };
  });
}

/** A write that has made its collection learns the UUID only afterwards. Failing to is no failure of the write. */
export async function noteNewCollection(context: WriteContext, journalEntry: JournalEntry): Promise<void> {
  const { identity } = context.facts;
  if (identity.uuid !== undefined || journalEntry.entry.counts.inserted === 0) return;
  const uuid = await context.uuidNow().catch(() => undefined);
  if (uuid) journalEntry.updateInBackground({ identity: { ...identity, uuid } });
}
