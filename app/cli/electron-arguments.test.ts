import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseArguments } from './arguments';
import { fromElectronArguments, toElectronArguments } from './electron-arguments';

const URI = 'mongodb://h/db?a=1&b=2';

/** Electron's rule on Windows: before any `--`, nothing may follow an argument that has a scheme. */
function windowsAccepts(args) {
  const checked = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  return !checked.slice(0, -1).some((arg) => /^[a-z][^\s:]+:/i.test(arg));
}

test('a command line reaches the app with its meaning, in a form that Windows accepts', () => {
  const parts = [
    [URI],
    ['--open', 'shop.a:b'],
    ['--profile-dir', 'C:\\p'],
    ['--no-sandbox'],
    ['--proxy-server=http://p:1'],
  ];
  fc.assert(
    fc.property(fc.shuffledSubarray(parts), (chosen) => {
      const typed = chosen.flat();
      const args = toElectronArguments(typed);
      expect(windowsAccepts(['C:\\app', ...args])).toBe(true);
      expect(parseArguments(fromElectronArguments(['electron', 'C:\\app', ...args], true))).toEqual(
        parseArguments(typed),
      );
      expect(parseArguments(fromElectronArguments(['Sextant.exe', ...args], false))).toEqual(parseArguments(typed));
    }),
  );
});

test('Chromium is given the switches that were typed, and none from a link', () => {
  expect(toElectronArguments([URI, '--disable-gpu'])).toEqual(['--disable-gpu', '--', URI]);
  expect(toElectronArguments(['--link', '--', URI, '--no-sandbox'])).toEqual([
    '--',
    '--link',
    '--',
    URI,
    '--no-sandbox',
  ]);
});

test.each([
  [['--', 'export', URI, 'shop.orders', 'out.json', '--filter', '{a:1}'], { name: 'export', uri: URI }],
  [['--no-sandbox', 'dump', URI, 'shop', 'out'], { name: 'dump', uri: URI }],
  [['--link', '--', URI], { name: 'window', link: URI }],
  [['--', '--version'], { name: 'version' }],
])('the packaged app reads %j', (args, command) => {
  expect(parseArguments(fromElectronArguments(['Sextant.exe', ...args], false))).toMatchObject(command);
});
