import { z } from 'zod';
import { MOST_CODE_LOCATIONS, CODE_LOCATION } from '../app-log/code-locations';
import type { Secrets } from '../connections/secret-names';
import { nothing } from './common';
import { call, subscription } from './define';

/** What the command line asked the window to show. */
export interface Launch {
  connectionId?: string;
  secrets?: Secrets;
  open?: { database: string; collection: string };
  /** A connection string to put in the connection form. */
  link?: string;
  screenshot: boolean;
}

const nativeMenuEntry = z.strictObject({
  id: z.string().max(100),
  label: z.string().max(100),
  /** The keys are written as the page binds them, such as `$mod+Shift+T`. */
  binding: z.string().max(100).optional(),
});
export type NativeMenuEntry = z.infer<typeof nativeMenuEntry>;

/** A line is drawn between two groups of entries. */
const nativeMenuGroups = z.array(z.array(nativeMenuEntry));
const nativeMenus = z.strictObject({ file: nativeMenuGroups, view: nativeMenuGroups });
export type NativeMenus = z.infer<typeof nativeMenus>;

export const launchContract = {
  /** Emits at once, and again whenever `sextant` is run while this window is open. */
  watch: subscription(nothing).emits<Launch>(),
  /** Puts the page's commands in the native menu, and emits the id of each one that is chosen there. */
  menu: subscription(nativeMenus).emits<string>(),
  /**
   * Reports what quitting now would lose, one sentence for each loss. While the list is not empty, quitting asks first.
   */
  quitWarnings: call(z.array(z.string().max(200)).max(10)).returns(),
  /** Returns the text of Help → Copy diagnostics. */
  diagnostics: call(nothing).returns<string>(),
  /** Writes an error that the page did not expect to the app's log. */
  pageError: call(
    z.strictObject({
      name: z.string().max(100),
      places: z.array(z.string().regex(CODE_LOCATION)).max(MOST_CODE_LOCATIONS),
    }),
  ).returns(),
  /** Reports that the window shows what was asked for, or why it cannot. */
  readyForScreenshot: call(z.strictObject({ failure: z.string().max(10_000).optional() })).returns(),
};
