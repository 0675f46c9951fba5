import { expect, test } from 'vitest';
import { networkHint } from './network-errors';
import { explainVersion } from './server-version';
import { explainUnsuitable } from './unsuitable-members';

const member = (address, type, more = {}) => ({ address, type, tags: {}, primary: null, error: null, ...more });
const primary = member('p', 'RSPrimary', { tags: { dc: 'east' } });
const secondary = member('s', 'RSSecondary', { tags: { dc: 'west' } });
const silent = member('x', 'Unknown');
const inDc = (mode, dc) => ({ mode, tags: [{ dc }] });

test.each([
  [[primary, secondary], inDc('secondary', 'moon'), /^No member has the tags dc:moon/],
  [[primary, secondary], inDc('nearest', 'moon'), /^No member has the tags/],
  [[primary, secondary, silent], inDc('secondary', 'moon'), /^No member that answers has the tags/],
  [[primary, secondary], inDc('secondary', 'east'), /^No secondary has the tags dc:east/],
  [[primary], { mode: 'secondary' }, /asks for a secondary, and none answers/],
  [[primary, secondary], { mode: 'secondary', maxStalenessSeconds: 90 }, /more than 90 s behind/],
  [[secondary, secondary, silent], { mode: 'primary' }, /is primary\. An election may be under way/],
  [[secondary, silent, silent], { mode: 'primary' }, /Only 1 of its 3 members/],
  [[{ ...secondary, primary: 'x' }, silent], { mode: 'primary' }, /take x for the primary/],
  [[member('g', 'RSGhost')], { mode: 'primary' }, /has no configuration/],
  [[primary, secondary], undefined, /^No member suited the read preference/],
])('case %# of no suitable member is told by its evidence', (members, wanted, cause) => {
  const { message, hint } = explainUnsuitable(members, wanted);
  expect(`${message} ${hint}`).toMatch(cause);
});

test.each([
  ['querySrv ENOTFOUND _mongodb._tcp.a', /no MongoDB service record/],
  ['querySrv ECONNREFUSED _mongodb._tcp.a', /no usable answer/],
  ['getaddrinfo EAI_AGAIN a', /gave no answer/],
  ['getaddrinfo ENOTFOUND closed.altnames.example', /not known to DNS/],
  ['connect ENETUNREACH 10.0.0.1:27017', /no route/],
  ['connection 3 to a:1 closed', /gave no reason\.$/],
  ['Socks5 proxy rejected connection - Failure', /gave no reason\.$/],
  ['Socks5 proxy rejected connection - NotAllowed', /not allowed/],
  ['certificate has expired', /server’s certificate/],
  ['error:0A000415:SSL routines::sslv3 alert certificate expired', /client certificate has expired/],
  ['error:10000438:SSL routines:OPENSSL_internal:TLSV1_ALERT_INTERNAL_ERROR', /without saying why/],
  ['error:0A000410:SSL routines::sslv3 alert handshake failure', /without saying why/],
])('the hint for "%s" claims no more than that', (message, hint) => {
  expect(networkHint(message)).toMatch(hint);
});

test.each([
  ['shop.mongo.cosmos.azure.com:10255', /Cosmos DB/],
  ['shop.cluster-1.eu-west-1.docdb.amazonaws.com:27017', /DocumentDB/],
  ['cosmos.azure.com.example:10255', /^Upgrade the server/],
])('the advice for the old server %s goes by its address', (address, hint) => {
  const message = `Server at ${address} reports maximum wire version 6, but this version of the Node.js Driver requires at least 9 (MongoDB 4.4)`;
  expect(explainVersion(new Error(message))).toMatchObject({
    message: expect.stringContaining('answers as MongoDB 3.6'),
    hint: expect.stringMatching(hint),
  });
});
