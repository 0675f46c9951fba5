import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinAddress } from './addresses';
import { jumpKeyEntry, sshOf, withHostKey } from './ssh';
import { formatUri, parseUri } from './uri';

const fingerprint = fc.stringMatching(/^SHA256:[A-Za-z0-9+/]{43}$/);
const address = fc
  .record({ host: fc.constantFrom('gate', '10.0.0.1', '::1'), port: fc.constantFrom(22, 2222) })
  .map(joinAddress);

test('trusted keys survive the connection string, and the first for each server is never replaced', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.option(address), fingerprint)), (confirmed) => {
      const parts = confirmed.reduce(
        (before, [jump, key]) => parseUri(formatUri(withHostKey(before, jump ? jumpKeyEntry(jump, key) : key))),
        parseUri('mongodb://db/?sshHost=shop'),
      );
      const first = new Map(confirmed.toReversed());
      const hostKey = first.get(null);
      first.delete(null);
      expect(sshOf(parts)).toEqual(expect.objectContaining({ hostKey, jumpKeys: first }));
    }),
  );
});
