import { setTimeout as delay } from 'node:timers/promises';
import { seedCollections, seedFiveMillion } from './data';
import { frameFloor } from './empty-window';
import { driverFloor, QUIET_MS, report, timeGesture } from './measure';
import { test } from './server';

async function open(sextant, collection, marker) {
  if (!(await sextant.treeItem('docs').isVisible()))
    await timeGesture(sextant.page, 'hugewide', () => sextant.treeItem('bench').click());
  return timeGesture(sextant.page, marker, () => sextant.treeItem(collection).click());
}

const firstPage = (server, name, filter = {}) =>
  driverFloor(() => server.client.db('bench').collection(name).find(filter, { raw: true, limit: 100 }).toArray());

test('a large collection and an indexed filter', async ({ server }) => {
  const floors = {
    'Open 200,000 documents': await firstPage(server, 'docs'),
    'Indexed filter': await firstPage(server, 'docs', { seq: 123456 }),
  };
  await report(server.uri, floors, async (sextant) => {
    const opened = await open(sextant, 'docs', 'user-000000');
    await sextant.paste('Filter', '{seq:123456}');
    await delay(QUIET_MS / 2);
    return {
      'Open 200,000 documents': opened,
      'Indexed filter': await timeGesture(sextant.page, 'user-123456', () => sextant.button('Run').click()),
    };
  });
});

for (const [collection, marker, name] of [
  ['hugewide', 'WIDEMARK', '10 MB of 100,000 fields'],
  ['hugearray', 'ARRAYMARK', '10 MB of 100,000 elements'],
]) {
  test(`one document: ${name}`, async ({ server }) => {
    const frame = await frameFloor();
    const floors = { [name]: await firstPage(server, collection), '  then as Tree': frame, '  then as JSON': frame };
    await report(server.uri, floors, async (sextant) => {
      const { page } = sextant;
      const timings = { [name]: await open(sextant, collection, marker) };
      for (const view of ['Tree', 'JSON']) {
        const click = () => page.getByRole('radio', { name: view, exact: true }).click();
        timings[`  then as ${view}`] = await timeGesture(page, marker, click, `.outline.${view.toLowerCase()}`);
      }
      return timings;
    });
  });
}

test('many collections', async ({ server }) => {
  await seedCollections(server.client);
  const floor = await driverFloor(() => server.client.db('many').listCollections({}, { nameOnly: true }).toArray());
  await report(server.uri, { '2,000 collections': floor }, async (sextant) => ({
    '2,000 collections': await timeGesture(sextant.page, 'coll0000', () => sextant.treeItem('many').click()),
  }));
});

test('five million documents', async ({ server }) => {
  await seedFiveMillion(server.client);
  await server.client.db('admin').command({ fsync: 1 });
  const floors = {
    'Open five million documents': await firstPage(server, 'millions'),
    'Open a view over them': await firstPage(server, 'millionsView'),
  };
  await report(server.uri, floors, async (sextant) => ({
    'Open five million documents': await open(sextant, 'millions', 'ROWMARK'),
    'Open a view over them': await open(sextant, 'millionsView', 'VIEWMARK'),
  }));
});
