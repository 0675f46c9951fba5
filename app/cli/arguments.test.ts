import { expect, test } from 'vitest';
import { parseArguments } from './arguments';

test('reads a window command, with paths from the working folder and Chromium switches let through', () => {
  const argv = [
    'mongodb://h/',
    '--open=a.b.c',
    '--profile-dir',
    'p',
    '--screenshot',
    's.png',
    '--remote-debugging-port=0',
  ];
  expect(parseArguments(argv, '/cwd')).toEqual({
    name: 'window',
    uri: 'mongodb://h/',
    playground: false,
    open: { database: 'a', collection: 'b.c' },
    profileDir: '/cwd/p',
    screenshot: '/cwd/s.png',
  });
});

test.each([
  [['--playgrond'], /no option --playgrond/],
  [['--open', 'orders'], /DB\.COLLECTION/],
  [['--screenshot'], /needs a value/],
  [
    ['mongo://u:secret@h'],
    /^Expected a command, or a connection string that starts with mongodb:\/\/ or mongodb\+srv:\/\/\.$/,
  ],
  [['mongodb://h', '--playground'], /not both/],
  [['--playground', '--sharded'], /goes with "sextant playground"/],
  [['playground', '--open', 'a.b'], /has no window/],
])('refuses %j', (argv, message) => {
  expect(() => parseArguments(argv)).toThrow(message);
});

test.each([
  ['import mongodb://h a.b', 'Expected sextant import URI DB.COLLECTION FILE'],
  ['import mongodb://h orders f.csv', 'DB.COLLECTION'],
  ['import mongodb://h a.b f.csv --mode replace', '--mode takes insert, upsert, merge'],
  ['import mongodb://h a.b f.csv --key sku', '--key needs --mode'],
  ['import mongodb://h a.b f.csv --type zip', 'COLUMN=TYPE'],
  ['import mongodb://h a.b f.csv --gzip', 'no option --gzip'],
  ['export mongodb://h a.b f.xlsx', 'extension'],
  ['export mongodb://h a.b f.json --pipeline [] --limit 1', '--limit does not go with --pipeline'],
  ['migrate sideways mongodb://h dir', 'takes status, up, down, mark'],
  ['export mongo://me:secret@h a.b f.json', 'starts with mongodb://'],
])('refuses sextant %s', (line, message) => {
  expect(() => parseArguments(line.split(' '))).toThrow(message);
  expect(() => parseArguments(line.split(' '))).not.toThrow('secret');
});
