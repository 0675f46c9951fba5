import { expect, test } from 'vitest';
import { capabilitiesFrom, serverFactsFrom } from './capabilities';
import { whyNoOperator } from './operators';
import { whyPrivilegeIsMissing, whyNotAllowed } from './privileges';

const mongoDb = (version: string) => ({ product: 'MongoDB', version, topology: 'replicaSet' });

test.each([
  ['4.4.29', false],
  ['5.0.28', false],
  ['5.0.29', true],
  ['5.3.2', false],
  ['6.0.5', false],
  ['6.0.17', true],
  ['7.0.13', true],
  ['7.3.4', false],
  ['8.0.0-rc14', true],
  ['10.1.0', true],
])('a capability that came in patches of several series is known for %s', (version, has) => {
  expect(capabilitiesFrom(mongoDb(version)).lacking.emptyTimestamps === undefined).toBe(has);
});

test.each([
  [{ topologyVersion: {} }, {}, 'db.example.test:27017', 'MongoDB'],
  [{ topologyVersion: {} }, {}, 'docdb.amazonaws.com.example.test', 'MongoDB'],
  [{}, { ferretdbVersion: 'v1.24.2' }, 'localhost', 'FerretDB'],
  [{ topologyVersion: {} }, {}, 'shop.mongo.cosmos.azure.com:10255', 'Cosmos DB'],
  [{ topologyVersion: {} }, {}, 'shop.cluster-abc.eu-west-1.docdb.amazonaws.com:27017', 'DocumentDB'],
  [{}, {}, 'localhost', 'A MongoDB-compatible server'],
])('a server with %j and %j at %s is %s', (hello, buildInfo, host, product) => {
  expect(serverFactsFrom({ hello, buildInfo, hosts: [host] }).product).toBe(product);
});

test('a server that will not give its version is judged by its protocol', () => {
  expect(serverFactsFrom({ hello: { maxWireVersion: 18 }, buildInfo: {}, hosts: [] }).version).toBe('6.0');
});

test('an operator is too new only for a MongoDB of an earlier version', () => {
  expect(whyNoOperator(mongoDb('5.0.4'), '$fill')).toBe('$fill needs MongoDB 5.3 or later, and this server is 5.0.4.');
  expect(whyNoOperator(mongoDb('6.0.5'), '$fill')).toBeUndefined();
  expect(whyNoOperator(mongoDb('4.4.2'), '$match')).toBeUndefined();
  expect(whyNoOperator({ ...mongoDb('4.4.0'), product: 'Cosmos DB' }, '$fill')).toBeUndefined();
});

test.each([
  [{ db: 'shop', collection: '' }, 'update', true],
  [{ db: '', collection: 'orders' }, 'update', true],
  [{ anyResource: true }, 'anyAction', true],
  [{ db: 'shop', collection: '' }, 'find', false],
  [{ db: 'shop', collection: 'people' }, 'update', false],
  [{ cluster: true }, 'update', false],
])('a privilege on %j for %s allows an update of shop.orders: %s', (resource, action, allowed) => {
  const reason = whyNotAllowed([{ resource, actions: [action] }], 'update', { database: 'shop', collection: 'orders' });
  expect(reason === undefined).toBe(allowed);
});

test('a dialog is barred only where no privilege in the database could allow its write', () => {
  const privileges = [{ resource: { db: 'shop', collection: 'orders' }, actions: ['find', 'update'] }];
  const why = (database, anyOf) => whyPrivilegeIsMissing(privileges, { database, anyOf });
  expect(why('shop', ['insert', 'update'])).toBeUndefined();
  expect(why('shop', ['createIndex'])).toContain('lacks the createIndex privilege on shop');
  expect(why('other', ['update'])).toContain('lacks the update privilege on other');
  expect(whyPrivilegeIsMissing(undefined, { database: 'shop', anyOf: ['insert'] })).toBeUndefined();
});
