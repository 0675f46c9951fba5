import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinSecrets, maskSecrets, splitSecrets } from './secrets';
import { directTo, formatUri, parseUri } from './uri';

test('a password is encoded exactly once', () => {
  const uri = formatUri({ ...parseUri('mongodb://ada@db.example'), password: 'k#9@/%41' });
  expect(uri).toBe('mongodb://ada:k%239%40%2F%2541@db.example/');
  expect(formatUri(parseUri(uri))).toBe(uri);
});

test('fields → URI → fields changes nothing', () => {
  const text = fc.string({ unit: 'grapheme', minLength: 1 });
  const parts = fc.record({
    srv: fc.constant(false),
    hosts: fc.constantFrom('a.example', 'a.example:1,[::1]:27018'),
    username: text,
    password: fc.string({ unit: 'grapheme' }),
    database: fc.stringMatching(/^[\w-]*$/),
    options: fc.array(fc.tuple(fc.constantFrom('appName', 'readPreferenceTags'), text)),
  });
  fc.assert(fc.property(parts, (given) => void expect(parseUri(formatUri(given))).toEqual(given)));
});

test.each([
  ['http://db.example', /starts with mongodb/],
  ['mongodb://db.example:99999', /port from 1 to 65535/],
  ['mongodb+srv://db.example:27017', /cannot have port/],
  ['mongodb://ada:hunter@2@db.example', /percent-encoded/],
  ['mongodb://ada:hunter/2@db.example', /percent-encoded/],
  ['mongodb://ada:hunter%@db.example', /percent-encoded/],
  ['mongodb://ada:hunter', /name or name:port/],
])('refuses %s without repeating the password', (uri, message) => {
  expect(() => parseUri(uri)).toThrow(message);
  expect(() => parseUri(uri)).not.toThrow(/hunter/);
});

test('every secret leaves the URI, and comes back', () => {
  const parts = parseUri(
    'mongodb://u:one@h/?tls=true&tlsCertificateKeyFilePassword=two&proxyPassword=three&authMechanismProperties=AWS_SESSION_TOKEN:four',
  );
  const { open, secrets } = splitSecrets(parts);
  expect(formatUri(open)).toBe('mongodb://u@h/?tls=true');
  expect(formatUri(maskSecrets(parts))).not.toMatch(/one|two|three|four/);
  expect(joinSecrets(open, secrets)).toEqual(parts);
});

test('a direct connection to a member of an SRV cluster keeps TLS on', () => {
  expect(formatUri(directTo(parseUri('mongodb+srv://c.example/?replicaSet=rs'), 'a.example:1'))).toBe(
    'mongodb://a.example:1/?directConnection=true&tls=true',
  );
});

test('a password under an option of an old driver is neither stored nor shown', () => {
  const parts = parseUri('mongodb://h/?tlsPEMKeyFilePassword=s3&sslPass=s3&password=s3&appName=a');
  expect([splitSecrets(parts).open, maskSecrets(parts)].map(formatUri)).toEqual(
    Array(2).fill('mongodb://h/?appName=a'),
  );
});

test.each([
  'proxyPassword=&proxyPassword=hush',
  'proxyPassword=a&PROXYPASSWORD=hush',
  'authMechanismProperties=A:b&authMechanismProperties=AWS_SESSION_TOKEN:hush',
])('the secret of a repeated option is neither stored nor shown: %s', (options) => {
  const parts = parseUri(`mongodb://db.example/?${options}`);
  expect(formatUri(splitSecrets(parts).open) + formatUri(maskSecrets(parts))).not.toContain('hush');
});
