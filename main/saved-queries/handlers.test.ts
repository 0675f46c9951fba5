import { expect, test } from 'vitest';
import { emptyDraft } from '../../shared/query/draft';
import { openPage } from '../testing/page';

const target = { connectionId: 'c', database: 'a', collection: 'b' };

test('history keeps each query once, newest first, and clearing it spares saved queries', async () => {
  const { call, backend } = await openPage();
  const { queries } = backend.profile;
  for (const filter of ['a: 1', '', 'a: 2', 'a: 1 '])
    await call('savedQueries.record', { target, draft: { ...emptyDraft, filter } });
  expect(queries.value.history.map(({ draft }) => draft.filter)).toEqual(['a: 1 ', 'a: 2']);
  for (const filter of ['old', 'new'])
    await call('savedQueries.save', { target, name: 'mine', draft: { ...emptyDraft, filter } });
  await call('savedQueries.clearHistory', { target });
  expect(queries.value).toMatchObject({ history: [], saved: [{ name: 'mine', draft: { filter: 'new' } }] });
});
