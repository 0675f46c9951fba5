import { expect, test } from 'vitest';
import { seedsOf } from '../connections/addresses';
import { parseUri } from '../connections/uri';
import { defaultPolicy } from './policy';
import { protectedConnectionsTo, withProtectionOf } from './same-deployment';

const saved = (uri: string, policy = {}) => ({
  id: uri,
  name: uri,
  uri,
  reached: [],
  policy: { ...defaultPolicy, ...policy },
});
const areTwins = (a: string, b: string) =>
  protectedConnectionsTo(seedsOf(parseUri(a)), [saved(b, { readOnly: true })]).length > 0;

test.each([
  ['mongodb://h/', 'mongodb://ada@h/db?w=1'],
  ['mongodb://h', 'mongodb://H.:27017'],
  ['mongodb://a,b,c', 'mongodb://c,a,b'],
  ['mongodb://a,b,c', 'mongodb://b/?directConnection=true'],
  ['mongodb://localhost', 'mongodb://127.0.0.1'],
  ['mongodb://[::1]:5', 'mongodb://[0:0:0:0:0:0:0:1]:5'],
  ['mongodb://[::1]:5', 'mongodb://0.0.0.0:5'],
  ['mongodb://%2Ftmp%2Fmongodb-27018.sock', 'mongodb://localhost:27018'],
  ['mongodb+srv://Shop.db.example', 'mongodb+srv://shop.db.example/orders'],
  ['mongodb://db', 'mongodb://db/?sshHost=gate'],
  ['mongodb://db', 'mongodb://localhost/?sshHost=db'],
])('%s and %s have a server in common', (a, b) => {
  expect({ forward: areTwins(a, b), backward: areTwins(b, a) }).toEqual({ forward: true, backward: true });
});

test.each([
  ['mongodb://h', 'mongodb://h:27018'],
  ['mongodb://a,b', 'mongodb://c,d'],
  ['mongodb://[::1]', 'mongodb://[::2]'],
  ['mongodb://[::1]', 'mongodb://[fe80::1]'],
  ['mongodb://localhost', 'mongodb://localhost/?sshHost=gate'],
  ['mongodb://localhost/?sshHost=one', 'mongodb://localhost/?sshHost=two'],
])('%s and %s have none', (a, b) => {
  expect(areTwins(a, b)).toBe(false);
});

test('each setting is taken from the twin that is strictest in it', () => {
  const twins = [saved('a', { readOnly: true }), saved('b', { production: true, journal: false })];
  expect(withProtectionOf(twins, defaultPolicy)).toEqual({ readOnly: true, production: true, journal: false });
});
