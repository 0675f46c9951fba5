import { z } from 'zod';
import { MOST_PLACES, PLACE } from '../app-log/places';
import type { Secrets } from '../connections/secret-names';
import { nothing } from './common';
import { call, subscription } from './define';

/** What the command line asked the window to show. */
export interface Launch {
  connectionId?: string;
  secrets?: Secrets;
  open?: { database: string; collection: string };
  /** A connection string for the form. */
  link?: string;
  screenshot: boolean;
}

export const launchContract = {
  /** Emits at once, and again whenever `sextant` is run while this window is open. */
  watch: subscription(nothing).emits<Launch>(),
  /** The names of the commands that are chosen in the native menu. */
  menu: subscription(nothing).emits<string>(),
  /** What quitting now would lose, a sentence each. While there is any, quitting asks first. */
  atStake: call(z.array(z.string().max(200)).max(10)).returns(),
  /** The text of Help → Copy diagnostics. */
  diagnostics: call(nothing).returns<string>(),
  /** An error that the page did not expect, for the app's log. */
  pageError: call(
    z.strictObject({ name: z.string().max(100), places: z.array(z.string().regex(PLACE)).max(MOST_PLACES) }),
  ).returns(),
  /** The window shows what was asked for, or says why it cannot. */
  settled: call(z.strictObject({ failure: z.string().max(10_000).optional() })).returns(),
};
