import { randomUUID } from 'node:crypto';
import type { savedQueriesContract, StoredQueries } from '../../shared/contract/saved-queries';
import { limits } from '../../shared/limits';
import { isPipeline } from '../../shared/pipeline/stage';
import { emptyDraft, sameDraft } from '../../shared/query/draft';
import { sameTarget } from '../../shared/query/target';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';

export function savedQueriesFeature({ profile }: Core): Handlers<typeof savedQueriesContract> {
  const file = profile.queries;
  const change = (changes: (library: StoredQueries) => Partial<StoredQueries>): Promise<void> =>
    file.commit((library) => ({ ...library, ...changes(library) }));
  return {
    watch: (_, emit) => {
      emit(file.value);
      return file.changed.listen(emit);
    },
    record: async ({ target, draft }) => {
      if (sameDraft(draft, emptyDraft) || Object.values(draft).join('').length > limits.historyChars) return;
      await change(({ history }) => {
        const others = history.filter((entry) => !sameTarget(entry.target, target) || !sameDraft(entry.draft, draft));
        return { history: [{ id: randomUUID(), target, draft, at: Date.now() }, ...others].slice(0, limits.history) };
      });
    },
    save: ({ target, draft, name }) =>
      change(({ saved }) => {
        const others = saved.filter(
          (entry) =>
            !sameTarget(entry.target, target) || entry.name !== name || isPipeline(entry.draft) !== isPipeline(draft),
        );
        return { saved: [{ id: randomUUID(), target, draft, name, at: Date.now() }, ...others] };
      }),
    remove: ({ id }) =>
      change(({ history, saved }) => ({
        history: history.filter((entry) => entry.id !== id),
        saved: saved.filter((entry) => entry.id !== id),
      })),
    clearHistory: ({ target }) =>
      change(({ history }) => ({ history: history.filter((entry) => !sameTarget(entry.target, target)) })),
  };
}
