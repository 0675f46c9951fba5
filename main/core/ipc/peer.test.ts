import { expect, test } from 'vitest';
import { openPage, queryOf } from '../../testing/page';

const target = { connectionId: 'playground', database: 'a', collection: 'b' };

test.each([
  ['an unknown method', 'constructor.name', undefined, /no call named/],
  ['a subscription used as a call', 'connections.watch', undefined, /no call named/],
  ['a wrong type', 'catalog.databases', { connectionId: 5 }, /Invalid argument/],
  ['an extra field', 'catalog.databases', { connectionId: 'a', more: 1 }, /Invalid argument/],
  [
    'an object in place of BSON',
    'documents.find',
    { cursorId: 'c', target, query: { filter: {} } },
    /Expected a BSON document/,
  ],
  [
    'an unknown time zone',
    'workspace.saveSettings',
    { theme: 'dark', timeZone: 'Mars/Base', legacyUuid: 'java', jsonSyntax: 'json', codeLanguage: 'go' },
    /Unknown time zone/,
  ],
])('refuses %s', async (_, method, input, message) => {
  const { call } = await openPage();
  await expect(call(method, input)).rejects.toMatchObject({
    name: 'InvalidRequest',
    message: expect.stringMatching(message),
  });
});

test('drops a message with no envelope, and goes on answering', async () => {
  const { call, session } = await openPage();
  for (const message of [null, 'call', { kind: 'call' }, { kind: 'run', id: 1 }]) session.receive(message);
  await expect(call('documents.find', { cursorId: 'c', target, query: queryOf() })).rejects.toMatchObject({
    name: 'NotConnected',
  });
});

test('a closed page hears no more of its subscriptions', async () => {
  const { backend, subscribe, session } = await openPage();
  const heard = [];
  subscribe('connections.watch', undefined, (list) => heard.push(list.length));
  await backend.connections.saved.save({ name: 'a', color: 'red', uri: 'mongodb://a.example' });
  session.close();
  await backend.connections.saved.save({ name: 'b', color: 'red', uri: 'mongodb://b.example' });
  expect(heard).toEqual([1, 2]);
});
