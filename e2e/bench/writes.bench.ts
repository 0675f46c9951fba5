import { expect } from '@playwright/test';
import { startServer } from '../../main/testing/server';
import { limits } from '../../shared/limits';
import { seedPeople } from './data';
import { frameFloor } from './empty-window';
import { driverFloor, report, SCALE, timeGesture } from './measure';
import { test } from './server';

const MATCHING = 100_000 * SCALE;
const MANY = MATCHING.toLocaleString('en-US');

test('a bulk update of 100,000 documents, and its undo', async () => {
  const server = await startServer({ cacheGb: 2, replicaSet: true });
  try {
    await seedPeople(server.client);
    const db = server.client.db('bench');
    const floor = await driverFloor(() =>
      db.collection('docs').updateMany({ seq: { $lt: MATCHING } }, { $inc: { score: 1 } }),
    );
    const counting = await driverFloor(() => db.collection('docs').countDocuments({ seq: { $lt: MATCHING } }));
    const hash = async () => (await db.command({ dbHash: 1 })).md5;
    const before = await hash();
    await report(
      server.uri,
      { 'Preview it': counting, 'Update 100,000 documents': floor, 'Undo it': floor },
      async (sextant) => {
        const { page } = sextant;
        await sextant.command('bench.docs');
        await sextant.filter(`{ seq: { $lt: ${MATCHING} } }`);
        await sextant.command('Update matching documents');
        await sextant.paste('Update', '{ $inc: { score: 1 }, $rename: { bio: "about" } }');
        const timings = {
          'Preview it': await timeGesture(page, `${MANY} documents match`, () => sextant.button('Preview').click()),
          'Update 100,000 documents': await timeGesture(page, `${MANY} modified`, () =>
            sextant.button(`Update ${MANY} documents`).click(),
          ),
        };
        expect(await hash()).not.toBe(before);
        // Past its limit the journal keeps nothing, and the update is one command.
        if (MATCHING * 1024 > limits.journalBytes / 2) return timings;
        timings['Undo it'] = await timeGesture(page, `Undid the changes to ${MANY}`, () =>
          sextant.button('Undo').click(),
        );
        expect(await hash()).toBe(before);
        return timings;
      },
    );
  } finally {
    await server.stop();
  }
});

for (const collection of ['docs', 'hugewide']) {
  test(`an edit in ${collection}`, async ({ server }) => {
    const stored = server.client.db('bench').collection(collection);
    const floors = {
      [`Accept a cell of ${collection}`]: await frameFloor(),
      '  review it': await driverFloor(() => stored.findOne({}, { raw: true })),
      '  save it': await driverFloor(() => stored.updateOne({}, { $inc: { saves: 1 } })),
    };
    await report(server.uri, floors, async (sextant) => {
      const { page } = sextant;
      const value = `edited-${Date.now()}`;
      await sextant.command(`bench.${collection}`);
      await sextant
        .column(3)
        .nth(collection === 'docs' ? 5 : 0)
        .dblclick();
      await sextant.textbox('Value').fill(value);
      const press = (keys: string) => () => page.keyboard.press(keys);
      return {
        [`Accept a cell of ${collection}`]: await timeGesture(page, value, press('Enter'), '[role=grid]'),
        '  review it': await timeGesture(page, 'updateOne', press('ControlOrMeta+S')),
        '  save it': await timeGesture(page, 'Saved 1 document', press('Enter')),
      };
    });
  });
}
