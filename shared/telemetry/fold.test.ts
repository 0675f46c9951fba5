import fc from 'fast-check';
import { expect, test } from 'vitest';
import { emptyCluster, foldRecords } from './fold';
import { poolSeries } from './pool';

const at = (ms, kind, more = {}) => ({ at: ms, kind, address: 'a', ...more });
const topology = (ms, ...roles) =>
  at(ms, 'topology', { topology: 'replicaSet', servers: roles.map((role, index) => ({ address: 'ab'[index], role })) });
const opening = [
  at(0, 'poolCreated', { maxPoolSize: 1 }),
  at(0, 'connectionCreated', { connectionId: 1 }),
  at(0, 'connectionReady', { connectionId: 1 }),
];

test('records an election as changes of role', () => {
  const { changes } = foldRecords(emptyCluster, [
    topology(0, 'unknown', 'unknown'),
    topology(1, 'primary', 'secondary'),
    topology(2, 'secondary', 'primary'),
  ]);
  expect(changes.map(({ address, from, to }) => `${address} ${from} ${to}`)).toEqual([
    'a undefined primary',
    'b undefined secondary',
    'a primary secondary',
    'b secondary primary',
  ]);
});

test('a brief checkout shows as a peak, and only a real wait as a queue', () => {
  const state = foldRecords(emptyCluster, [
    ...opening,
    ...[
      at(1000, 'checkoutStarted'),
      at(1000.1, 'checkedOut', { connectionId: 1 }),
      at(1001, 'checkedIn', { connectionId: 1 }),
    ],
    ...[at(3000, 'checkoutStarted'), at(3000.1, 'checkedOut', { connectionId: 1 }), at(3001, 'checkoutStarted')],
    at(5500, 'checkoutAbandoned'),
  ]);
  expect(poolSeries(state.pools.get('a'), 6000, 7)).toMatchObject({
    inUse: [0, 1, 0, 1, 1, 1, 1],
    waiting: [0, 0, 0, 1, 1, 1, 0],
  });
});

test('batches do not change the result or the state they start from, and no count goes below zero', () => {
  const kinds = fc.constantFrom(
    'connectionCreated',
    'connectionReady',
    'connectionClosed',
    'checkoutStarted',
    'checkedOut',
    'checkedIn',
    'checkoutFailed',
    'poolCleared',
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(kinds, fc.nat(3)), { size: 'medium' }), fc.nat(100), (events, split) => {
      const records = [
        ...opening,
        ...events.map(([kind, connectionId], index) => at(index * 300, kind, { connectionId })),
      ];
      const first = foldRecords(emptyCluster, records.slice(0, split));
      const before = structuredClone(first);
      const whole = foldRecords(first, records.slice(split));
      expect(whole).toEqual(foldRecords(emptyCluster, records));
      expect(first).toEqual(before);
      const { inUse, idle, connecting, waiting, connections } = whole.pools.get('a');
      expect(Math.min(inUse, idle, connecting, waiting)).toBeGreaterThanOrEqual(0);
      expect(inUse + idle + connecting).toBe(connections.size);
    }),
  );
});
