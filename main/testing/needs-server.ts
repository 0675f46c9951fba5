// A test's own text decides whether `npm run test:unit` runs it, so there is no list to keep. `npm test` runs them all.

const SIGNS_OF_A_SERVER = [
  // Every function of the test support that starts a server has a name such as `startServer` or `startProxy`.
  /import \{[^}]*\bstart[A-Z][^}]*\} from '[^']*\/testing\//,
  /\bnew \w*Playground\(/,
  /\bSEXTANT_MONGOD\b/,
  /\bcreateServer\(/,
];

export function needsServer(source: string) {
  return SIGNS_OF_A_SERVER.some((sign) => sign.test(source));
}
