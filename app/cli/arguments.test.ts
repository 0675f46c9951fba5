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
  [['playground', '--open', 'a.b'], /has no window/],
])('refuses %j', (argv, message) => {
  expect(() => parseArguments(argv)).toThrow(message);
});
