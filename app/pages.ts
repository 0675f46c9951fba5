// The page comes from a scheme of its own, and can reach nothing else.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { protocol, session } from 'electron';
import { filesNamedIn, pageFile, type PageFile } from './page-files';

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

/** This must run before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, codeCache: true } },
  ]);
}

/** The file is read at once, because a read in steps would wait behind the loading of the driver. */
function respond(file: PageFile | undefined): Response {
  try {
    if (file)
      return new Response(readFileSync(file.path), {
        headers: { 'Content-Type': file.mimeType, 'Content-Security-Policy': POLICY },
      });
  } catch {
    // A file that cannot be read is missing, as far as the page can tell.
  }
  return new Response(undefined, { status: 404 });
}

export function servePages(root: string): void {
  protocol.handle(SCHEME, ({ url }) => respond(pageFile(root, url)));
}

/** Resolves once the page has received its scripts and styles, which it can then run with no help from this process. */
export function startFilesDelivered(root: string): Promise<void> {
  const { webRequest } = session.defaultSession;
  const html = readFileSync(join(root, 'index.html'), 'utf8');
  const missing = new Set(filesNamedIn(html, `${ORIGIN}/index.html`));
  return new Promise((resolve) => {
    webRequest.onCompleted(({ url }) => {
      missing.delete(url);
      if (missing.size > 0) return;
      webRequest.onCompleted(null);
      resolve();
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
