// This file decides which file answers each request of the page.
import { extname, join } from 'node:path';

const mimeTypes: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.woff2': 'font/woff2',
  '.ttf': 'font/ttf',
};

// Only plain names are served, so that no system's separators, drives or streams can lead out of the folder.
const PLAIN_PATH = /^(\/[\w-][\w.-]*)+$/;

export interface PageFile {
  path: string;
  mimeType: string;
}

/** Returns undefined for anything that the build could not have put in `root`. */
export function pageFile(root: string, url: string): PageFile | undefined {
  const { pathname } = new URL(url);
  const mimeType = mimeTypes[extname(pathname)];
  return mimeType && PLAIN_PATH.test(pathname) ? { path: join(root, pathname), mimeType } : undefined;
}

/** Returns the URLs of the scripts and styles that the built page names. */
export function filesNamedIn(html: string, pageUrl: string): string[] {
  return Array.from(html.matchAll(/ (?:src|href)="([^"]+)"/g), ([, path = '']) => new URL(path, pageUrl).href);
}
