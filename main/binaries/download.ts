import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Agent, fetch, ProxyAgent } from 'undici';
import { messageOf } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { proxyFor } from '../core/platform/http-proxy';
import { percentReporter, type ReportProgress } from './resolve';

// A proxy that scans what it passes on can pause for far longer than a server takes to answer.
const LONGEST_PAUSE_MS = 120_000;

/** `fetch` says only that it failed, and keeps the reason at the end of a chain of causes. */
function rootCause(error: unknown): string {
  if (error instanceof AggregateError) return rootCause(error.errors[0]);
  return error instanceof Error && error.cause instanceof Error ? rootCause(error.cause) : messageOf(error);
}

/** Saves a URL as a file, through the user's proxy. It fails within seconds if nothing answers. */
export async function downloadFile(address: string, file: string, report: ReportProgress): Promise<void> {
  const url = new URL(address);
  const proxy = proxyFor(url, process.env);
  const dispatcher = proxy
    ? new ProxyAgent({ uri: proxy.url.href, bodyTimeout: LONGEST_PAUSE_MS })
    : new Agent({ bodyTimeout: LONGEST_PAUSE_MS });
  const silence = new AbortController();
  const timeout = new Error(`no answer within the timeout of ${limits.downloadConnectMs / 1000} s`);
  const timer = setTimeout(() => silence.abort(timeout), limits.downloadConnectMs);
  // `fetch` refuses a URL with a login, which a private mirror may have.
  const login = url.username && decodeURIComponent(`${url.username}:${url.password}`);
  const headers = login ? { authorization: `Basic ${Buffer.from(login).toString('base64')}` } : undefined;
  try {
    const {
      ok,
      status,
      body,
      headers: answered,
    } = await fetch(url.origin + url.pathname + url.search, { dispatcher, headers, signal: silence.signal });
    clearTimeout(timer);
    if (!ok || !body) throw new Error(`the answer for ${url.pathname} was HTTP ${status}`);
    const total = Number(answered.get('content-length'));
    const progress = percentReporter(report);
    const counted = async function* (chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      let received = 0;
      for await (const chunk of chunks) {
        received += chunk.length;
        progress(total > 0 ? Math.min(received / total, 1) : 0);
        yield chunk;
      }
    };
    await mkdir(dirname(file), { recursive: true });
    await pipeline(counted(body), createWriteStream(file));
  } catch (error) {
    const route = proxy ? ` through the proxy ${proxy.url.host} of ${proxy.variable}` : '';
    throw new Error(`${url.host}${route}: ${rootCause(error)}`, { cause: error });
  } finally {
    clearTimeout(timer);
    await dispatcher.destroy();
  }
}
