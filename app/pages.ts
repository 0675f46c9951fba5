// The page comes from a scheme of its own, and can reach nothing else.
import { extname, join, sep } from 'node:path';
import { protocol, session } from 'electron';

const SCHEME = 'sextant';
export const ORIGIN = `${SCHEME}://app`;

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "worker-src 'self'",
  // Monaco writes style elements and attributes.
  "style-src 'self' 'unsafe-inline'",
  "font-src 'self'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const FILE_NOT_FOUND = -6;
// The page asks for its scripts and its styles together.
const OTHER_REQUESTS_MS = 10;

const mimeTypes: Readonly<Record<string, string>> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.woff2': 'font/woff2',
  '.ttf': 'font/ttf',
};

/** Must run before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, codeCache: true } },
  ]);
}

/** Resolves once the page has asked for its first script, which it can then run with no help from this process. */
export function servePages(root: string): Promise<void> {
  return new Promise((scriptAsked) => {
    // `protocol.handle` would load Node's HTTP client and pass each file through this thread, which delays the launch by 80 ms.
    protocol.registerFileProtocol(SCHEME, ({ url }, answer) => {
      const path = join(root, new URL(url).pathname);
      const mimeType = mimeTypes[extname(path)];
      if (!mimeType || !path.startsWith(root + sep)) return answer({ error: FILE_NOT_FOUND });
      answer({ path, mimeType, charset: 'utf-8', headers: { 'Content-Security-Policy': POLICY } });
      if (path.endsWith('.js')) setTimeout(scriptAsked, OTHER_REQUESTS_MS);
    });
  });
}

export function confinePages(): void {
  const { defaultSession } = session;
  const allowed = (permission: string): boolean => permission === 'clipboard-sanitized-write';
  defaultSession.setPermissionRequestHandler((_, permission, answer) => answer(allowed(permission)));
  defaultSession.setPermissionCheckHandler((_, permission) => allowed(permission));
  defaultSession.setSpellCheckerLanguages([]);
  defaultSession.webRequest.onBeforeRequest({ urls: ['*://*/*', 'ws://*/*', 'wss://*/*', 'file://*/*'] }, (_, answer) =>
    answer({ cancel: true }),
  );
}
